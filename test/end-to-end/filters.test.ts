import { describe, expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';
import { range } from './samples.js';

const VENDORS = ['12" pipe', '12x pipe', 'A*B', 'AxB', 'Why?', 'Whyy', '[draft]', 'd', 'C:\\', 'PO-0042', 'PO'];

const world = sharedWorld({
  sandbox: { entries: 0 },
  configure(config, { laserfiche, jamio }) {
    for (const vendor of VENDORS) {
      laserfiche.store.addDocument({
        name: `T ${vendor.replace('\\', '')}`,
        parentId: 6,
        template: 'Invoice',
        fields: { Vendor: vendor, Amount: 1 },
      });
      jamio.store.addRecord('Fattura', { name: 'T', fields: { Fornitore: vendor, Importo: 1 } });
    }
    laserfiche.store.addFolder({ id: 500, name: 'Q3 xoldx' });
    laserfiche.store.addDocument({ name: 'Decoy', parentId: 500, tags: ['AxB'] });
    laserfiche.store.addFolder({ id: 600, name: 'Deeper', parentId: 7 });
    laserfiche.store.addDocument({ name: 'Deepest', parentId: 600, tags: ['A*B'] });
    for (const index of range(252))
      laserfiche.store.addDocument({ name: `${index < 101 ? 'Few' : 'Many'} ${index}`, parentId: 4 });
    config.limits.scanRows = 200;
  },
});

const SEARCH = `query ($filter: EntryFilter, $sources: [ID!], $orderBy: [EntryOrder!], $first: Int! = 1000) {
  search(filter: $filter, sources: $sources, orderBy: $orderBy, first: $first) { totalCount nodes { name } } }`;
const EXPLAIN =
  'query ($filter: EntryFilter, $orderBy: [EntryOrder!], $catalog: ID) { explain(filter: $filter, orderBy: $orderBy, catalog: $catalog) { source query notes } }';
const field = (name: string, tests: object) => ({ fields: [{ name, ...tests }] });
const names = async (filter: object, sources?: string[]) =>
  (await world.data(SEARCH, { filter, sources })).search.nodes.map(({ name }: any) => name);

describe('text is literal on both sources', () => {
  const vendors = async (filter: object) => {
    const query =
      'query ($filter: EntryFilter) { catalog(id: "invoices") { rows(filter: $filter) { nodes { value(column: "Vendor") } } } }';
    const { catalog } = await world.data(query, { filter: { and: [filter, field('Total', { eq: 1 })] } });
    return catalog.rows.nodes.map(({ value }: any) => value);
  };

  it.each([
    [{ eq: '12" pipe' }, '12" pipe'],
    [{ eq: 'A*B' }, 'A*B'],
    [{ contains: '?' }, 'Why?'],
    [{ eq: '[draft]' }, '[draft]'],
    [{ eq: 'c:\\' }, 'C:\\'],
    [{ endsWith: '\\' }, 'C:\\'],
    [{ eq: 'PO-0042' }, 'PO-0042'],
  ])('%j finds only %s, and its negation all else', async (tests, vendor) => {
    const others = VENDORS.filter((other) => other !== vendor);
    expect(await vendors(field('Vendor', tests))).toEqual([vendor, vendor]);
    expect(await vendors({ not: field('Vendor', tests) })).toEqual([...others, ...others]);
  });
});

describe('a search', () => {
  it.each([
    [field('Size [cm]', { gt: 12 }), ['Bracket A*B']],
    [{ inFolder: { id: 'archive:7' }, name: { contains: 'e' } }, ['Bracket A*B', 'Deeper', 'Deepest']],
    [{ inFolder: { id: 'archive:7', recursive: false }, kinds: ['DOCUMENT'] }, ['Bracket A*B']],
    [{ name: { startsWith: 'De' }, not: { inFolder: { id: 'archive:7' } } }, ['Decoy']],
    [{ inFolder: { id: 'archive:8' }, kinds: ['FOLDER'] }, ['Ledgers']],
    [
      {
        inFolder: { id: 'archive:1', recursive: false },
        or: [{ kinds: ['SHORTCUT'] }, { laserfiche: { childName: { eq: 'notes' } } }],
      },
      ['Correspondence', 'Latest Acme invoice'],
    ],
    [{ inFolder: { id: 'archive:1' }, name: { eq: 'Deepest' } }, ['Deepest']],
    [field('Keywords', { eq: 'po-0042' }), ['INV-0001 Acme Supplies']],
    [field('Keywords', { endsWith: '0042', gte: 'p' }), ['INV-0001 Acme Supplies']],
    [field('Quantity', { gt: 30, lt: 3 }), ['INV-0001 Acme Supplies']],
    [field('Pickup Time', { gt: '14:00', lte: '14:30:00' }), ['Bracket A*B']],
    [field('Responsabile', { eq: 'mario rossi' }), ['FT-0001']],
    [field('Pagata', { eq: true }), ['FT-0004']],
    [{ tag: 'urgent' }, ['INV-0001 Acme Supplies']],
    [{ tag: 'A*B' }, ['Deepest']],
    [{ template: 'Nonexistent' }, []],
    [{ or: [] }, []],
    [{ name: { in: [] } }, []],
    [{ createdAt: { gt: '2021-01-11T10:59:59+01:00', lte: '2021-01-11T10:00:00Z' } }, ['Supply agreement 2021']],
  ])('for %j finds %j', async (filter, expected) => {
    expect(await names(filter)).toEqual(expected);
  });

  it.each([
    [{ extension: { in: ['TXT', 'csv'] } }, ['notes', 'Salaries 2024']],
    [{ pageCount: { gte: 2 } }, ['INV-0001 Acme Supplies', 'Orchard survey']],
    [{ fileSize: { lt: 26 } }, ['notes']],
    [{ createdBy: { eq: 'acme\\mario' } }, ['Orchard survey']],
    [{ text: { words: ['maple', 'cherry'], phrase: 'pruning* "shears"' } }, ['Orchard survey']],
    [{ text: { near: { a: 'pruning', b: 'maple', within: 2 } } }, ['Orchard survey']],
    [{ or: [{ text: { words: ['maple'] } }, { name: { eq: 'T A*B' } }] }, ['Orchard survey', 'T A*B']],
  ])('of Laserfiche for %j finds %j', async (filter, expected) => {
    expect(await names(filter, ['archive'])).toEqual(expected);
  });

  it.each([
    ['Few', 101],
    ['Many', 151],
  ])('for %s gives all %i matches', async (start, count) => {
    const { search } = await world.data(SEARCH, { filter: { name: { startsWith: start } } });
    expect([search.totalCount, new Set(search.nodes.map(({ name }: any) => name)).size]).toEqual([count, count]);
  });

  it('does not call a source that cannot match, nor refuse on its behalf', async () => {
    const { works } = await world.callsDuring(() => names({ tag: 'Urgent', text: { words: ['Acme'] } }));
    expect(works).toEqual([]);
  });
});

describe('a filter is refused', () => {
  it.each([
    [field('Vendor', { eq: null }), 'BAD_USER_INPUT', 'filter.fields[0].eq is null'],
    [{ template: null }, 'BAD_USER_INPUT', 'filter.template is null'],
    [{ laserfiche: { version: { comment: null } } }, 'BAD_USER_INPUT', 'filter.laserfiche.version.comment is null'],
    [{ not: { name: {} } }, 'BAD_USER_INPUT', 'filter.not.name has no operator'],
    [{ text: { words: [] } }, 'BAD_USER_INPUT', 'filter.text has no operator'],
    [{ laserfiche: {} }, 'BAD_USER_INPUT', 'filter.laserfiche has no operator'],
    [field('Due Date', { eq: '03/04/2026' }), 'BAD_USER_INPUT', 'YYYY-MM-DD'],
    [field('Due Date', { eq: '2026-02-30' }), 'BAD_USER_INPUT', 'YYYY-MM-DD'],
    [field('Importo', { gt: '1.234,50' }), 'BAD_USER_INPUT', '1234.50'],
    [{ kinds: ['FOLDER'], ...field('Importo', { gt: 'x' }) }, 'BAD_USER_INPUT', '1234.50'],
    [{ createdAt: { gt: '2026-01-01T00:00:00' } }, 'BAD_USER_INPUT', 'with an offset'],
    [field('Amount', { contains: '1' }), 'BAD_USER_INPUT', 'does not take contains'],
    [field('Vendr', { in: [] }), 'BAD_USER_INPUT', 'Nearest: "Vendor"'],
    [field('Responsabile', { refersTo: 'works:nonsense' }), 'BAD_USER_INPUT', 'id of an entry'],
    [{ inFolder: { id: 'archive:20' } }, 'BAD_USER_INPUT', 'is a document'],
    [{ inFolder: { id: 'archive:99999' } }, 'NOT_FOUND', 'archive:99999'],
    [{ text: { words: ['Acme'] } }, 'UNSUPPORTED', 'full text'],
    [field('Note', { eq: 'x' }), 'UNSUPPORTED', 'no column of its catalog'],
    [{ modifiedAt: { gt: '2026-01-01T00:00:00Z' } }, 'UNSUPPORTED', 'modifiedAt'],
    [{ laserfiche: { holdReason: { eq: 'A*B' } } }, 'UNSUPPORTED', 'literal text'],
  ])('for %j with %s', async (filter, code, message) => {
    expect(await world.error(SEARCH, { filter })).toMatchObject({ code, message: expect.stringContaining(message) });
  });

  it.each([
    [
      'query ($v: Value) { search(filter: { fields: [{ name: "Vendor", eq: $v }] }) { totalCount } }',
      'has no operator',
    ],
    ['query ($v: String) { search(filter: { name: { contains: $v } }) { totalCount } }', 'has no operator'],
    ['{ search(filter: { createdAt: { gt: "03/04/2026" } }) { totalCount } }', '2026-03-31T14:05:00Z'],
    ['{ search(orderBy: [{ direction: ASC }]) { totalCount } }', 'exactly one of by and field'],
    ['{ search(orderBy: [{ field: "Nope" }]) { totalCount } }', 'No searched source has a field "Nope"'],
    ['{ search(first: -1) { totalCount } }', 'first expects'],
    [
      '{ catalog(id: "invoices") { rows(filter: { fields: [{ name: "Amount", gt: 1 }] }) { totalCount } } }',
      'no column "Amount"',
    ],
  ])('in %s', async (query, message) => {
    expect(await world.error(query)).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining(message),
    });
  });

  it('only when no operator is left by a variable that was not supplied', async () => {
    const query =
      'query ($min: Value, $max: Value, $first: Int! = 1) { search(first: $first, filter: { fields: [{ name: "Amount", gte: $min, lte: $max }] }) { totalCount } }';
    expect((await world.data(query, { min: 39_000 })).search.totalCount).toBe(2);
  });
});

describe('the scan limit', () => {
  it.each([
    [{ orderBy: [{ field: 'Keywords' }] }, 'to sort them'],
    [{ filter: { not: { name: { contains: '?' } } } }, 'to recheck the filter'],
  ])('refuses %j', async (variables, purpose) => {
    expect(await world.error(SEARCH, variables)).toMatchObject({
      code: 'SCAN_LIMIT',
      source: 'archive',
      message: expect.stringContaining(purpose),
    });
    expect(world.sandbox.laserfiche.openSearches()).toBe(0);
  });

  it('allows a page that is found in time, with no totalCount', async () => {
    const { search } = await world.data(SEARCH, { filter: { not: { name: { contains: '?' } } }, first: 3 });
    expect([search.totalCount, search.nodes.length]).toEqual([null, 3]);
  });

  it('does not bound what the source does itself', async () => {
    const { search } = await world.data(SEARCH, {
      filter: { kinds: ['DOCUMENT'] },
      sources: ['archive'],
      orderBy: [{ by: 'NAME' }],
    });
    expect(search.nodes.length).toBeGreaterThan(250);
    expect(search.totalCount).toBe(search.nodes.length);
  });
});

describe('explain', () => {
  it('shows what is then sent, and runs no search', async () => {
    const filter = {
      or: [
        field('Total', { gte: '10.5', lt: 20 }),
        { not: { and: [field('Vendor', { startsWith: 'a' }), field('Due', { gt: '2026-01-31' })] } },
      ],
    };
    const variables = { filter, catalog: 'invoices', orderBy: [{ field: 'Due', direction: 'DESC' }] };
    let plans: any[] = [];
    const calls = await world.callsDuring(async () => (plans = (await world.data(EXPLAIN, variables)).explain));
    expect([...calls.archive, ...calls.works].filter((call) => call.startsWith('POST'))).toEqual([]);

    const all = '{LF:Name="*", Type=DFS}';
    expect(plans[0]).toEqual({
      source: 'archive',
      query: `({[Invoice]} & (({[]:[Amount]>="10.5"} & {[]:[Amount]<"20"}) | (${all} - {[]:[Vendor]="a*"}) | (${all} - {[]:[Due Date]>"2026-01-31"})))`,
      notes: [
        'The gateway sorts by "Due Date" DESC without reading every row: it searches ranges of "Due Date" until one fits a call.',
      ],
    });
    expect(plans[1].query).toMatchObject({
      OrderingCriteria: { Scadenza: 'DESC' },
      Filter: {
        Operator: 'OR',
        Filters: [
          {
            Operator: 'AND',
            Filters: [
              { Subject: 'Importo', Predicate: 'GreatherThanOrEqual', Complement: 10.5 },
              { Subject: 'Importo', Predicate: 'IsLessThan', Complement: 20 },
            ],
          },
          { Subject: 'Fornitore', Predicate: 'BeginsWith', Complement: 'a', NegatePredicate: true },
          {
            Subject: 'Scadenza',
            Predicate: 'GreatherThanOrEqual',
            Complement: '2026-02-01T00:00:00+01:00',
            NegatePredicate: true,
          },
        ],
      },
    });

    await world.data(
      'query ($filter: EntryFilter, $orderBy: [EntryOrder!]) { catalog(id: "invoices") { rows(filter: $filter, orderBy: $orderBy) { totalCount } } }',
      variables,
    );
    expect(world.sandbox.laserfiche.calls.at(-1)?.body).toEqual({ searchCommand: plans[0].query });
    expect(world.sandbox.jamio.calls.at(-1)?.body).toEqual({
      ...plans[1].query,
      PageNumber: 1,
      PageSize: expect.any(Number),
    });
  });

  it.each([
    [field('Importo', { eq: 1 }), 'EqualsTo'],
    [field('Importo', { gt: 1 }), 'IsGreaterThan'],
    [field('Importo', { lte: 1 }), 'LessThanOrEqual'],
    [field('Fornitore', { contains: 'a' }), 'Contains'],
    [field('Responsabile', { refersTo: 'works:/0/Identity/0' }), 'IsReferenceOf'],
  ])('shows %j as %s', async (filter, Predicate) => {
    expect((await world.data(EXPLAIN, { filter })).explain[1]).toMatchObject({
      query: { Filter: { Predicate } },
      notes: [],
    });
  });

  it.each([
    [field('Fornitore', { endsWith: 'x' }), 'The gateway rechecks up to 200 rows for: "Fornitore" endsWith "x".'],
    [{ tag: 'x' }, 'Skipped: no row of "Fattura" can match.'],
    [{ text: { words: ['x'] } }, expect.stringMatching(/^Refuses: .*full text/)],
  ])('says of %j what Jamio does not do', async (filter, note) => {
    expect((await world.data(EXPLAIN, { filter })).explain[1].notes).toEqual([note]);
  });
});
