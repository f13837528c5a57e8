import { describe, expect, it } from 'vitest';
import { signal, skippableClock } from '../clock.js';
import { record } from '../end-to-end/samples.js';
import { DEMO, GUEST, sharedWorld, signedInAs, smallWorld, type World } from '../harness.js';

const TEMPLATES = '{ templates(sources: ["archive"]) { name } }';
const NAME = '{ entry(id: "archive:20") { name } }';

async function post({ url }: World, body: object): Promise<any> {
  const headers = { ...DEMO, 'content-type': 'application/json' };
  return (await fetch(`${url}/graphql`, { method: 'POST', headers, body: JSON.stringify(body) })).json();
}

describe("Laserfiche's definitions", () => {
  it.each(['a password', 'a token'])('are kept apart for callers with %s', async (kind) => {
    const world = await smallWorld();
    const tokenOf = async (user: string) => {
      const query = `mutation { signIn(source: "archive", username: "${user}", password: "${user}") { token } }`;
      return { 'x-auth-archive': `Bearer ${(await world.data(query)).signIn.token}` };
    };
    const [one, other] = kind === 'a token' ? [await tokenOf('demo'), await tokenOf('guest')] : [DEMO, GUEST];
    const hide = world.sandbox.laserfiche.intercept(({ call }) =>
      call.path.endsWith('/TemplateDefinitions')
        ? { status: 200, json: { value: [{ id: 9, name: 'Secret' }] } }
        : undefined,
    );
    expect((await world.data(TEMPLATES, {}, one)).templates).toEqual([{ name: 'Secret' }]);
    hide();
    expect((await world.data(TEMPLATES, {}, other)).templates).not.toContainEqual({ name: 'Secret' });
    expect((await world.data(TEMPLATES, {}, one)).templates).toEqual([{ name: 'Secret' }]);
  });

  it('are not shown to a wrong password or a made-up token', async () => {
    const world = await smallWorld();
    await world.data(TEMPLATES);
    for (const headers of [signedInAs('demo', 'wrong'), { 'x-auth-archive': 'Bearer made-up' }]) {
      expect(await world.error(TEMPLATES, {}, headers)).toMatchObject({ code: 'UNAUTHENTICATED' });
    }
  });

  it('are read again for a missing name, but at most once a minute', async () => {
    const world = await smallWorld();
    const clock = skippableClock();
    const findNew = async () => (await world.data('{ template(id: "archive:Memo") { name } }')).template;
    expect(await findNew()).toBeNull();
    world.sandbox.laserfiche.store.defineTemplate('Memo', ['Vendor']);
    expect(await findNew()).toBeNull();
    clock.skip(60_000);
    expect(await findNew()).toEqual({ name: 'Memo' });
  });

  it('are read again after a failure', async () => {
    const world = await smallWorld();
    await world.data(NAME);
    const mend = world.sandbox.laserfiche.intercept(() => ({ status: 500 }));
    expect(await world.error(TEMPLATES)).toMatchObject({ code: 'SOURCE_ERROR' });
    mend();
    expect((await world.data(TEMPLATES)).templates).toContainEqual({ name: 'Invoice' });
  });

  it('keep the audit reasons for exports and for deletions apart', async () => {
    const world = await smallWorld({ configure: ({ sources }) => (sources.archive.exportAuditReason = 'Asked for') });
    const value = ['ExportDocument', 'DeleteEntry'].map((auditEventType, id) => ({
      id: id + 1,
      name: 'Asked for',
      auditEventType,
    }));
    world.sandbox.laserfiche.intercept(({ call }) =>
      call.path.endsWith('/AuditReasons') ? { status: 200, json: { value } } : undefined,
    );
    const { entry } = await world.data('{ entry(id: "archive:20") { ... on Document { files { url } } } }');
    await (await fetch(entry.files[0].url)).arrayBuffer();
    await world.run('mutation { deleteEntry(id: "archive:21", auditReason: "Asked for") { id } }');
    expect(world.sandbox.laserfiche.calls.flatMap(({ body }: any) => body?.auditReasonId ?? [])).toEqual([1, 2]);
  });
});

it.each([TEMPLATES, NAME])('a read that two requests share goes on when the first leaves: %s', async (query) => {
  const world = await smallWorld();
  await world.data(`{ entries(ids: ["archive:21", "${record(1)}"]) { id } }`);
  const [arrival, answer] = [signal(), signal()];
  world.sandbox.laserfiche.intercept(() => (arrival.give(), answer.given));
  const leave = world.sendAndLeave(query);
  await arrival.given;
  // Once Jamio is asked for the later field, the request has joined the read for the earlier one.
  const joined = signal();
  world.sandbox.jamio.intercept(joined.give);
  const stayed = world.run(query.replace(/}$/, `later: entry(id: "${record(1)}") { id } }`));
  await joined.given;
  const left = leave();
  await expect.poll(() => world.logs.join()).toContain('"status":499');
  answer.give();
  expect([await left, (await stayed).errors]).toEqual(['left', undefined]);
});

describe('one gateway', () => {
  const world = sharedWorld({ sandbox: { entries: 0 } });

  it('runs each operation of one document', async () => {
    const query = 'query A { source(id: "archive") { id } } query B { source(id: "works") { id } }';
    const answers = [];
    for (const operationName of ['A', 'B', 'A']) answers.push((await post(world, { query, operationName })).data);
    expect(answers).toEqual(['archive', 'works', 'archive'].map((id) => ({ source: { id } })));
  });

  it('refuses an oversized operation the second time too', async () => {
    const query = `{ entry(id: "archive:20") { ${'parent { '.repeat(20)} id ${'} '.repeat(20)} } }`;
    expect([await world.error(query), await world.error(query)]).toMatchObject(Array(2).fill({ code: 'TOO_LARGE' }));
  });

  it('keeps apart searches that are in flight together, and differ only in their command', async () => {
    const search = (name: string) => `search(filter: { name: { eq: "${name}" } }) { nodes { name } }`;
    const names = ['Inbox', 'Invoices', 'FT-0001', 'FT-0002'];
    const found = await world.data(`{ ${names.map((name, index) => `s${index}: ${search(name)}`).join(' ')} }`);
    expect(Object.values(found)).toEqual(names.map((name) => ({ nodes: [{ name }] })));
  });

  it('keeps apart listings that are in flight together, and differ only in their size', async () => {
    const children = (first: number) => `children(first: ${first}) { nodes { id } }`;
    const { entry } = await world.data(
      `{ entry(id: "archive:1") { ... on Folder { a: ${children(1)} b: ${children(4)} } } }`,
    );
    expect([entry.a.nodes.length, entry.b.nodes.length]).toEqual([1, 4]);
  });

  it('reads for each alias of a field what that alias asks for', async () => {
    const { a, b } = await world.data(
      '{ a: entry(id: "archive:20") { parent { id } } b: entry(id: "archive:20") { parent { name } } }',
    );
    expect([a, b]).toEqual([{ parent: { id: 'archive:2' } }, { parent: { name: 'Invoices' } }]);
  });
});

it('a token that the gateway holds is renewed before it expires', async () => {
  const world = await smallWorld();
  const clock = skippableClock();
  await world.data(NAME);
  clock.skip(880_000);
  expect((await world.callsDuring(() => world.data(NAME))).archive).toEqual(['POST Token', 'GET Entries/20']);
});
