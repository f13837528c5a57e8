import fc from 'fast-check';
import { describe, expect, inject, it } from 'vitest';
import type { Sandbox } from '../../src/index.js';
import { DEMO, GUEST, sharedWorld } from '../harness.js';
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
} from '../query/twin-records.js';

const CASES = Number(process.env.PROPERTY_CASES ?? (inject('isThorough') ? 60 : 3));
const SEED = Number(process.env.PROPERTY_SEED ?? 2026);
const ZONES: Record<string, string> = { archive: 'UTC', works: 'Europe/Rome' };
const isSecret = (serial: number) => serial % 5 === 0;

function loadTypedTwins(config: any, sandbox: Sandbox) {
  loadTwins(config, sandbox);
  for (const { serial } of RECORDS.filter(({ serial }) => isSecret(serial))) {
    sandbox.laserfiche.store.entry(1000 + serial).restricted = true;
    sandbox.jamio.store.record(String(serial).padStart(32, '0')).restricted = true;
  }
  const columns = { ...COLUMNS, Tags: { type: 'text', multiValue: true } };
  const relations = {
    sameText: { catalog: 'twins', on: { Text: 'Text' }, many: true },
    tagged: { catalog: 'twins', on: { Tags: 'Tags', Day: 'Day' }, many: true },
    match: { catalog: 'records', on: { Text: 'Text', Amount: 'Count' } },
  };
  config.catalogs = {
    twins: { ...config.catalogs.both, type: 'Twin', columns, relations },
    records: { ...config.catalogs.works, type: 'Record', columns },
  };
  config.limits.maxUpstreamCalls = 10_000;
}

const tests = (values: unknown[], more = {}) => {
  const value = fc.constantFrom(...values);
  const operators = {
    eq: value,
    in: fc.array(value, { maxLength: 3 }),
    gt: value,
    lte: value,
    isBlank: fc.boolean(),
    ...more,
  };
  return fc.oneof(...Object.entries(operators).map(([name, operand]) => fc.record({ [name]: operand })));
};
const texts = tests(TEXTS, { contains: fc.constantFrom('a', '*', 'Ù'), startsWith: fc.constantFrom('A', 'p') });
const byColumn = {
  text: texts,
  tags: texts,
  amount: tests(AMOUNTS),
  count: tests(COUNTS),
  day: tests(DAYS),
  seen: tests(INSTANTS),
};
const { where } = fc.letrec<{ where: any }>((tie) => ({
  where: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(fc.constant({}), ...Object.entries(byColumn).map(([name, test]) => fc.record({ [name]: test }))),
    fc.record({ not: tie('where') }),
    fc.record({ or: fc.array(tie('where'), { minLength: 1, maxLength: 3 }) }),
    fc.record({ and: fc.array(tie('where'), { maxLength: 2 }) }),
  ),
}));
const names = Object.keys(COLUMNS);
const order = fc.array(fc.record({ field: fc.constantFrom(...names), direction: fc.constantFrom('ASC', 'DESC') }), {
  minLength: 1,
  maxLength: 2,
});
const user = fc.constantFrom('demo', 'guest');
const headersOf = (name: string) => (name === 'demo' ? DEMO : GUEST);
const typedOrder = (keys: any[]) => keys.map(({ field, direction }) => ({ column: field.toUpperCase(), direction }));

function filterOf({ and, or, not, ...columns }: any): object {
  const fields = Object.entries<object>(columns).map(([name, test]) => ({
    name: name[0]!.toUpperCase() + name.slice(1),
    ...test,
  }));
  return { and: and?.map(filterOf), or: or?.map(filterOf), not: not && filterOf(not), fields };
}

const rowsFor = (name: string, where: object = {}) =>
  ['archive', 'works'].flatMap((source) =>
    RECORDS.filter((record) => (name === 'demo' || !isSecret(record.serial)) && matches(record, filterOf(where))).map(
      (record) => ({ ...record, source, label: `${source} ${record.serial}` }),
    ),
  );
const labelOf = ({ id }: any) => `${id.split(':')[1]} ${Number(id.slice(-3))}`;
const lower = (value: unknown) => String(value).toLowerCase();
const share = (a: unknown[], b: unknown[]) => a.some((value) => b.map(lower).includes(lower(value)));
const scaled = (number: unknown, decimals = 5) => {
  const [whole, fraction = ''] = String(number).split('.');
  return BigInt(whole + fraction.padEnd(decimals, '0'));
};

function periodOf(value: string, per: string, zone: string) {
  const day = value.includes('T') ? new Date(value).toLocaleDateString('sv', { timeZone: zone }) : value;
  const [year, month] = day.split('-');
  const quarter = ['01', '04', '07', '10'].findLast((start) => start <= month!);
  return { DAY: day, MONTH: `${year}-${month}-01`, QUARTER: `${year}-${quarter}-01`, YEAR: `${year}-01-01` }[per];
}

describe.each(
  [
    ['the usual servers', {}, {}],
    [
      'servers that are trusted with nothing',
      { archive: ['quotes', 'negation', 'blanks', 'dates'], works: ['text', 'negation'] },
      { pageCap: 23 },
    ],
  ].slice(0, inject('isThorough') ? 2 : 1),
)('over %s, for two users with different rights', { timeout: 60_000 + 5000 * CASES }, (_, distrust, deviations) => {
  const world = sharedWorld({
    sandbox: { empty: true, jamio: { deviations } },
    skipsContract: true,
    configure(config, sandbox) {
      loadTypedTwins(config, sandbox);
      for (const [id, what] of Object.entries(distrust)) config.sources[id].evaluateInGateway = what;
    },
  });
  const holds = (property: fc.IAsyncProperty<any>, times = 1) =>
    fc.assert(property, { seed: SEED, numRuns: CASES * times, unbiased: true, endOnFailure: true });

  it('typed rows, untyped rows and an oracle agree', () =>
    holds(
      fc.asyncProperty(user, where, order, async (name, where, order) => {
        const { twins, catalog } = await world.data(
          `query ($where: TwinWhere, $typed: [TwinOrder!], $filter: EntryFilter, $order: [EntryOrder!]) {
            twins(where: $where, orderBy: $typed, first: 40) { totalCount nodes { id Text: text Amount: amount Count: count Day: day Seen: seen tags } }
            catalog(id: "twins") { rows(filter: $filter, orderBy: $order, first: 40) { nodes { entry { id } values } } } }`,
          { where, typed: typedOrder(order), filter: filterOf(where), order },
          headersOf(name),
        );
        const rows = rowsFor(name, where).sort((a, b) => compareRecords(order, a, b));
        expect(twins.totalCount).toBe(rows.length);
        expect(twins.nodes.map((row: any) => [labelOf(row), row.tags])).toEqual(
          rows.slice(0, 40).map(({ label, fields }) => [label, fields.Tags]),
        );
        expect(twins.nodes.map(({ tags, ...row }: any) => ({ ...row, Tags: tags[0] ?? null }))).toEqual(
          catalog.rows.nodes.map(({ entry, values }: any) => ({ id: `Twin:${entry.id}`, ...values })),
        );
      }),
    ));

  const per = fc.constantFrom('DAY', 'MONTH', 'QUARTER', 'YEAR');
  const grouping = fc.oneof(
    fc.record({ column: fc.constantFrom('Text', 'Tags', 'Amount', 'Day') }),
    fc.record({ column: fc.constantFrom('Day', 'Seen'), per }),
  );
  const groupBy = fc.uniqueArray<any>(grouping, { maxLength: 2, selector: ({ column }) => column });

  it('aggregates agree with an oracle', () =>
    holds(
      fc.asyncProperty(user, where, groupBy, async (name, where, groupBy) => {
        const { groups, ends } = await world.data(
          `query ($where: TwinWhere, $groupBy: [TwinGrouping!]) {
            groups: twinsAggregate(where: $where, groupBy: $groupBy) { key { text tags amount day seen } count sum { amount } avg { amount } max { day } }
            ends: twinsAggregate(where: $where) { count min { amount } max { day } } }`,
          { where, groupBy: groupBy.map((one) => ({ ...one, column: one.column.toUpperCase() })) },
          headersOf(name),
        );
        const rows = rowsFor(name, where);
        const expected = new Map<string, typeof rows>(groupBy.length === 0 ? [['', []]] : []);
        for (const row of rows) {
          let keys = [''];
          for (const { column, per } of groupBy) {
            const values = (row.fields as any)[column].map((value: string) =>
              lower(per ? periodOf(value, per, ZONES[row.source]!) : value),
            );
            keys = keys.flatMap((key) =>
              (values.length > 0 ? values : ['null']).map((value: string) => `${key}\n${value}`),
            );
          }
          for (const key of new Set(keys)) expected.set(key, [...(expected.get(key) ?? []), row]);
        }
        const amountsOf = (some: typeof rows) => some.flatMap(({ fields }) => fields.Amount);
        const lastDay = (some: typeof rows) =>
          some
            .flatMap(({ fields }) => fields.Day)
            .sort()
            .at(-1) ?? null;

        expect(groups).toHaveLength(expected.size);
        for (const { key, count, sum, avg, max } of groups) {
          const text = groupBy
            .map(({ column }) => `\n${lower(key[lower(column)]).replace('t00:00:00.000z', '')}`)
            .join('');
          const own = expected.get(text)!;
          const amounts = amountsOf(own);
          const total = amounts.reduce<bigint>((all, amount) => all + scaled(amount), 0n);
          expect([count, sum.amount && scaled(sum.amount), max.day]).toEqual([
            own.length,
            amounts.length > 0 ? total : null,
            lastDay(own),
          ]);
          if (amounts.length === 0) expect(avg.amount).toBeNull();
          else expect([-1n, 0n, 1n]).toContain(scaled(avg.amount, 20) - (total * 10n ** 15n) / BigInt(amounts.length));
        }
        const lowest = AMOUNTS.find((amount) => amountsOf(rows).includes(amount)) ?? null;
        expect(ends).toEqual([{ count: rows.length, min: { amount: lowest }, max: { day: lastDay(rows) } }]);
      }),
      2,
    ));

  const figure = fc.constantFrom('count', 'key', 'sum', 'avg', 'min', 'max');
  const groupOrder = fc.array(fc.tuple(figure, fc.constantFrom('ASC', 'DESC')), { minLength: 1, maxLength: 2 });

  it('the first groups of an order are those of a plain sort, though its figures are not selected', () =>
    holds(
      fc.asyncProperty(user, groupOrder, fc.constantFrom(0, 3, 100), async (name, keys, first) => {
        const operands = { count: true, key: 'DAY', sum: 'AMOUNT', avg: 'AMOUNT', min: 'COUNT', max: 'SEEN' };
        const { all, top } = await world.data(
          `query ($order: [TwinGroupOrder!], $first: Int) {
            all: twinsAggregate(groupBy: [{ column: DAY }, { column: TEXT }]) { key { day text } count sum { amount } avg { amount } min { count } max { seen } }
            top: twinsAggregate(groupBy: [{ column: DAY }, { column: TEXT }], orderBy: $order, first: $first) { key { day text } } }`,
          { first, order: keys.map(([figure, direction]) => ({ [figure]: operands[figure], direction })) },
          headersOf(name),
        );
        const figuresOf = ({ count, key, sum, avg, min, max }: any) => ({
          count,
          key: key.day,
          sum: sum.amount && scaled(sum.amount),
          avg: avg.amount && scaled(avg.amount, 20),
          min: min.count,
          max: max.seen && Date.parse(max.seen),
        });
        // The sort is stable, so ties stay in the order of their keys.
        const sorted = all.toSorted((a: object, b: object) => {
          for (const [figure, direction] of keys) {
            const [left, right] = [figuresOf(a)[figure], figuresOf(b)[figure]];
            if (left === right) continue;
            if (left === null || right === null) return left === null ? 1 : -1;
            return left < right === (direction === 'ASC') ? -1 : 1;
          }
          return 0;
        });
        expect(all.length).toBeGreaterThan(10);
        expect(top).toEqual(sorted.slice(0, first).map(({ key }: any) => ({ key })));
      }),
      3,
    ));

  it('relations agree with an oracle, on their later pages too', () =>
    holds(
      fc.asyncProperty(user, where, where, order, async (name, parents, where, order) => {
        const page = 'totalCount pageInfo { hasNextPage endCursor } nodes { id }';
        const variables = { where, order: typedOrder(order) };
        const { data, errors = [] } = await world.run(
          `query ($parents: TwinWhere, $where: TwinWhere, $order: [TwinOrder!]) { twins(where: $parents, first: 25) { nodes {
            id match { id } sameText(where: $where, orderBy: $order, first: 3) { ${page} } tagged(orderBy: $order) { nodes { id } } } } }`,
          { ...variables, parents },
          headersOf(name),
        );
        const inOrder = (where?: object) => rowsFor(name, where).sort((a, b) => compareRecords(order, a, b));
        const labels = (rows: { label: string }[]) => rows.map(({ label }) => label);
        const ambiguous = [];
        for (const [index, node] of data.twins.nodes.entries()) {
          const own = rowsFor(name).find(({ label }) => label === labelOf(node))!.fields;
          const same = labels(inOrder(where).filter(({ fields }) => share(fields.Text, own.Text)));
          const tagged = inOrder().filter(({ fields }) => share(fields.Tags, own.Tags) && share(fields.Day, own.Day));
          const match = inOrder().filter(
            ({ source, fields }) =>
              source === 'works' && share(fields.Text, own.Text) && share(fields.Count, own.Amount),
          );
          expect(node.sameText).toMatchObject({ totalCount: same.length, pageInfo: { hasNextPage: same.length > 3 } });
          expect(node.sameText.nodes.map(labelOf)).toEqual(same.slice(0, 3));
          expect(node.tagged.nodes.map(labelOf)).toEqual(labels(tagged));
          expect(node.match && labelOf(node.match)).toBe(match.length === 1 ? match[0]!.label : null);
          if (match.length > 1) ambiguous.push(`CONFLICT ${index}`);
          if (same.length <= 3 || index > 3) continue;
          const { twin } = await world.data(
            `query ($id: ID!, $where: TwinWhere, $order: [TwinOrder!], $after: String) {
              twin(id: $id) { sameText(where: $where, orderBy: $order, after: $after) { ${page} } } }`,
            { ...variables, id: node.id, after: node.sameText.pageInfo.endCursor },
            headersOf(name),
          );
          expect(twin.sameText.nodes.map(labelOf)).toEqual(same.slice(3));
        }
        expect(errors.map(({ extensions, path }: any) => `${extensions.code} ${path?.[2]}`).sort()).toEqual(
          ambiguous.sort(),
        );
      }),
    ));

  it('distinct values agree with an oracle', () =>
    holds(
      fc.asyncProperty(
        user,
        where,
        fc.constantFrom<'Text' | 'Tags'>('Text', 'Tags'),
        fc.constantFrom('', '', 'a', 'PI', 'A*'),
        fc.constantFrom(2, 100),
        async (name, where, column, start, first) => {
          const { twinsValues } = await world.data(
            'query ($where: TwinWhere, $column: TwinColumn!, $start: String, $first: Int!) { twinsValues(column: $column, startsWith: $start, where: $where, first: $first) }',
            { where, column: column.toUpperCase(), start, first },
            headersOf(name),
          );
          const all = new Set(
            rowsFor(name, where)
              .flatMap(({ fields }) => fields[column].map(lower))
              .filter((text) => text.startsWith(lower(start))),
          );
          expect(new Set(twinsValues.map(lower)).size).toBe(twinsValues.length);
          expect(twinsValues).toHaveLength(Math.min(first, all.size));
          expect([...all]).toEqual(expect.arrayContaining(twinsValues.map(lower)));
          expect(world.sandbox.laserfiche.openSearches()).toBe(0);
        },
      ),
      2,
    ));
});
