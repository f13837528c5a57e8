import { describe, expect, it } from 'vitest';
import { DEMO, GUEST, sharedWorld, startWorld } from '../harness.js';
import { generatedIds, range, record } from './samples.js';

const WIDE = range(25).map((index) => `Wide ${index}`);

const world = sharedWorld({
  sandbox: { entries: 3000 },
  configure(_, { laserfiche: { store } }) {
    for (const name of WIDE) store.defineField(name, 'String');
    store.defineTemplate('Wide', WIDE);
    store.addFolder({ id: 9000, name: 'Wide' });
    for (const row of range(100)) {
      const fields = Object.fromEntries(
        WIDE.map((name, index) => [name, (row + index) % 7 ? `${row}.${index}` : null]),
      );
      store.addDocument({ name: `Row ${row}`, parentId: 9000, template: 'Wide', fields });
    }
  },
});

/** The calls and data of a second run, when the token and the definitions are warm. */
async function warm(query: string, variables?: object) {
  let data = await world.data(query, variables);
  const calls = await world.callsDuring(async () => (data = await world.data(query, variables)));
  return { ...calls, data };
}

describe('with definitions warm', () => {
  it.each([
    [3, 2],
    [10, 2],
    [25, 4],
  ])('a folder and 100 children with template, parent and %i fields take %i calls', async (count, expected) => {
    const { archive, data } = await warm(
      `query ($names: [String!]) { entry(id: "archive:9000") { name ... on Folder { children(first: 100) { totalCount
        nodes { name path template { name } parent { name } ...Fields } } } } } fragment Fields on Entry { fields(names: $names) { value values } }`,
      { names: WIDE.slice(0, count) },
    );
    expect(archive).toHaveLength(expected);
    expect(data.entry.children.nodes).toHaveLength(100);
    expect(data.entry.children.nodes[99].fields.map(({ value }: any) => value)).toEqual(
      range(count).map((index) => ((99 + index) % 7 ? `99.${index}` : null)),
    );
  });

  it.each([
    '{ entry(id: "archive:9000") { id ... on Folder { children(orderBy: [{ field: "Wide 1" }]) { nodes { name path } } } } }',
    '{ entry(id: "archive:5") { ... on Folder { children(orderBy: [{ by: KIND }, { by: CREATED_BY }]) { totalCount } } } }',
    '{ search(filter: { inFolder: { id: "archive:9000", recursive: false } }) { nodes { name } } }',
  ])('children take one call when nothing of their folder is asked: %s', async (query) => {
    expect((await warm(query)).archive).toEqual([expect.stringMatching(/Children$/)]);
  });

  it.each([
    ['archive:20', { __typename: 'Document' }],
    ['archive:777', null],
  ])('%s is not taken for a folder when only children are asked', async (id, entry) => {
    expect(await world.data(`{ entry(id: "${id}") { __typename ... on Folder { children { totalCount } } } }`)).toEqual(
      { entry },
    );
  });

  it('100 ids take one call, and one more for each that the search does not return', async () => {
    const query =
      'query ($ids: [ID!]!) { entries(ids: $ids) { name field(name: "Amount") { value } ... on Document { files { size } } } }';
    expect((await warm(query, { ids: generatedIds(100) })).archive).toEqual(['POST SimpleSearches']);
    expect((await warm(query, { ids: [...generatedIds(98), 'archive:777', 'archive:778'] })).archive).toHaveLength(3);
  });

  it.each(['archive:20', record(1)])('%s asked for 50 times takes one call', async (id) => {
    const { archive, works } = await warm(
      `{ ${range(50)
        .map((index) => `e${index}: entry(id: "${id}") { name }`)
        .join(' ')} }`,
    );
    expect([...archive, ...works]).toHaveLength(1);
  });

  it('a search with 100 matches takes one call', async () => {
    const { archive, works, data } = await warm(
      '{ search(filter: { template: "Wide" }, orderBy: [{ by: NAME }], first: 100) { totalCount nodes { name parent { id } } } }',
    );
    expect([archive, works, data.search.totalCount]).toEqual([['POST SimpleSearches'], [], 100]);
  });

  it('evaluate and render over 100 rows load their fields with the list', async () => {
    const { archive, data } = await warm(`{ search(filter: { template: "Wide" }, first: 100) { nodes {
      evaluate(formula: "=CONCATENATE(FIELD(\\"Wide 1\\"), FIELD(\\"Wide 2\\"))") render(pattern: "%(Name): %(Wide 3)") } } }`);
    expect(archive).toEqual(['POST SimpleSearches']);
    expect(data.search.nodes[1]).toEqual({ evaluate: '1.11.2', render: 'Row 1: 1.3' });
  });

  it('a page of a larger search takes 5 calls the first time and 4 after, however deep', async () => {
    const query =
      'query ($after: String) { search(filter: { template: "Invoice" }, orderBy: [{ by: CREATED_AT }], first: 100, after: $after) { totalCount pageInfo { endCursor } } }';
    await world.data(query);
    const counts = [];
    for (let after, page = 0; page < 12; page++) {
      const { archive } = await world.callsDuring(
        async () => (after = (await world.data(query, { after })).search.pageInfo.endCursor),
      );
      counts.push(archive.length);
    }
    expect(counts).toEqual([5, ...Array(11).fill(4)]);
    expect(world.sandbox.laserfiche.openSearches()).toBe(0);
  });

  it.each([[[]], [[{ field: 'Importo', direction: 'DESC' }]], [[{ field: 'Scadenza' }]], [[{ field: 'Fornitore' }]]])(
    'a Jamio page of 100 rows in the order %j takes one call, or two where it straddles',
    async (orderBy) => {
      const query = `query ($after: String, $orderBy: [EntryOrder!]) { search(sources: ["works"], orderBy: $orderBy, first: 100, after: $after) {
        totalCount pageInfo { endCursor } nodes { name createdAt fields(names: ["Fornitore", "Importo", "Responsabile"]) { value } } } }`;
      for (let after, page = 0; page < 9; page++) {
        const { works } = await world.callsDuring(
          async () => (after = (await world.data(query, { after, orderBy })).search.pageInfo.endCursor),
        );
        expect(works.length, `page ${page + 1}`).toBeLessThanOrEqual(orderBy.length > 0 ? 2 : 1);
      }
    },
  );

  it('a source that has no rows left is not called again', async () => {
    const query =
      'query ($after: String) { search(filter: { name: { contains: "-000" } }, first: 10, after: $after) { pageInfo { endCursor } nodes { id } } }';
    const { pageInfo } = (await world.data(query)).search;
    expect(await world.callsDuring(() => world.data(query, { after: pageInfo.endCursor }))).toEqual({
      archive: [],
      works: ['POST Data/Catalog'],
    });
  });

  it('the first value of a multi-value field costs nothing more', async () => {
    const query = (part: string) =>
      `{ entries(ids: ["archive:20", "archive:21"]) { field(name: "Keywords") { ${part} } } }`;
    expect((await warm(query('value'))).archive).toEqual(['POST SimpleSearches']);
    expect((await warm(query('values'))).archive).toEqual(['POST SimpleSearches', 'GET Entries/20/Fields']);
  });
});

describe('identical reads in flight', () => {
  const READ = '{ entry(id: "archive:20") { name } }';

  /** A world whose reads of entry 20 wait, with their answer already made, until they are released. */
  async function holding(shareReads = true) {
    const own = await startWorld({ configure: (config) => (config.sources.archive.shareReads = shareReads) });
    await Promise.all([own.data(READ), own.data(READ, {}, GUEST)]);
    const held = { count: 0, isHolding: true, release: () => undefined as void };
    const released = new Promise<void>((resolve) => (held.release = resolve));
    own.sandbox.laserfiche.intercept(async ({ call, handle }) => {
      if (call.method !== 'GET' || !call.path.endsWith('/Entries/20') || !held.isHolding) return;
      const reply = await handle();
      held.count++;
      await released;
      return reply;
    });
    return { own, held };
  }

  it.each([
    [true, 2],
    [false, 10],
  ])('with shareReads %s, five each from two users make %i calls', async (shareReads, expected) => {
    const { own, held } = await holding(shareReads);
    const withLater = (index: number) =>
      `{ entry(id: "archive:20") { name } later: entry(id: "${record(100 + index)}") { id } }`;
    const reads = Promise.all(range(10).map((index) => own.data(withLater(index), {}, index % 2 ? DEMO : GUEST)));
    await expect.poll(() => held.count).toBeGreaterThanOrEqual(expected);
    // By the time that Jamio has been asked for each request's other entry, all ten have reached the adapter.
    await expect.poll(() => own.sandbox.jamio.calls.filter(({ path }) => path.includes('/Data/')).length).toBe(10);
    held.release();
    await reads;
    expect(held.count).toBe(expected);
  });

  it('are not shared across a write', async () => {
    const { own, held } = await holding();
    const before = own.data(READ);
    await expect.poll(() => held.count).toBe(1);
    held.isHolding = false;
    await own.data('mutation { createFolder(parent: "archive:1", name: "Written") { id } }');
    own.sandbox.laserfiche.store.entry(20).name = 'Renamed';
    expect((await own.data(READ)).entry.name).toBe('Renamed');
    held.release();
    expect((await before).entry.name).toBe('INV-0001 Acme Supplies');
  });
});

describe('a row brings only what is asked of it', () => {
  const list = (shape: string, args = '') =>
    `{ search(filter: { inFolder: { id: "archive:9000" }, name: { startsWith: "Row 1" } }, ${args}) { nodes { id ${shape} } } }`;

  it.each(['createdAt', 'createdBy', 'modifiedAt', 'render(pattern: "%(Creator) %(Created) %(Modification Date)")'])(
    '%s costs no call, and is what the entry has',
    async (shape) => {
      const [bare, { archive, data }] = [await warm(list('')), await warm(list(shape))];
      expect(archive).toEqual(bare.archive);
      expect(data.search.nodes).toHaveLength(11);
      const row = data.search.nodes[3];
      expect(Object.values(row)).not.toContain(null);
      expect(await world.data(`{ entry(id: "${row.id}") { id ${shape} } }`)).toEqual({ entry: row });
    },
  );

  it.each(['CREATED_AT', 'CREATED_BY', 'MODIFIED_AT'])('an order by %s costs no call', async (by) => {
    expect((await warm(list('', `orderBy: [{ by: ${by} }]`))).archive).toEqual((await warm(list(''))).archive);
  });

  it('a listed folder answers for the parent of its own children', async () => {
    const tree = (shape: string) =>
      `{ entry(id: "archive:1") { ... on Folder { children { nodes { ... on Folder { children(first: 1) { nodes { parent { ${shape} } } } } } } } } }`;
    expect((await warm(tree('createdAt'))).archive).toHaveLength((await warm(tree('name'))).archive.length);
  });

  it('its history is left out otherwise', async () => {
    await world.data(list('name'));
    expect(world.sandbox.laserfiche.calls.at(-1)!.path).toMatch(/select=(?!.*(creat|Modified))/);
  });
});
