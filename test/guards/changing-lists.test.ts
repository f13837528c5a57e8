import { describe, expect, it } from 'vitest';
import { ownId, range } from '../end-to-end/samples.js';
import { smallWorld, type World } from '../harness.js';

const PAGE = 'pageInfo { hasNextPage endCursor } nodes { id }';
const RECORDS = `query ($first: Int!, $after: String, $orderBy: [EntryOrder!]) {
  list: search(sources: ["works"], first: $first, after: $after, orderBy: $orderBy) { ${PAGE} } }`;
const CHILDREN = `query ($first: Int!, $after: String) {
  entry(id: "archive:6") { ... on Folder { list: children(first: $first, after: $after) { ${PAGE} } } } }`;

/** Every page's ids, or the error that ended the paging. */
async function readAll(world: World, query: string, variables: object, betweenPages = () => {}) {
  const ids: string[] = [];
  for (let after; ; betweenPages()) {
    const { data, errors }: any = await world.run(query, { ...variables, after });
    if (errors) return { code: errors[0].extensions.code };
    const { nodes, pageInfo } = (data.entry ?? data).list;
    ids.push(...nodes.map(({ id }: any) => id));
    if (!pageInfo.hasNextPage) return { ids };
    after = pageInfo.endCursor;
  }
}

/** The gateway may read again or refuse. It may not pass off a list that lacks or repeats a row which was always there. */
function expectWholeOrRefused({ ids, code }: { ids?: string[]; code?: string }, lasting: string[]) {
  if (ids) expect(ids.filter((id) => lasting.includes(id)).sort()).toEqual(lasting.toSorted());
  else expect(['CONFLICT', 'SOURCE_ERROR']).toContain(code);
}

/** Makes a change just before the second call to a route, and says whether that came. */
function beforeSecondCall(server: World['sandbox']['jamio' | 'laserfiche'], route: RegExp, change: () => unknown) {
  let calls = 0;
  server.intercept(({ call }) => void (route.test(call.path) && ++calls === 2 && change()));
  return () => calls >= 2;
}

async function jamioInShortPages() {
  const world = await smallWorld({ sandbox: { jamio: { deviations: { pageCap: 40 } } }, skipsContract: true });
  const { store } = world.sandbox.jamio;
  store.records.clear();
  for (const index of range(150)) store.addRecord('Fattura', { name: `R${index}`, fields: { Importo: `${index}` } });
  const { ids = [] } = await readAll(world, RECORDS, { first: 1000 });
  expect(ids).toHaveLength(150);
  return { world, ids, records: store.records };
}

describe('a list that loses a row while one request reads it is whole or refused', () => {
  it.each([[[]], [[{ field: 'Importo' }]], [[{ by: 'NAME' }]]])('on Jamio, in the order %j', async (orderBy) => {
    const { world, ids, records } = await jamioInShortPages();
    const hasChanged = beforeSecondCall(world.sandbox.jamio, /Catalog/, () => records.delete(ownId(ids[0]!)));
    expectWholeOrRefused(await readAll(world, RECORDS, { first: 1000, orderBy }), ids.slice(1));
    expect(hasChanged()).toBe(true);
  });

  it('in a Laserfiche folder', async () => {
    const world = await smallWorld({ skipsContract: true });
    const { store } = world.sandbox.laserfiche;
    const [first, ...lasting] = range(400).map((index) => store.addDocument({ name: `D${index}`, parentId: 6 }).id);
    const hasChanged = beforeSecondCall(world.sandbox.laserfiche, /Children/, () => store.remove(first!));
    expectWholeOrRefused(
      await readAll(world, CHILDREN, { first: 1000 }),
      lasting.map((id) => `archive:${id}`),
    );
    expect(hasChanged()).toBe(true);
  });
});

describe('a list of steady length with no steady order is whole or refused', () => {
  function moveToEnd(records: Map<string, unknown>, ids: string[]) {
    for (const id of ids.map(ownId)) {
      const moved = records.get(id);
      records.delete(id);
      records.set(id, moved);
    }
  }

  it('when a row moves between two calls of one request', async () => {
    const { world, ids, records } = await jamioInShortPages();
    const hasChanged = beforeSecondCall(world.sandbox.jamio, /Catalog/, () => moveToEnd(records, ids.slice(0, 1)));
    expectWholeOrRefused(await readAll(world, RECORDS, { first: 1000 }), ids);
    expect(hasChanged()).toBe(true);
  });

  it.each([
    ['a row that was shown moves to the end', (ids: string[]) => ids.slice(0, 1)],
    ['the last row moves to the start', (ids: string[]) => ids.slice(0, -1)],
  ])('when between two requests %s', async (_, moving) => {
    const { world, ids, records } = await jamioInShortPages();
    let pages = 0;
    const change = () => void (++pages === 1 && moveToEnd(records, moving(ids)));
    expectWholeOrRefused(await readAll(world, RECORDS, { first: 25 }, change), ids);
    expect(pages).toBeGreaterThan(0);
  });
});

it('a Laserfiche listing that ends before its count is whole or refused', async () => {
  const world = await smallWorld({ skipsContract: true });
  const { store } = world.sandbox.laserfiche;
  const ids = range(20).map((index) => `archive:${store.addDocument({ name: `D${index}`, parentId: 6 }).id}`);
  world.sandbox.laserfiche.intercept(async ({ call, handle }) => {
    if (!call.path.includes('Children')) return;
    const { value } = (await handle()).json as any;
    return { status: 200, json: { '@odata.count': 20, value: value.slice(0, -5) } };
  });
  expectWholeOrRefused(await readAll(world, CHILDREN, { first: 100 }), ids);
});

it('a Jamio page that is short in the middle of a list is whole or refused', async () => {
  const { world, ids } = await jamioInShortPages();
  let calls = 0;
  world.sandbox.jamio.intercept(async ({ handle }) => {
    if (++calls !== 2) return;
    const reply = await handle();
    (reply.json as any).ItemList.shift();
    return reply;
  });
  expectWholeOrRefused(await readAll(world, RECORDS, { first: 1000 }), ids);
  expect(calls).toBeGreaterThan(1);
});

it("a catalog's cursor is refused by another catalog of the same sources", async () => {
  const world = await smallWorld({
    configure: ({ catalogs }) => (catalogs.twin = { columns: catalogs.invoices.columns, from: catalogs.invoices.from }),
  });
  const query = `query ($id: ID!, $after: String) { catalog(id: $id) { rows(first: 1, after: $after) { pageInfo { endCursor } } } }`;
  const after = (await world.data(query, { id: 'invoices' })).catalog.rows.pageInfo.endCursor;
  expect(await world.error(query, { id: 'twin', after })).toMatchObject({ code: 'BAD_USER_INPUT' });
});
