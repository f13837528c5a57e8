import { describe, expect, it, onTestFinished } from 'vitest';
import { sharedWorld } from '../harness.js';
import { range } from './samples.js';

const QUINCE = { text: { words: ['quince'] } };
const SNIPPETS = 'snippets { page field before match after }';

describe.each(['v2', 'v1'])('snippets on %s', (api) => {
  const world = sharedWorld({
    sandbox: { entries: 0 },
    configure(config, { laserfiche: { store } }) {
      if (api === 'v1') Object.assign(config.sources.archive, { api, enable: [] });
      config.limits.maxUpstreamCalls = 125;
      for (const number of range(130)) {
        const pages = [{ text: 'Cover' }, { text: `<b>😀 ${number}</b> Quince jam` }];
        store.addDocument({
          name: String(number),
          template: 'Invoice',
          fields: { Amount: (number * 37) % 130 },
          pages,
        });
      }
    },
  });
  const query = (args: string, shape: string) =>
    `query ($filter: EntryFilter) { search(sources: ["archive"], filter: $filter, ${args}) { edges { node { name } ${shape} } } }`;
  const edges = async (filter: object, args = 'first: 5', shape = SNIPPETS) =>
    (await world.data(query(args, shape), { filter })).search.edges;

  it.each(['first: 110', 'last: 3, orderBy: [{ field: "Amount", direction: DESC }]'])(
    'belong to their rows with %s',
    async (args) => {
      const rows = await edges(QUINCE, args);
      expect(rows.length).toBeGreaterThan(2);
      for (const { node, snippets } of rows) {
        expect(snippets).toEqual([
          { page: 2, field: null, before: `<b>😀 ${node.name}</b> `, match: 'Quince', after: ' jam' },
        ]);
      }
      expect(world.sandbox.laserfiche.openSearches()).toBe(0);
    },
  );

  it('cost one search and a call for each row, only when selected', async () => {
    const callsOf = async (shape: string) => (await world.callsDuring(() => edges(QUINCE, 'first: 5', shape))).archive;
    await callsOf('');
    const [without, withThem] = [await callsOf(''), await callsOf(`${SNIPPETS} again: ${SNIPPETS}`)];
    expect(without.join()).not.toContain('ContextHits');
    expect(withThem.filter((call) => call.endsWith('ContextHits'))).toHaveLength(5);
    expect(withThem).toHaveLength(without.length + 4 + 5);
  });

  it('are null without a wanted text, and empty for a row that matched otherwise', async () => {
    expect(await edges({ name: { eq: 'notes' }, not: QUINCE })).toMatchObject([{ snippets: null }]);
    const either = { or: [{ name: { eq: 'notes' } }, { text: { words: ['pruning'] } }] };
    expect(
      await edges(either, 'orderBy: [{ by: NAME }]', 'one: snippets(first: 1) { match } snippets { match }'),
    ).toMatchObject([
      { one: [], snippets: [] },
      { one: [{}], snippets: [{ match: 'pruning' }, { match: 'pruning' }] },
    ]);
  });

  it("are on a catalog's rows", async () => {
    const { catalog } = await world.data(`{ catalog(id: "invoices") {
      rows(filter: { text: { phrase: "thirty days" } }, allowPartial: true) { edges { snippets { page match } } }
    } }`);
    expect(catalog.rows.edges).toEqual([{ snippets: [{ page: 1, match: 'thirty days' }] }]);
  });

  it('are on typed rows, and null below a relation, which has no text filter', async () => {
    const { invoices } = await world.data(`{ invoices(filter: { text: { phrase: "thirty days" } }, allowPartial: true) {
      edges { snippets(first: 1) { page match } node { supplier { invoices(first: 1) { edges { snippets { match } } } } } }
    } }`);
    expect(invoices.edges).toEqual([
      {
        snippets: [{ page: 1, match: 'thirty days' }],
        node: { supplier: { invoices: { edges: [{ snippets: null }] } } },
      },
    ]);
  });

  it('fail for their row alone, and the search is closed', async () => {
    const { laserfiche } = world.sandbox;
    onTestFinished(
      laserfiche.intercept(({ call }) => (call.path.includes('/2/ContextHits') ? { status: 403 } : undefined)),
    );
    const { data, errors } = await world.run(query('first: 3', SNIPPETS), { filter: QUINCE });
    expect(errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
    expect(data.search.edges.filter(({ snippets }: any) => snippets)).toHaveLength(2);
    expect(laserfiche.openSearches()).toBe(0);
  });

  it('are refused before they start when their calls are not to be had', async () => {
    let result: any;
    const calls = await world.callsDuring(
      async () => (result = await world.run(query('first: 130', SNIPPETS), { filter: QUINCE })),
    );
    expect(result.errors[0].message).toContain('smaller page');
    expect(result.data.search.edges).toHaveLength(130);
    expect(calls.archive.join()).not.toContain('ContextHits');
  });
});
