import { describe, expect, it } from 'vitest';
import { SAMPLE_IDS } from '../../src/index.js';
import { DEMO, GUEST, sharedWorld, startWorld } from '../harness.js';
import { record, REPOSITORY } from './samples.js';

const world = sharedWorld();
const entry = async (id: string, selection: string) =>
  (await world.data(`query ($id: ID!) { entry(id: $id) { ${selection} } }`, { id })).entry;

describe('sources', () => {
  it('lists capabilities and roots', async () => {
    const { sources } = await world.data('{ sources { id kind capabilities root { id path parent { id } } } }');
    expect(sources).toEqual([
      {
        id: 'archive',
        kind: 'LASERFICHE',
        capabilities: expect.arrayContaining(['FOLDERS', 'PAGES', 'PASSWORD_SIGN_IN']),
        root: { id: 'archive:1', path: '\\', parent: null },
      },
      { id: 'works', kind: 'JAMIO', capabilities: ['EVENTS', 'PASSWORD_SIGN_IN'], root: null },
    ]);
  });

  it('keeps several sources of one kind, and their credentials, apart', async () => {
    const twice = await startWorld({ configure: (config) => (config.sources['archive-2'] = config.sources.archive) });
    const headers = { 'x-auth-archive': GUEST['x-auth-archive']!, 'x-auth-archive-2': DEMO['x-auth-archive']! };
    const query =
      '{ search(sources: ["archive", "archive-2"], filter: { name: { eq: "Salaries 2024" } }) { nodes { id } } }';
    expect((await twice.data(query, {}, headers)).search.nodes).toEqual([{ id: 'archive-2:32' }]);
  });
});

describe('a Laserfiche entry', () => {
  it('has its properties, file, pages, tags and links', async () => {
    const selection = `__typename name path createdAt createdBy parent { name } template { id } tags links { label entry { name } }
      ... on Document { pageCount isCheckedOut files { id name mediaType } pages(from: 2) { number text } }`;
    expect(await entry('archive:20', selection)).toEqual({
      __typename: 'Document',
      name: 'INV-0001 Acme Supplies',
      path: '\\Invoices\\INV-0001 Acme Supplies',
      createdAt: '2024-03-04T09:30:00.000Z',
      createdBy: 'demo',
      parent: { name: 'Invoices' },
      template: { id: 'archive:Invoice' },
      tags: ['Reviewed', 'Urgent'],
      links: [{ label: 'Attachment', entry: { name: 'notes' } }],
      pageCount: 2,
      isCheckedOut: false,
      files: [{ id: 'archive:20/file', name: 'INV-0001 Acme Supplies.pdf', mediaType: 'application/pdf' }],
      pages: [{ number: 2, text: 'Terms and conditions of sale.' }],
    });
  });

  it.each([
    [20, 'amount', { name: 'Amount', type: 'DECIMAL', value: '1250.5', values: ['1250.5'] }],
    [20, 'Due Date', { name: 'Due Date', type: 'DATE', value: '2024-04-03', values: ['2024-04-03'] }],
    [20, 'Received', expect.objectContaining({ type: 'DATE_TIME', value: '2024-03-04T09:15:00.000Z' })],
    [20, 'Keywords', { name: 'Keywords', type: 'TEXT', value: 'office', values: ['office', 'PO-0042'] }],
    [30, 'Barcode', expect.objectContaining({ type: 'INTEGER', value: 3_000_000_001 })],
    [30, 'Pickup Time', expect.objectContaining({ type: 'TIME', value: '14:30:00' })],
    [21, 'Vendor', { name: 'Vendor', type: 'TEXT', value: null, values: [] }],
    [21, 'Notes', null],
    [21, 'No such field', null],
  ])('%s has the field %s alike when read, looked up and listed', async (id, name, expected) => {
    const field = 'field(name: $name) { name type value values }';
    const run = async (root: string) => (await world.data(`query ($name: String!) { found: ${root} }`, { name })).found;
    expect((await run(`entry(id: "archive:${id}") { path ${field} }`)).field).toEqual(expected);
    expect((await run(`entries(ids: ["archive:${id}", "archive:1"]) { ${field} }`))[0].field).toEqual(expected);
    expect(
      (await run(`search(filter: { laserfiche: { id: { eq: ${id} } } }) { nodes { ${field} } }`)).nodes[0].field,
    ).toEqual(expected);
  });

  it("reads zone-less date-times in the source's zone", async () => {
    const west = await startWorld({ configure: (config) => (config.sources.archive.timeZone = 'America/Los_Angeles') });
    expect(
      (await west.data('{ entry(id: "archive:20") { field(name: "Received") { value } } }')).entry.field.value,
    ).toBe('2024-03-04T17:15:00.000Z');
  });

  it('follows a shortcut', async () => {
    expect(await entry('archive:29', '... on Shortcut { target { id } }')).toEqual({ target: { id: 'archive:20' } });
  });

  it.each([
    ['\\Q3 "old"\\Bracket A*B', { id: 'archive:30' }],
    ['/Records/Ledgers/', { id: 'archive:9' }],
    ['\\Correspondence\\relazione più 日本', { id: 'archive:27' }],
    ['\\', { id: 'archive:1' }],
    ['\\Nowhere&fallbackToClosestAncestor=true', null],
  ])('is found by the path %s', async (path, expected) => {
    const { entryByPath } = await world.data(
      'query ($path: String!) { entryByPath(source: "archive", path: $path) { id } }',
      { path },
    );
    expect(entryByPath).toEqual(expected);
  });

  it('has a path in search results, which come without one', async () => {
    const { entries } = await world.data('{ entries(ids: ["archive:35", "archive:29", "archive:1"]) { path } }');
    expect(entries.map(({ path }: any) => path)).toEqual([
      '\\Records\\Ledgers\\Ledger 2012',
      '\\Latest Acme invoice',
      '\\',
    ]);
  });

  it('has its file even where a listing ignores $select', async () => {
    const own = await startWorld();
    own.sandbox.laserfiche.intercept(({ call }) =>
      call.path.includes('/Children')
        ? { status: 200, json: { value: [{ id: 26, name: 'notes', entryType: 'Document', parentId: 4 }] } }
        : undefined,
    );
    const { entry } = await own.data(
      '{ entry(id: "archive:4") { ... on Folder { children { nodes { field(name: "Notes") { value } ... on Document { files { name } } } } } } }',
    );
    expect(entry.children.nodes).toEqual([{ field: null, files: [{ name: 'notes.txt' }] }]);
  });
});

describe('a Jamio entry', () => {
  it('has typed fields, undeclared ones included, and its attachments', async () => {
    const found = await entry(
      record(1),
      '__typename name path tags createdAt modifiedAt template { name } fields { name type values } ... on Document { pages { number } files { name mediaType } }',
    );
    expect(found).toMatchObject({
      __typename: 'Document',
      name: 'FT-0001',
      path: null,
      tags: [],
      pages: [],
      createdAt: '2024-03-05T09:15:30.000Z',
      modifiedAt: '2024-03-05T09:15:30.4524544Z',
      template: { name: 'Fattura' },
      files: [{ name: 'fattura.pdf', mediaType: 'application/pdf' }],
    });
    expect(found.fields).toEqual([
      { name: 'Fornitore', type: 'TEXT', values: ['Caffè Milano S.r.l.'] },
      { name: 'Importo', type: 'DECIMAL', values: ['1830.75'] },
      { name: 'Scadenza', type: 'DATE', values: ['2024-04-30'] },
      { name: 'Pagata', type: 'BOOLEAN', values: [false] },
      { name: 'Creata', type: 'DATE_TIME', values: ['2024-03-05T09:15:30.000Z'] },
      {
        name: 'Responsabile',
        type: 'REFERENCE',
        values: [{ id: expect.stringContaining('/Identity/'), name: 'Mario Rossi' }],
      },
      { name: 'Note', type: 'TEXT', values: ['Consegna parziale', 'Sollecito inviato'] },
      { name: 'Protocollo', type: 'DECIMAL', values: ['1'] },
    ]);
  });

  it('follows references', async () => {
    const { field } = await entry(
      record(1),
      'field(name: "Responsabile") { references { name ... on Resource { resourceType } } }',
    );
    expect(field.references).toEqual([{ name: 'Mario Rossi', resourceType: 'Identity' }]);
  });

  it('reads from the record what its catalog row lacks', async () => {
    const { search } = await world.data(
      '{ search(filter: { name: { eq: "FT-0001" } }) { nodes { createdBy field(name: "Note") { values } } } }',
    );
    expect(search.nodes).toEqual([
      { createdBy: 'Dana Demo', field: { values: ['Consegna parziale', 'Sollecito inviato'] } },
    ]);
  });

  it('is a Resource when it is no record', async () => {
    const id = `works:/${REPOSITORY}/Notification/${SAMPLE_IDS.jamio.notification}`;
    expect(await entry(id, '__typename field(name: "Unread") { value }')).toEqual({
      __typename: 'Resource',
      field: { value: true },
    });
  });

  it('names a field whose declared type is wrong', async () => {
    const wrong = await startWorld({
      configure: (config) => (config.sources.works.templates.Fattura.fields.Fornitore = 'integer'),
    });
    expect(await wrong.error(`{ entry(id: "${record(1)}") { field(name: "Fornitore") { value } } }`)).toMatchObject({
      code: 'SOURCE_ERROR',
      message: expect.stringContaining('"Fornitore", which is no INTEGER'),
    });
  });
});

describe('ids', () => {
  it('keep their order, and one that fails leaves the others intact', async () => {
    const ids = ['archive:26', 'archive:999999', record(1), 'archive:32', 'nowhere:1', 'archive:20', record(9)];
    const { data, errors } = await world.run('query ($ids: [ID!]!) { entries(ids: $ids) { id } }', { ids }, GUEST);
    expect(data.entries.map((found: any) => found?.id ?? null)).toEqual([
      'archive:26',
      null,
      record(1),
      null,
      null,
      'archive:20',
      null,
    ]);
    expect(errors.map(({ path, extensions }: any) => [path, extensions.code])).toEqual([
      [['entries', 3], 'FORBIDDEN'],
      [['entries', 4], 'BAD_USER_INPUT'],
    ]);
  });

  it.each([
    ...[
      '',
      '42',
      'archive',
      'archive:',
      'archiv:1',
      'archive:0',
      'archive:01',
      'archive:1.5',
      'archive:99999999999',
      'archive:1/Fields',
      'archive:1} | {LF:ID=2',
      'archive:1\n',
    ],
    ...[
      'works:1',
      `works:/${REPOSITORY}/Data/Catalog`,
      `works:/${REPOSITORY}/Data/New`,
      'works:/0/Session/1',
      'works:/Data/Identity/1',
      'works:/0/Data/..',
      'works:/0/Data/1?x=1',
      'works:/0/Data/1/Attachment/2',
    ],
  ])('%j is refused before any call', async (id) => {
    const calls = await world.callsDuring(async () => {
      expect(await world.error('query ($id: ID!) { entry(id: $id) { id } }', { id })).toMatchObject({
        code: 'BAD_USER_INPUT',
      });
    });
    expect(calls).toEqual({ archive: [], works: [] });
  });
});

describe('templates', () => {
  it('come from both sources, with their definitions', async () => {
    const { templates, template, missing } =
      await world.data(`{ templates { id } missing: template(id: "archive:Nope") { id }
      template(id: "archive:invoice") { id description fields { name type isRequired isMultiValue maxLength choices formula } } }`);
    expect(templates.map(({ id }: any) => id)).toEqual([
      'archive:Invoice',
      'archive:Contract',
      'archive:Letter',
      'archive:Shipment',
      'works:Fattura',
      'works:Fornitore',
    ]);
    expect(missing).toBeNull();
    expect(template).toMatchObject({ id: 'archive:Invoice', description: 'A bill from a supplier.' });
    expect(template.fields).toEqual(
      expect.arrayContaining([
        {
          name: 'Vendor',
          type: 'TEXT',
          isRequired: false,
          isMultiValue: false,
          maxLength: 100,
          choices: null,
          formula: null,
        },
        expect.objectContaining({ name: 'Amount', formula: '=SUM(FIELD("Net", "Tax"))' }),
        expect.objectContaining({ name: 'Status', choices: ['Received', 'Approved', 'Paid', 'Disputed'] }),
      ]),
    );
  });

  it('are whole when they take more than one page', async () => {
    const names = Array.from({ length: 130 }, (_, index) => `Wide ${index}`);
    const wide = await startWorld({
      configure(_, { laserfiche: { store } }) {
        for (const name of names) store.defineField(name, 'String');
        store.defineTemplate('Wide', names);
        store.addDocument({ id: 9000, name: 'Wide', template: 'Wide' });
      },
    });
    const { entry } = await wide.data('{ entry(id: "archive:9000") { fields { name } template { fields { name } } } }');
    expect([entry.fields, entry.template.fields].map((fields) => fields.map(({ name }: any) => name))).toEqual([
      names,
      names,
    ]);
  });
});

describe('catalogs', () => {
  const rows = async (id: string, args = 'first: 50', client: Pick<typeof world, 'data'> = world) =>
    (
      await client.data(
        `{ catalog(id: "${id}") { rows(${args}) { totalCount nodes { values entry { id source { kind } } } } } }`,
      )
    ).catalog.rows;

  it('merge templates of both sources into one order', async () => {
    const { nodes, totalCount } = await rows(
      'invoices',
      'filter: { fields: [{ name: "Total", gt: 1000 }] }, orderBy: [{ field: "Total", direction: DESC }], first: 10',
    );
    const { laserfiche, jamio } = world.sandbox;
    const totals = [
      ...laserfiche.store
        .entries()
        .flatMap(({ template, fields }) => (template === 'Invoice' ? Number(fields.Amount?.[0]) : [])),
      ...[...jamio.store.records.values()].map(({ fields }) => Number(fields.Importo)),
    ].filter((total) => total > 1000);
    expect(totalCount).toBe(totals.length);
    expect(nodes.map(({ values }: any) => Number(values.Total))).toEqual(totals.sort((a, b) => b - a).slice(0, 10));
    expect(new Set(nodes.map(({ entry }: any) => entry.source.kind))).toEqual(new Set(['LASERFICHE', 'JAMIO']));
  });

  it('list a saved search', async () => {
    expect((await rows('held-records')).nodes).toMatchObject([
      { values: { Vendor: 'Borealis Freight' }, entry: { id: 'archive:33' } },
    ]);
  });

  it('list a resource type', async () => {
    const { nodes } = await rows(
      'notifications',
      'filter: { fields: [{ name: "From", refersTo: "works:/0/Identity/0" }] }, orderBy: [{ field: "ReceivedDate" }]',
    );
    expect(nodes).toContainEqual({
      values: {
        Subject: 'Fattura da approvare',
        From: { id: 'works:/0/Identity/0', name: 'System' },
        ReceivedDate: '2024-03-05T09:15:30.000Z',
        Unread: true,
      },
      entry: expect.anything(),
    });
    expect(new Set(nodes.map(({ values }: any) => values.From.name))).toEqual(new Set(['System']));
  });

  it('give a column its own type, list an entry once, and leave a missing column blank', async () => {
    const own = await startWorld({
      configure(config) {
        const columns = { Received: 'date', Quantity: 'decimal', Vendor: 'text' };
        const from = [
          { source: 'archive', syntax: '{LF:ID=20}', columns: { Vendor: null } },
          { source: 'archive', syntax: '{LF:ID=20} | {LF:ID=33}' },
        ];
        config.catalogs.mixed = { columns, from };
      },
    });
    expect((await rows('mixed', 'first: 5', own)).nodes.map(({ values }: any) => values)).toEqual([
      { Received: '2024-03-04', Quantity: '40', Vendor: null },
      { Received: null, Quantity: null, Vendor: 'Borealis Freight' },
    ]);
    expect(
      (
        await rows(
          'mixed',
          'filter: { fields: [{ name: "Received", eq: "2024-03-04" }, { name: "Quantity", lt: 2.5 }] }',
          own,
        )
      ).totalCount,
    ).toBe(1);
  });

  it.each([
    [{ template: 'Invoce' }, 'template "Invoce"'],
    [{ template: 'Invoice', columns: { Vendor: 'Vendr' } }, 'Nearest: "Vendor"'],
  ])('refuse a part that names what the source lacks: %j', async (part, message) => {
    const own = await startWorld({
      configure: (config) =>
        (config.catalogs.bad = { columns: { Vendor: 'text' }, from: [{ source: 'archive', ...part }] }),
    });
    expect(await own.error('{ catalog(id: "bad") { rows { totalCount } } }')).toMatchObject({
      code: 'SOURCE_ERROR',
      message: expect.stringContaining(message),
    });
  });
});
