import { describe, expect, it } from 'vitest';
import { skippableClock } from '../clock.js';
import { signedInAs, startWorld, type World } from '../harness.js';
import { ownId, range, record } from './samples.js';

// Servers that do what the vendors' documents allow, and the sandbox does not.

const PAGE = `query ($sources: [ID!], $filter: EntryFilter, $orderBy: [EntryOrder!], $first: Int!, $after: String) {
  search(sources: $sources, filter: $filter, orderBy: $orderBy, first: $first, after: $after) { nodes { id } pageInfo { hasNextPage endCursor } } }`;

async function walk(world: World, variables: object) {
  const ids = [];
  let page;
  do {
    page = (await world.data(PAGE, { ...variables, after: page?.pageInfo.endCursor })).search;
    ids.push(...page.nodes.map(({ id }: any) => id));
  } while (page.pageInfo.hasNextPage);
  return ids;
}

describe('a Jamio that sorts text its own way', () => {
  const values = (count: number, ...cycle: (string | null)[]) =>
    range(count).map((index) => cycle[index % cycle.length]!);

  describe.each([
    ['ignoring accents', [...values(20, 'Alfa'), ...values(120, 'Societa', 'Società'), ...values(20, 'Zeta')]],
    ['capitals first', [...values(50, 'ACME'), ...values(60, 'Beta'), ...values(50, 'acme')]],
    [
      'with empty text first and nulls last',
      [...values(15, ''), ...range(130).map((index) => `V${100 + index}`), ...values(15, null)],
    ],
  ])('%s', (_, sorted) => {
    it.each([10, 25, 100])('loses no row in pages of %i', async (first) => {
      const world = await startWorld();
      const rows = sorted.map((Fornitore, index) => ({
        Name: 'x',
        Url: `/0/Data/${(index * 37) % 160}`,
        Fields: { Fornitore },
      }));
      world.sandbox.jamio.intercept(({ call }) => {
        const { PageSize, PageNumber } = call.body as any;
        return {
          status: 200,
          json: { TotalCount: rows.length, ItemList: rows.slice((PageNumber - 1) * PageSize, PageNumber * PageSize) },
        };
      });
      const ids = await walk(world, { sources: ['works'], orderBy: [{ field: 'Fornitore' }], first });
      expect(ids.toSorted()).toEqual(rows.map(({ Url }) => `works:${Url}`).toSorted());
    });
  });
});

it.each([65, 70])(
  'a Laserfiche walk by name, in another collation, goes on when row %i has gone, but does not guess when the next has too',
  async (first) => {
    const world = await startWorld();
    let rows = ['a1', 'a_']
      .flatMap((start) => range(65, 100).map((number) => start + number))
      .map((name, index) => ({ id: 5000 + index, name, entryType: 'Document' }));
    world.sandbox.laserfiche.intercept(({ call }) => {
      if (!call.path.includes('/Children')) return;
      const skip = Number(/skip=(\d+)/.exec(call.path)?.[1] ?? 0);
      return { status: 200, json: { value: rows.slice(skip), '@odata.count': rows.length } };
    });
    const variables = {
      sources: ['archive'],
      filter: { inFolder: { id: 'archive:6', recursive: false } },
      orderBy: [{ by: 'NAME' }],
      first,
    };
    const { nodes, pageInfo } = (await world.data(PAGE, variables)).search;
    rows = rows.filter(({ id }) => id !== Number(ownId(nodes.at(-1).id)));
    const next = { ...variables, after: pageInfo.endCursor };
    expect((await world.data(PAGE, next)).search.nodes[0].id).toBe(`archive:${5000 + first}`);
    rows = rows.filter(({ id }) => id !== 5000 + first);
    expect(await world.error(PAGE, next)).toMatchObject({ code: 'CONFLICT' });
  },
);

it('a declared column that Jamio does not send is read from the record', async () => {
  const world = await startWorld({
    configure: (config) => (config.sources.works.templates.Fattura.fields.Note = 'text'),
  });
  const { search } = await world.data(
    '{ search(filter: { name: { eq: "FT-0001" } }) { nodes { field(name: "Note") { value } } } }',
  );
  expect(search.nodes).toEqual([{ field: { value: 'Consegna parziale' } }]);
});

describe.each([400, 403, 500])('a Jamio that refuses credentials with %i', (status) => {
  const restate = (world: World, ErrorCode: string) =>
    world.sandbox.jamio.intercept(async ({ handle }) =>
      (await handle()).status === 401 ? { status, json: { ErrorCode } } : undefined,
    );

  it("has the service account's session renewed", async () => {
    const world = await startWorld({
      configure(config, { users }) {
        config.sources.works.serviceAccount = users.service;
        config.clients = { app: { key: 'app-key', sources: ['works'] } };
      },
    });
    restate(world, 'ERR_InvalidToken');
    const read = () => world.data(`{ entry(id: "${record(1)}") { name } }`, {}, { authorization: 'Bearer app-key' });
    await read();
    world.sandbox.jamio.expireSessions();
    expect(await read()).toEqual({ entry: { name: 'FT-0001' } });
  });

  it('gets a wrong password once', async () => {
    const world = await startWorld();
    restate(world, 'ERR_WrongPassword');
    const query = 'query ($ids: [ID!]!) { entries(ids: $ids) { id } }';
    const { works } = await world.callsDuring(() =>
      world.error(query, { ids: range(4, 1).map(record) }, signedInAs('demo', 'wrong')),
    );
    expect(works).toHaveLength(1);
  });
});

it('a search keeps the token that started it, although that is due for renewal', async () => {
  const world = await startWorld();
  const clock = skippableClock();
  world.sandbox.laserfiche.intercept(async ({ call, handle }) => {
    if (call.path.endsWith('/SearchAsync')) clock.skip(1200);
    if (call.path.endsWith('/Token'))
      return { status: 200, json: { ...((await handle()).json as object), expires_in: 1 } };
  });
  const { archive } = await world.callsDuring(() => world.data('{ search(sources: ["archive"]) { totalCount } }'));
  expect(archive.filter((call) => call.endsWith('Token'))).toHaveLength(1);
});

it('a Jamio reference that is written back keeps its name, where its target cannot be read', async () => {
  const world = await startWorld();
  const { store } = world.sandbox.jamio;
  const mario = store.identity('ACME\\mario');
  world.sandbox.jamio.intercept(({ call }) => (call.path.includes('/Identity/') ? { status: 404 } : undefined));
  await world.data(
    `mutation { updateEntry(id: "${record(1)}", input: { fields: [{ name: "Responsabile", value: "works:${mario.Url}" }] }) { id } }`,
  );
  expect(store.record(ownId(record(1))).fields.Responsabile).toEqual(mario);
});

it.each([
  ['a message in place of the file', 'content-type: application/json\r\ncontent-length: 2\r\n\r\n{}'],
  ['a file that ends early, with nothing to mark its end', 'connection: close\r\n\r\n%PDF-1.4'],
])('a download fails on %s', async (_, rest) => {
  const world = await startWorld();
  const { entry } = await world.data(`{ entry(id: "${record(1)}") { ... on Document { files { url } } } }`);
  world.sandbox.jamio.intercept(
    ({ request }) => (request.socket.end(`HTTP/1.1 200 OK\r\n${rest}`), new Promise(() => undefined)),
  );
  const isWhole = await fetch(entry.files[0].url)
    .then(async (response) => (await response.text(), response.ok))
    .catch(() => false);
  expect(isWhole).toBe(false);
});
