import { describe, expect, it, onTestFinished } from 'vitest';
import { skippableClock } from '../clock.js';
import { ownId, randomFile, record } from '../end-to-end/samples.js';
import { sharedWorld, startWorld, type World } from '../harness.js';

const world = sharedWorld({
  sandbox: { entries: 0 },
  configure: ({ sources }) => (sources.archive.maxImportBytes = 100),
});

const PAGE = { status: 200, body: '<html>Sign in</html>', headers: { 'content-type': 'text/html' } };
const changed = (change: (json: any) => object) => (json: any) => ({ status: 200, json: { ...json, ...change(json) } });

/** For the running test, the server does its work on a route, and then answers something else. */
function answering(route: RegExp, reply: (json: any, path: string) => any, { sandbox }: World = world) {
  for (const server of [sandbox.laserfiche, sandbox.jamio]) {
    onTestFinished(
      server.intercept(async ({ call, handle }) =>
        route.test(`${call.method} ${call.path}`) ? reply((await handle()).json, call.path) : undefined,
      ),
    );
  }
}

const refusal = (code: string, cause: string) => ({ code, message: expect.stringContaining(cause) });

describe('a read is SOURCE_ERROR when it gets', () => {
  const [ENTRY, RECORD] = ['archive:20', record(1)].map(
    (id) => `{ entry(id: "${id}") { createdAt fields { value } } }`,
  );
  const wordy = { value: [{ name: 'Net', fieldType: 'Number', values: ['many'] }] };

  it.each<[string, string, RegExp, (json: any, path: string) => object]>([
    ['entry 21 when asked for', ENTRY!, /Entries\/20$/, changed(() => ({ id: 21 }))],
    ['another resource', RECORD!, /Data\//, changed(() => ({ Id: ownId(record(2)) }))],
    ["as an entry's time", ENTRY!, /Entries\/20$/, changed(() => ({ creationTime: 'yesterday' }))],
    ['"many" in the field "Net"', ENTRY!, /Fields$/, changed(() => wordy)],
    ['one redirect after another', ENTRY!, /Entries\/20$/, (_, location) => ({ status: 302, headers: { location } })],
  ])('%s', async (cause, query, route, reply) => {
    answering(route, reply);
    expect(await world.error(query)).toMatchObject(refusal('SOURCE_ERROR', cause));
  });
});

it('a record that goes between its row and its fields is NOT_FOUND, not blank', async () => {
  answering(/GET .*Data\//, () => ({ status: 404 }));
  const query = '{ search(sources: ["works"], first: 1) { nodes { field(name: "Note") { value } } } }';
  expect(await world.error(query)).toMatchObject({ code: 'NOT_FOUND' });
});

it('a part of a file is no download', async () => {
  const { entry } = await world.data(`{ entry(id: "${record(1)}") { ... on Document { files { url } } } }`);
  answering(/Attachment/, () => ({ status: 206, body: '%PDF' }));
  const response = await fetch(entry.files[0].url);
  expect([response.status, await response.text()]).toEqual([502, expect.stringContaining('in place of a whole file')]);
});

it.each([
  ['updateEntry(id: "archive:27", input: { name: "Renamed" })', /^PATCH /],
  [`deleteEntry(id: "${record(2)}")`, /^DELETE /],
])('a web page is no proof of %s', async (mutation, route) => {
  answering(route, () => PAGE);
  expect(await world.error(`mutation { ${mutation} { id } }`)).toMatchObject({ code: 'OUTCOME_UNKNOWN' });
});

it('a sign-out that fails says so', async () => {
  const { signIn } = await world.data(
    'mutation { signIn(source: "works", username: "demo", password: "demo") { token } }',
  );
  answering(/Session\/current/, () => ({ status: 500 }));
  const headers = { 'x-auth-works': `Bearer ${signIn.token}` };
  expect(await world.error('mutation { signOut(source: "works") }', {}, headers)).toMatchObject({
    code: 'SOURCE_ERROR',
  });
});

describe('an upload in parts', () => {
  const withoutResult = ({ value }: any) => ({ value: value.map((task: any) => ({ ...task, result: null })) });

  it.each([
    ['SOURCE_ERROR', 'upload addresses', /UploadUrls/, changed(() => ({ urls: [] }))],
    ['OUTCOME_UNKNOWN', 'names no entry', /GET .*Tasks/, changed(withoutResult)],
    ['OUTCOME_UNKNOWN', 'no word of a task', /GET .*Tasks/, changed(() => ({ value: [] }))],
  ])('is %s: %s', async (code, cause, route, reply) => {
    answering(route, reply);
    const { errors } = await world.upload(
      'mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { id } }',
      { input: { parent: 'archive:6', autoRename: true } },
      { 'input.file': randomFile('a.pdf', 200) },
    );
    expect(errors).toMatchObject([{ extensions: { code }, message: expect.stringContaining(cause) }]);
  });
});

it('a search that never finishes is given up, and closed', async () => {
  const own = await startWorld();
  const clock = skippableClock();
  const running = changed(({ value }) => ({ value: [{ ...value[0], status: 'InProgress' }] }));
  // Each answer comes in time. Only together do they pass the deadline.
  answering(/GET .*Tasks/, (json) => (clock.skip(16_000), running(json)), own);
  expect(await own.error('{ search(sources: ["archive"]) { totalCount } }')).toMatchObject(
    refusal('SOURCE_UNAVAILABLE', 'did not finish'),
  );
  await expect.poll(own.sandbox.laserfiche.openSearches).toBe(0);
});
