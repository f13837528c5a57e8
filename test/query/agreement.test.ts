import fc from 'fast-check';
import { expect, inject, it } from 'vitest';
import { sharedWorld, startWorld, type Client } from '../harness.js';
import {
  AMOUNTS,
  COLUMNS,
  compareRecords,
  COUNTS,
  DAYS,
  INSTANTS,
  loadTwins,
  matches,
  RECORDS,
  TEXTS,
} from './twin-records.js';

const CASES = Number(process.env.PROPERTY_CASES ?? (inject('isThorough') ? 1000 : 40));
const SEED = Number(process.env.PROPERTY_SEED ?? 2026);

const text = fc.constantFrom(...TEXTS, '"', '\\', '[', ']', '-', '&', '{', 'ù', '本', 'A', '');
const list = <T>(item: fc.Arbitrary<T>, maxLength = 3) => fc.array(item, { maxLength });
const someOf = (operators: Record<string, fc.Arbitrary<unknown>>) =>
  fc
    .subarray(Object.keys(operators), { minLength: 1, maxLength: 2 })
    .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, operators[name]!]))));

const bounds = (operand: fc.Arbitrary<unknown>) => ({ gt: operand, gte: operand, lt: operand, lte: operand });
const textTests = { eq: text, in: list(text), contains: text, startsWith: text, endsWith: text };
const fieldTest = (name: string, tests: object) =>
  someOf({ ...tests, isBlank: fc.boolean() }).map((operators) => ({ name, ...operators }));
const orderedField = (name: string, values: unknown[]) => {
  const operand = fc.constantFrom(...values);
  return fieldTest(name, { eq: operand, in: list(operand), ...bounds(operand) });
};
const field = fc.oneof(
  fieldTest('Text', { ...textTests, gte: fc.constantFrom(...TEXTS) }),
  fieldTest('Tags', textTests),
  orderedField('Amount', AMOUNTS),
  orderedField('Count', COUNTS),
  orderedField('Day', DAYS),
  orderedField('Seen', INSTANTS),
);

const { filter } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    { weight: 4, arbitrary: fc.record({ fields: fc.array(field, { minLength: 1, maxLength: 1 }) }) },
    { weight: 1, arbitrary: fc.record({ name: someOf(textTests) }) },
    { weight: 1, arbitrary: fc.record({ createdAt: someOf(bounds(fc.constantFrom(...INSTANTS))) }) },
    { weight: 3, arbitrary: fc.record({ not: tie('filter') }) },
    { weight: 1, arbitrary: fc.record({ and: list(tie('filter')) }) },
    { weight: 3, arbitrary: fc.record({ or: list(tie('filter')) }) },
    { weight: 1, arbitrary: fc.record({ not: tie('filter'), fields: list(field, 2) }) },
  ),
}));

const key = fc.constantFrom<object>(
  { by: 'NAME' },
  { by: 'CREATED_AT' },
  ...Object.keys(COLUMNS).map((name) => ({ field: name })),
);
const orderBy = list(
  fc.tuple(key, fc.constantFrom('ASC', 'DESC')).map(([what, direction]) => ({ ...what, direction })),
  2,
);
const pageSizes = fc.array(fc.integer({ min: 1, max: 110 }), { maxLength: 2 });

const PAGE = `query ($catalog: ID!, $filter: EntryFilter, $orderBy: [EntryOrder!], $first: Int!, $after: String) {
  catalog(id: $catalog) { rows(filter: $filter, orderBy: $orderBy, first: $first, after: $after) {
    totalCount pageInfo { hasNextPage endCursor } nodes { entry { id } } } } }`;

/** Walks in pages of the given sizes, and then takes all the rest. */
async function walk(client: Client, variables: object, sizes: number[]) {
  const found = { rows: [] as string[], totals: new Set<number>() };
  let after;
  for (const first of [...sizes, 1000]) {
    const { nodes, totalCount, pageInfo } = (await client.data(PAGE, { ...variables, first, after })).catalog.rows;
    found.rows.push(...nodes.map(({ entry }: any) => `${entry.id.split(':')[0]} ${Number(entry.id.slice(-3))}`));
    found.totals.add(totalCount);
    if (!pageInfo.hasNextPage) return found;
    expect(nodes).toHaveLength(first);
    after = pageInfo.endCursor;
  }
  throw new Error('The list never ended.');
}

function agreeWithOracle(client: Client, catalogs: fc.Arbitrary<string[]>, numRuns: number, orders = orderBy) {
  const property = fc.asyncProperty(filter, orders, pageSizes, catalogs, async (filter, orderBy, sizes, catalogs) => {
    const wanted = RECORDS.filter((record) => matches(record, filter));
    for (const catalog of catalogs) {
      const rows = (catalog === 'both' ? ['archive', 'works'] : [catalog])
        .flatMap((source) => wanted.map((record) => ({ source, record })))
        .sort((a, b) => compareRecords(orderBy, a.record, b.record))
        .map(({ source, record }) => `${source} ${record.serial}`);
      expect(await walk(client, { catalog, filter, orderBy }, sizes), catalog).toEqual({
        rows,
        totals: new Set([rows.length]),
      });
    }
  });
  return fc.assert(property, { seed: SEED, numRuns, unbiased: true, endOnFailure: true });
}

const world = sharedWorld({ sandbox: { empty: true }, configure: loadTwins, skipsContract: true });

it(
  `Laserfiche, Jamio and an oracle agree on ${CASES} random filters, orders and page sizes`,
  { timeout: 500 * CASES },
  async () => {
    await agreeWithOracle(world, fc.constantFrom(['archive', 'works'], ['both']), CASES);
    expect(world.sandbox.laserfiche.openSearches()).toBe(0);
  },
);

it.each([
  ['API v1 with its quirks', 'archive', { v1Quirks: true }, { api: 'v1', enable: [] }],
  [
    'a Laserfiche that is trusted with nothing',
    'archive',
    { noQuoteEscaping: true, refusesNot: true, misreadsIsoDates: true, ignoresOrderBy: true },
    { evaluateInGateway: ['quotes', 'negation', 'blanks', 'dates', 'ordering'] },
  ],
  ['a Jamio that shuffles ties', 'works', { shufflesTies: true }, {}],
  ['a Jamio with short pages', 'works', { pageCap: 23 }, {}],
  [
    'a Jamio that is trusted with nothing',
    'works',
    { caseSensitiveText: true, negationDropsBlanks: true, ignoresOrdering: true },
    { evaluateInGateway: ['text', 'negation', 'ordering'] },
  ],
])('so does %s', { timeout: 300_000 }, async (_, source, deviations, settings) => {
  const deviant = await startWorld({
    sandbox: { empty: true, [source === 'archive' ? 'laserfiche' : 'jamio']: { deviations } },
    skipsContract: true,
    configure(config, sandbox) {
      loadTwins(config, sandbox);
      Object.assign(config.sources[source], settings);
    },
  });
  const orders = 'shufflesTies' in deviations ? orderBy.filter((keys) => keys.length > 0) : orderBy;
  await agreeWithOracle(deviant, fc.constant([source]), inject('isThorough') ? 60 : 8, orders);
});
