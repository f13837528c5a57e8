import { describe, expect, inject, it } from 'vitest';
import type { Sandbox } from '../../src/index.js';
import { record } from '../end-to-end/samples.js';
import { compose } from '../federation/composers.js';
import { JAMIO_INVOICE, startComments } from '../federation/subgraphs.js';
import { DEMO, GUEST, sharedWorld, smallWorld, type World } from '../harness.js';

function withMoreTypes(config: any) {
  const { catalogs } = config;
  config.server.relay = true;
  catalogs['held-records'].type = 'HeldRecord';
  catalogs.notifications.type = 'Notification';
  catalogs.bills = {
    type: 'Bill',
    columns: {
      Keywords: { type: 'text', multiValue: true },
      Item: 'text',
      Received: 'date',
      Net: 'text',
      Owner: 'reference',
    },
    from: [
      { source: 'archive', template: 'Invoice', columns: { Owner: null } },
      {
        source: 'works',
        template: 'Fattura',
        columns: { Owner: 'Responsabile', Keywords: 'Note', Item: null, Received: null, Net: null },
      },
    ],
  };
}

function addInvoices({ laserfiche }: Sandbox, count: number, vendorOf: (index: number) => string) {
  for (let index = 0; index < count; index++) {
    laserfiche.store.addDocument({
      name: `Added ${index}`,
      template: 'Invoice',
      fields: { Vendor: vendorOf(index), Amount: '0.1' },
    });
  }
}

/** The calls of a query once the definitions are known. */
async function callsOf(world: World, query: string, variables?: object) {
  await world.data(query, variables);
  const { archive, works } = await world.callsDuring(() => world.data(query, variables));
  // A search is closed in the background.
  return {
    archive: archive.filter((call) => call !== 'DELETE Tasks').map((call) => call.replace(/[\da-f-]{36}/, '')),
    works,
  };
}

const world = sharedWorld({ configure: withMoreTypes });

describe('calls', () => {
  it('100 typed rows cost what untyped ones do, and a relation over them adds one search', async () => {
    const untyped = await callsOf(
      world,
      '{ catalog(id: "invoices") { rows(first: 100, orderBy: [{ by: NAME }]) { nodes { values } } } }',
    );
    const page = (more = '') =>
      `{ invoices(first: 100, orderBy: [{ by: NAME }]) { nodes { id vendor total due ${more} } } }`;
    expect(await callsOf(world, page())).toEqual(untyped);
    expect(await callsOf(world, page('supplier { country }'))).toEqual({
      ...untyped,
      works: [...untyped.works, untyped.works[0]],
    });
  });

  it('a list under each row costs one search in each source', async () => {
    const calls = await callsOf(
      world,
      '{ suppliers { nodes { invoices(where: { total: { gt: 8000 } }, first: 2) { totalCount nodes { total } } } } }',
    );
    expect([calls.archive, calls.works.length]).toEqual([['POST SimpleSearches'], 2]);
  });

  it('references from a router are batched', async () => {
    const { nodes } = (await world.data('{ invoices(first: 100) { nodes { __typename id total } } }')).invoices;
    const query =
      'query ($all: [_Any!]!) { _entities(representations: $all) { __typename ... on Invoice { id total } } }';
    expect((await world.data(query, { all: nodes }))._entities).toEqual(nodes);
    expect(await callsOf(world, query, { all: nodes })).toEqual({ archive: ['POST SimpleSearches'], works: [] });
  });
});

describe('one row', () => {
  it('is found by its own id, by its entry, and as a node', async () => {
    const data = await world.data(`{
      own: invoice(id: "Invoice:archive:20") { id vendor } byEntry: invoice(id: "archive:20") { id vendor }
      node(id: "Invoice:archive:20") { id ... on Invoice { vendor } } entry: node(id: "archive:20") { __typename id } }`);
    const row = { id: 'Invoice:archive:20', vendor: 'Acme Supplies' };
    expect(data).toEqual({ own: row, byEntry: row, node: row, entry: { __typename: 'Document', id: 'archive:20' } });
  });

  it('is null outside its catalog', async () => {
    const data =
      await world.data(`{ contract: invoice(id: "archive:22") { id } gone: invoice(id: "archive:999999") { id }
      elsewhere: supplier(id: "archive:20") { id } free: heldRecord(id: "archive:20") { id } held: heldRecord(id: "archive:33") { id } }`);
    expect(data).toEqual({
      contract: null,
      gone: null,
      elsewhere: null,
      free: null,
      held: { id: 'HeldRecord:archive:33' },
    });
  });

  it('has the values that its list has', async () => {
    const fields = 'id subject unread receivedDate';
    const [row] = (await world.data(`{ notifications(first: 1) { nodes { ${fields} } } }`)).notifications.nodes;
    expect(await world.data(`{ notification(id: "${row.id}") { ${fields} } }`)).toEqual({ notification: row });
  });

  it('has every value of a multi-value column, and an entry for a reference', async () => {
    const { bill } = await world.data(`{ bill(id: "${JAMIO_INVOICE}") { keywords item owner { name } } }`);
    expect(bill).toEqual({
      keywords: ['Consegna parziale', 'Sollecito inviato'],
      item: null,
      owner: { name: expect.stringContaining('Mario') },
    });
  });
});

it.each([
  ['invoices(where: { vendor: null }) { totalCount }', 'where.vendor is null'],
  ['invoices(where: { or: [{ total: {} }] }) { totalCount }', 'where.or[0].total has no operator'],
  ['invoices(orderBy: [{ column: DUE, by: NAME }]) { totalCount }', 'exactly one of column and by'],
  ['invoices(where: { total: { gt: "1,000" } }) { totalCount }', 'Decimal expects a number'],
  ['invoice(id: "Bill:archive:20") { id }', 'Expected the id of a row of Invoice'],
  ['invoicesValues(column: TOTAL)', 'expects a text column'],
  ['invoicesValues(column: VENDOR, first: -1)', 'first expects a number'],
  ['invoicesAggregate(groupBy: [{ column: VENDOR, per: DAY }]) { count }', 'per is for dates'],
  ['invoicesAggregate(groupBy: [{ column: DUE }, { column: DUE, per: YEAR }]) { count }', 'names DUE twice'],
  ['invoicesAggregate(orderBy: [{ count: false }]) { count }', 'orderBy[0] expects exactly one of'],
  ['invoicesAggregate(orderBy: [{ count: true, sum: TOTAL }]) { count }', 'orderBy[0] expects exactly one of'],
  ['invoicesAggregate(groupBy: [{ column: DUE }], orderBy: [{ key: VENDOR }]) { count }', 'groupBy does not name'],
  ['invoicesAggregate(groupBy: [{ column: DUE }], orderBy: [{ sum: DUE }]) { count }', 'is DATE, which has no sum'],
  ['invoicesAggregate(orderBy: [{ max: VENDOR }]) { count }', 'is TEXT, which has no max'],
  ['invoicesAggregate(first: -1) { count }', 'first expects a number'],
  ['suppliers(first: 2) { nodes { invoices(after: "joined.e30") { totalCount } } }', 'expects a cursor'],
])('%s is refused', async (field, message) => {
  expect(await world.error(`{ ${field} }`)).toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining(message),
  });
});

it('`where` and `filter` both hold', async () => {
  const { invoices } = await world.data(
    '{ invoices(where: { vendor: { startsWith: "caff" } }, filter: { name: { endsWith: "-0001" } }) { nodes { entry { name } } } }',
  );
  expect(invoices.nodes).toEqual([{ entry: { name: 'FT-0001' } }]);
});

it('groups come in the order of their keys, with blanks last', async () => {
  const { invoicesAggregate } = await world.data(
    '{ invoicesAggregate(groupBy: [{ column: DUE, per: YEAR }]) { key { due vendor } } }',
  );
  const years = ['2024-01-01', '2025-01-01', '2026-01-01', null];
  expect(invoicesAggregate).toEqual(years.map((due) => ({ key: { due, vendor: null } })));
});

it("each side of a relation is read with the caller's credential for its source", async () => {
  const query = '{ suppliers(where: { country: { eq: "US" } }) { nodes { name invoices { totalCount } } } }';
  const { data, errors } = await world.run(query, {}, { 'x-auth-works': DEMO['x-auth-works']! });
  expect(data.suppliers.nodes.map(({ invoices }: any) => invoices)).toEqual([null, null, null]);
  expect(errors[0].extensions).toMatchObject({ code: 'UNAUTHENTICATED', source: 'archive' });

  const zenith =
    '{ invoices(where: { vendor: { eq: "Zenith Software" } }, first: 1) { nodes { supplier { country } } } }';
  const mixed = { ...DEMO, 'x-auth-works': GUEST['x-auth-works']! };
  expect((await world.data(zenith)).invoices.nodes).toEqual([{ supplier: { country: 'US' } }]);
  expect((await world.data(zenith, {}, mixed)).invoices.nodes).toEqual([{ supplier: null }]);
});

it('suppliers are in no search', async () => {
  const { search, suppliers } = await world.data(
    '{ search(filter: { name: { eq: "Acme Supplies" } }, sources: ["works"]) { totalCount } suppliers { totalCount } }',
  );
  expect([search.totalCount, suppliers.totalCount]).toEqual([0, 10]);
});

it.each(['Apollo', 'the Guild'] as const)('%s composes it with a subgraph that extends a row', async (composer) => {
  const { sdl } = (await world.data('{ _service { sdl } }'))._service;
  const comments = await startComments();
  comments.close();
  const payments = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])
    type Invoice @key(fields: "id") { id: ID! isPaid: Boolean }`;
  const subgraphs = [
    { name: 'ecm', url: world.url, sdl },
    { name: 'payments', url: world.url, sdl: payments },
    comments,
  ];
  expect(compose(composer, subgraphs)).toMatch(/type Invoice implements Node[^}]*vendor[^}]*isPaid/);
});

describe('writes', () => {
  const world = sharedWorld({ sandbox: { entries: 0 }, configure: withMoreTypes });

  it.each(['archive:6', 'works'])('creates a row in %s, and changes only what is named', async (parent) => {
    const { data } = await world.upload(
      'mutation ($parent: ID!, $file: Upload) { createInvoice(parent: $parent, file: $file, set: { vendor: "東京精機", due: "2026-03-31" }) { id due supplier { country } entry { ... on Document { files { size } } } } }',
      { parent },
      { file: new File(['four'], 'new.txt') },
    );
    expect(data.createInvoice).toMatchObject({
      due: '2026-03-31',
      supplier: { country: 'JP' },
      entry: { files: [{ size: 4 }] },
    });
    const update =
      'mutation ($id: ID!) { updateInvoice(id: $id, set: { due: null }, expect: { due: "2026-03-31" }) { vendor due } }';
    expect(await world.data(update, data.createInvoice)).toEqual({ updateInvoice: { vendor: '東京精機', due: null } });
    expect(await world.error(update, data.createInvoice)).toMatchObject({
      code: 'CONFLICT',
      currentRow: { due: null },
    });
  });

  it.each([
    ['invoice', 'archive:21', ['VENDOR', 'DUE']],
    ['invoice', JAMIO_INVOICE, ['VENDOR', 'TOTAL', 'DUE']],
    ['invoice', record(4), []],
    ['bill', JAMIO_INVOICE, ['KEYWORDS', 'OWNER']],
  ])('%s %s names the columns that a write can set', async (type, id, writableColumns) => {
    expect(await world.data(`{ row: ${type}(id: "${id}") { writableColumns } }`)).toEqual({ row: { writableColumns } });
    if (type !== 'invoice') return;
    for (const [column, value] of Object.entries({ vendor: 'Other', total: 7, due: '2031-01-01' })) {
      const update = 'mutation ($id: ID!, $set: InvoiceInput!) { updateInvoice(id: $id, set: $set) { id } }';
      const { errors } = await world.run(update, { id, set: { [column]: value } });
      expect([column, !errors]).toEqual([column, writableColumns.includes(column.toUpperCase())]);
    }
  });

  it('keeps every digit of a decimal', async () => {
    const { updateInvoice } = await world.data(
      `mutation { updateInvoice(id: "${JAMIO_INVOICE}", set: { total: 1234567890123456.789 }) { total } }`,
    );
    expect(updateInvoice.total).toBe('1234567890123456.789');
  });

  it('runs formulas, and takes back as `expect` what a row showed of its fields', async () => {
    const { bill } = await world.data('{ bill(id: "archive:20") { keywords item received net } }');
    const { updateBill } = await world.data(
      'mutation ($seen: BillInput) { updateBill(id: "archive:20", set: { net: "1", keywords: ["a", "b"] }, expect: $seen) { keywords entry { tax: field(name: "Tax") { value } amount: field(name: "Amount") { value } } } }',
      { seen: bill },
    );
    expect(updateBill.keywords).toEqual(['a', 'b']);
    const stale =
      'mutation ($seen: BillInput) { updateBill(id: "archive:20", set: { net: "2" }, expect: $seen) { id } }';
    expect((await world.error(stale, { seen: bill })).currentRow).toEqual({ ...bill, net: '1', keywords: ['a', 'b'] });
    expect(Number(updateBill.entry.amount.value)).toBe(Number(updateBill.entry.tax.value) + 1);
  });

  it.each([
    ['updateInvoice(id: "archive:22", set: { total: 1 })', 'NOT_FOUND'],
    ['updateInvoice(id: "archive:20", set: {})', 'BAD_USER_INPUT'],
    [`updateInvoice(id: "archive:20", set: { vendor: "${'x'.repeat(101)}" })`, 'BAD_USER_INPUT'],
    [`updateBill(id: "${JAMIO_INVOICE}", set: { item: "lost", keywords: [] })`, 'BAD_USER_INPUT'],
    ['createSupplier(parent: "archive:6", name: "a", set: {})', 'BAD_USER_INPUT'],
  ])('refuses mistake %#, and writes nothing', async (field, code) => {
    const calls = await world.callsDuring(async () =>
      expect(await world.error(`mutation { ${field} { id } }`)).toMatchObject({ code }),
    );
    expect([...calls.archive, ...calls.works].filter((call) => /^(PUT|PATCH)|Import/.test(call))).toEqual([]);
  });
});

const MANY = inject('isThorough') ? 100_000 : 1500;

it(`ten suggestions from ${MANY} rows take at most 10 Laserfiche calls`, { timeout: 300_000 }, async () => {
  const world = await smallWorld({
    skipsContract: true,
    configure: (_, sandbox) => addInvoices(sandbox, MANY, (index) => `Vendor ${Math.floor((index * 12) / MANY)}`),
  });
  await world.data('{ invoicesValues(column: VENDOR, first: 1) }');
  const { archive } = await world.callsDuring(async () => {
    const { invoicesValues } = await world.data('{ invoicesValues(column: VENDOR, startsWith: "ven") }');
    expect(new Set(invoicesValues).size).toBe(10);
  });
  expect(archive.length).toBeLessThanOrEqual(10);
});

const ROWS = 2000;

describe(`with ${ROWS} rows, in long runs of one vendor`, () => {
  const world = sharedWorld({
    sandbox: { entries: 0 },
    skipsContract: true,
    configure(config, sandbox) {
      config.limits = { scanRows: 500, maxGroups: 3 };
      addInvoices(sandbox, ROWS, (index) => `Vendor ${Math.floor((index * 12) / ROWS)}`);
      for (const name of ['Vendor 1', 'Vendor 2', 'Vendor 3', 'Vendor 4'])
        sandbox.jamio.store.addRecord('Fornitore', { name, fields: { Nome: name } });
    },
  });

  it('suggestions end when there are no more', async () => {
    expect(await world.data('{ invoicesValues(column: VENDOR, startsWith: "vendor 1") }')).toEqual({
      invoicesValues: ['Vendor 1', 'Vendor 10', 'Vendor 11'],
    });
  });

  it('a count and the ends need no scan', async () => {
    const query =
      '{ invoicesAggregate(where: { vendor: { startsWith: "Vendor" } }) { count min { total } max { total due } } }';
    expect(await world.data(query)).toEqual({
      invoicesAggregate: [{ count: ROWS, min: { total: '0.1' }, max: { total: '0.1', due: null } }],
    });
    expect((await callsOf(world, '{ invoicesAggregate { count } }')).archive.length).toBeLessThanOrEqual(4);
  });

  it('a sum past the scan limit is refused at once, with the size', async () => {
    const calls = await world.callsDuring(async () => {
      const error = await world.error(
        '{ invoicesAggregate(where: { vendor: { startsWith: "Vendor" } }) { sum { total } } }',
      );
      expect(error).toMatchObject({
        code: 'SCAN_LIMIT',
        message: expect.stringMatching(`read ${ROWS} rows .* may read 500. Narrow`),
      });
    });
    expect(calls.archive.filter((call) => call.endsWith('Results'))).toHaveLength(1);
    await expect.poll(() => world.sandbox.laserfiche.openSearches()).toBe(0);
  });

  it('too many groups are refused', async () => {
    const query =
      '{ invoicesAggregate(where: { not: { vendor: { startsWith: "Vendor" } } }, groupBy: [{ column: VENDOR }]) { count } }';
    expect(await world.error(query)).toMatchObject({
      code: 'TOO_LARGE',
      message: expect.stringContaining('limits.maxGroups'),
    });
  });

  it('a few rows with very long lists get a list each, which can be paged', async () => {
    const page = 'totalCount pageInfo { endCursor } nodes { id vendor }';
    const { nodes } = (
      await world.data(
        `{ suppliers(where: { name: { startsWith: "Vendor" } }) { nodes { id name invoices(first: 1) { ${page} } } } }`,
      )
    ).suppliers;
    expect(
      nodes.map(({ invoices }: any) => [Math.round(ROWS / invoices.totalCount), invoices.nodes[0].vendor]),
    ).toEqual(nodes.map(({ name }: any) => [12, name]));
    const { id, invoices } = nodes[0];
    const { supplier } = await world.data(
      `{ supplier(id: "${id}") { invoices(first: 1, after: "${invoices.pageInfo.endCursor}") { ${page} } } }`,
    );
    expect(supplier.invoices.nodes).toEqual([
      { vendor: nodes[0].name, id: expect.not.stringMatching(invoices.nodes[0].id) },
    ]);
  });
});

describe('text that a source treats in its own way', () => {
  const COUNTS =
    '{ suppliers(where: { country: { isBlank: true } }, orderBy: [{ column: NAME }]) { nodes { name invoices { totalCount } } } }';
  const withVendors = (vendors: string[], suppliers: string[], configure?: (config: any) => void) =>
    smallWorld({
      skipsContract: true,
      configure(config, sandbox) {
        addInvoices(sandbox, vendors.length, (index) => vendors[index]!);
        for (const name of suppliers) sandbox.jamio.store.addRecord('Fornitore', { name, fields: { Nome: name } });
        configure?.(config);
      },
    });
  const countsIn = async (world: World) =>
    (await world.data(COUNTS)).suppliers.nodes.map(({ invoices }: any) => invoices.totalCount);

  it('a relation has the rows that a filter has, where the collation ignores accents', async () => {
    const world = await withVendors(['Muller', 'Müller', 'Müller', 'Other'], ['Muller', 'Other']);
    expect(await countsIn(world)).toEqual([1, 1]);
    world.sandbox.laserfiche.intercept(({ call: { body } }: any) => {
      if (body?.searchCommand) body.searchCommand = body.searchCommand.replaceAll('Muller', 'M?ller');
    });
    expect(
      (await world.data('{ invoices(where: { vendor: { eq: "Muller" } }) { totalCount } }')).invoices.totalCount,
    ).toBe(3);
    expect(await countsIn(world)).toEqual([3, 1]);
  });

  it('keys that take a call each to read still share one search', async () => {
    const world = await smallWorld({
      configure(config, { jamio }) {
        withMoreTypes(config);
        config.catalogs.bills.relations = { noted: { catalog: 'invoices', on: { Keywords: 'Vendor' }, many: true } };
        for (const Note of ['a', 'b', 'Acme Supplies'])
          jamio.store.addRecord('Fattura', { name: 'New', fields: { Note: [Note] } });
      },
    });
    const query = '{ bills(filter: { name: { eq: "New" } }) { nodes { noted { totalCount } } } }';
    expect((await world.data(query)).bills.nodes.map(({ noted }: any) => noted.totalCount > 0)).toEqual([
      false,
      false,
      true,
    ]);
    expect((await callsOf(world, query)).archive).toHaveLength(2);
  });

  it('a long list of keys is split', async () => {
    const names = Array.from({ length: 12 }, (_, index) => `A vendor with a long name ${index}`);
    const world = await withVendors(names, names, (config) => (config.sources.archive.maxSearchLength = 300));
    expect(await countsIn(world)).toEqual(names.map(() => 1));
    expect((await callsOf(world, COUNTS)).archive).toHaveLength(2);
  });

  it('a value with a wildcard in it hides no other from the suggestions', async () => {
    const world = await withVendors([...Array(150).fill('Q*1'), 'Qx1', ...Array(150).fill('Q*1'), 'Q2'], []);
    expect(await world.data('{ invoicesValues(column: VENDOR, startsWith: "Q") }')).toEqual({
      invoicesValues: ['Q*1', 'Q2', 'Qx1'],
    });
  });

  it('where it might, and the rows are too many to read, they are refused', async () => {
    const world = await withVendors(Array(300).fill('Q*1'), [], (config) => (config.limits.scanRows = 200));
    const error = await world.error('{ invoicesValues(column: VENDOR, startsWith: "Q") }');
    expect(error).toMatchObject({ code: 'SCAN_LIMIT', message: expect.stringContaining('read 300 rows') });
  });
});
