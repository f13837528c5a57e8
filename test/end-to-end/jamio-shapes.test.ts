import { describe, expect, it, onTestFinished } from 'vitest';
import type { JamioDeviations, JamioStore } from '../../src/sandbox/index.js';
import { sharedWorld, type World } from '../harness.js';

const UPDATE =
  'mutation ($id: ID!, $fields: [FieldInput!]) { updateEntry(id: $id, input: { fields: $fields }) { id } }';
const CREATE = `mutation ($fields: [FieldInput!]) {
  createDocument(input: { parent: "works", template: "Order", name: "New", fields: $fields }) { id } }`;

const DECLARED = {
  Colours: { type: 'text', multiValue: true },
  Count: 'integer',
  At: 'time',
  Due: 'date',
  City: 'text',
  Customer: 'reference',
  Scan: 'reference',
  Number: 'text',
  Description: 'text',
  Made: 'dateTime',
  Protocol: 'text',
  Author: 'reference',
};

function configure({ sources: { works }, catalogs }: any, { jamio: { store } }: { jamio: { store: JamioStore } }) {
  const order = store.defineModel(
    'Order',
    {
      Colours: { type: 'String', list: true },
      Count: 'Decimal',
      At: 'String',
      Due: 'DateTime',
      City: 'String',
      Customer: 'Reference',
      Scan: 'Reference',
    },
    {
      columns: {
        Number: 'Number',
        Description: 'Description',
        Made: 'Created.Date',
        Protocol: 'Number',
        Author: 'Created.IdentityReference',
      },
    },
  );
  works.templates = { Order: { model: order.url, catalog: order.catalogUrl, fields: DECLARED, createdAt: 'Made' } };
  const task = store.defineModel(
    'Approval',
    { Step: 'String' },
    { baseType: 'HumanTask', columns: { Made: 'Created.Date' } },
  );
  store.addRecord('Approval', { name: 'Old', created: '2024-01-01T10:00:00Z', fields: { Step: 'first' } });
  store.addRecord('Approval', { name: 'Recent', created: '2026-01-01T10:00:00Z', fields: { Step: 'second' } });
  const tasks = { source: 'works', resourceType: 'HumanTask', catalog: task.catalogUrl };
  Object.assign(catalogs, {
    orders: { columns: { Count: 'integer', City: 'text' }, from: [{ source: 'works', template: 'Order' }] },
    tasks: { columns: { Step: 'text' }, from: [tasks] },
    'dated-tasks': { columns: { Step: 'text' }, from: [{ ...tasks, createdAt: 'Made' }] },
  });
}

/** A world whose tests each start with no orders and no deviations. */
function ordersWorld(change: (config: any) => void = () => undefined) {
  const world: World = sharedWorld({
    sandbox: { empty: true },
    configure(config, sandbox) {
      configure(config, sandbox);
      change(config);
    },
  });
  const start = (deviations: JamioDeviations = {}) => {
    const { store, settings } = world.sandbox.jamio;
    settings.deviations = deviations;
    for (const { id, model } of store.records.values()) if (model.name === 'Order') store.records.delete(id);
    const add = (name: string, fields = {}, rest = {}) => {
      const record = store.addRecord('Order', { name, fields, ...rest });
      return { record, id: `works:/${world.config.sources.works.repository}/Data/${record.id}` };
    };
    return { store, add };
  };
  const names = async (filter: object, orderBy: object[] = [{ by: 'NAME' }]) => {
    const query = `query ($filter: EntryFilter, $orderBy: [EntryOrder!]) {
      search(sources: ["works"], filter: $filter, orderBy: $orderBy) { nodes { name } } }`;
    return (await world.data(query, { filter, orderBy })).search.nodes.map(({ name }: any) => name);
  };
  /** What the one order shows in a list, once it is known to show the same by id. */
  const shown = async (id: string, selection: string) => {
    const { search } = await world.data(`{ search(sources: ["works"]) { nodes { id ${selection} } } }`);
    const { entry } = await world.data(`{ entry(id: "${id}") { id ${selection} } }`);
    expect(entry).toEqual(search.nodes.find((node: any) => node.id === id));
    return entry;
  };
  return { world, start, names, shown };
}

const { world, start, names, shown } = ordersWorld();

describe.each<JamioDeviations>([
  {},
  { listForm: 'values' },
  { listForm: 'nestedValues' },
  { listForm: 'bare' },
  { nullEmptyLists: true },
  { nullEmptyLists: true, omitsNulls: true },
])('on a server with %o', (deviations) => {
  it('a list is read, filtered and written', async () => {
    const { add, store } = start(deviations);
    const [full, empty] = [add('full', { Colours: ['red', 'blue'] }), add('empty')];
    expect((await shown(full.id, 'field(name: "Colours") { values }')).field.values).toEqual(['red', 'blue']);
    expect(await names({ fields: [{ name: 'Colours', eq: 'blue' }] })).toEqual(['full']);
    expect(await names({ fields: [{ name: 'Colours', isBlank: true }] })).toEqual(['empty']);

    const fields = [
      { name: 'Colours', value: 'green' },
      { name: 'City', value: 'Bari' },
    ];
    await world.data(UPDATE, { id: empty.id, fields });
    await world.data(UPDATE, { id: full.id, fields: [{ name: 'Colours', values: [] }] });
    const created = store.record((await world.data(CREATE, { fields })).createDocument.id.slice(-32));
    expect([empty.record, full.record, created].map(({ fields }) => fields.Colours)).toEqual([
      ['green'],
      null,
      ['green'],
    ]);
  });

  it('a column that is no field has one value by id and in a list, and is written in place or not at all', async () => {
    const { add } = start(deviations);
    add('twin', {}, { properties: { Number: '1' } });
    const properties = { Number: '2024/7', Description: 'Old' };
    const { id, record } = add('twin', {}, { properties, created: '2024-03-05T10:15:30.4524544+01:00' });
    const entry = await shown(
      id,
      'createdAt fields(names: ["Number", "Description", "Made", "Protocol", "Author"]) { value }',
    );
    expect([entry.createdAt, ...entry.fields.map(({ value }: any) => value.name ?? value)]).toEqual([
      '2024-03-05T09:15:30.000Z',
      '2024/7',
      'Old',
      '2024-03-05T09:15:30.000Z',
      '2024/7',
      'Dana Demo',
    ]);
    await shown(id, 'fields { name values }');

    await world.data(UPDATE, { id, fields: [{ name: 'Description', value: 'New' }] });
    for (const field of [
      { name: 'Number', value: '9' },
      { name: 'Number', values: [] },
      { name: 'Protocol', value: '9' },
      { name: 'Protocol', values: [] },
      { name: 'Made', value: '2020-01-01T00:00:00Z' },
    ]) {
      expect(await world.error(UPDATE, { id, fields: [field] })).toMatchObject({
        code: 'UNSUPPORTED',
        message: expect.stringContaining(field.name),
      });
    }
    await world.data(
      `mutation { setTemplate(id: "${id}", template: "Order", fields: [{ name: "Description", value: "New" }]) { id } }`,
    );
    expect(record.properties).toEqual({ Number: '2024/7', Description: 'New' });
  });
});

it('fails only the column that no row can be found for', async () => {
  const { id } = start().add('a', { City: 'Bari' });
  const stop = world.sandbox.jamio.intercept(({ call }) =>
    call.path.endsWith('Catalog') ? { status: 200, json: { ItemList: [], TotalCount: 0 } } : undefined,
  );
  const { data, errors } = await world
    .run(`{ entry(id: "${id}") { fields(names: ["Protocol", "City"]) { value } } }`)
    .finally(stop);
  expect(data.entry.fields).toEqual([{ value: null }, { value: 'Bari' }]);
  expect(errors).toMatchObject([{ message: expect.stringContaining('"Protocol"') }]);
});

describe('a reference', () => {
  it.each([
    ['Data', 133],
    ['HumanTask', 701],
    ['Document', 502],
    ['Aggregation', 500],
    ['OrganizationalUnit', 109],
    ['Identity', 115],
  ])('to %s is sent with the type %i, even when it dangles', async (type, Type) => {
    const { id, record } = start().add('a');
    const value = `works:/${world.config.sources.works.repository}/${type}/${'A'.repeat(32)}`;
    await world.data(UPDATE, { id, fields: [{ name: 'Customer', value }] });
    expect(record.fields.Customer).toMatchObject({ Type });
  });

  it('that has fields of its own is kept or cleared, but not repointed', async () => {
    const { add, store } = start();
    const Customer = { ...store.identity('demo'), Fields: { Town: 'Bari' } };
    const { id, record } = add('a', { Customer });
    const pointAt = (user: string) => ({
      id,
      fields: [{ name: 'Customer', value: `works:${store.identity(user).Url}` }],
    });
    expect(await world.error(UPDATE, pointAt('guest'))).toMatchObject({ code: 'UNSUPPORTED' });
    await world.data(UPDATE, pointAt('demo'));
    expect(record.fields.Customer).toEqual(Customer);
    await world.data(UPDATE, { id, fields: [{ name: 'Customer', values: [] }] });
    expect(record.fields.Customer).toBeNull();
  });

  it.each([false, true])('to an attachment is read, downloaded and written back (short URLs: %s)', async (isShort) => {
    const files = ['one', 'two'].map((content) => ({ name: `${content}.txt`, content }));
    const { id, record } = start({ shortAttachmentUrls: isShort }).add('a', {}, { files });
    const owner = id.slice('works:'.length, isShort ? id.indexOf('/Data') : undefined);
    const [one, two] = record.attachments.map((file) => ({
      Name: file.fileName,
      Url: `${owner}/Attachment/${file.id}`,
      Type: 159,
    }));
    record.fields.Scan = one!;

    const entry = await shown(
      id,
      'field(name: "Scan") { value references { id } files { id name } } ... on Document { files { id name } }',
    );
    expect(entry.field).toEqual({ value: entry.files[0], references: [null], files: [entry.files[0]] });
    const { entry: linked } = await world.data(`{ entry(id: "${id}") { field(name: "Scan") { files { url } } } }`);
    expect(await (await fetch(linked.field.files[0].url)).text()).toBe('one');

    await world.data(UPDATE, { id, fields: [{ name: 'Scan', value: entry.field.value }] });
    expect(record.fields.Scan).toEqual(one);
    await world.data(UPDATE, { id, fields: [{ name: 'Scan', value: entry.files[1].id }] });
    expect(record.fields.Scan).toEqual(two);
    const missing = [{ name: 'Scan', value: `${id}/Attachment/${'A'.repeat(32)}` }];
    expect(await world.error(UPDATE, { id, fields: missing })).toMatchObject({ code: 'BAD_USER_INPUT' });
  });
});

it('takes the word of a server that answers writes with values', async () => {
  const { add, store } = start({ answersWithValues: true });
  const { id, record } = add('frozen', {}, { frozen: true, files: [{ name: 'a.txt', content: 'a' }] });
  const DELETE = 'mutation ($id: ID!) { deleteEntry(id: $id) { status } }';
  expect(await world.error(DELETE, { id })).toMatchObject({ code: 'CONFLICT' });
  expect(
    await world.error(`mutation { removeFile(id: "${id}/Attachment/${record.attachments[0]!.id}") { id } }`),
  ).toMatchObject({ code: 'CONFLICT' });
  const { createDocument } = await world.data(CREATE);
  expect((await world.data(DELETE, createDocument)).deleteEntry.status).toBe('COMPLETED');
  expect(store.records.has(createDocument.id.slice(-32))).toBe(false);
});

describe('a catalog of tasks', () => {
  const rows = (catalog: string) => `{ catalog(id: "${catalog}") {
    rows(filter: { createdAt: { gt: "2025-01-01T00:00:00Z" } }) { nodes { values entry { createdAt } } } } }`;

  it("has the site's own columns, and the times of its records", async () => {
    const { catalog } = await world.data(
      '{ catalog(id: "tasks") { rows(filter: { fields: [{ name: "Step", eq: "first" }] }) { nodes { values entry { createdAt createdBy } } } } }',
    );
    expect(catalog.rows.nodes).toEqual([
      { values: { Step: 'first' }, entry: { createdAt: '2024-01-01T10:00:00.000Z', createdBy: 'Dana Demo' } },
    ]);
  });

  it('is filtered by createdAt where a column is named for it, and says so where none is', async () => {
    expect(await world.error(rows('tasks'))).toMatchObject({ code: 'UNSUPPORTED' });
    expect((await world.data(rows('dated-tasks'))).catalog.rows.nodes).toEqual([
      { values: { Step: 'second' }, entry: { createdAt: '2026-01-01T10:00:00.000Z' } },
    ]);
  });
});

describe('one bad cell', () => {
  it('fails alone, survives a merge, and can be repaired', async () => {
    const { id, record } = start().add('a', { Count: 1.5, At: '2:05:00 PM', City: 'Bari' });
    const read = () =>
      world.run('{ search(sources: ["works"]) { nodes { fields(names: ["Count", "At"]) { value values } } } }');
    const { data, errors } = await read();
    expect(data.search.nodes).toEqual([
      {
        fields: [
          { value: null, values: [] },
          { value: '14:05:00', values: ['14:05:00'] },
        ],
      },
    ]);
    expect(errors.map(({ path, extensions }: any) => [...path.slice(-2), extensions.code])).toEqual([
      [0, 'value', 'SOURCE_ERROR'],
      [0, 'values', 'SOURCE_ERROR'],
    ]);

    await world.data(UPDATE, { id, fields: [{ name: 'City', value: 'Rome' }] });
    expect(record.fields).toMatchObject({ Count: '1.5', At: '2:05:00 PM' });
    await world.data(UPDATE, { id, fields: [{ name: 'Count', value: 2 }] });
    expect((await read()).errors).toBeUndefined();
  });

  it.each([1.5, true])('that holds %s loses no row of a list that Jamio sorts by it', async (bad) => {
    const { add } = start();
    for (const Count of [0, 1, 2, 3, 4, 5]) add(`n${Count}`, { Count });
    add('bad', { Count: 1.5 });
    // Whatever the cell shows, the server has it in mid-list.
    const stop = world.sandbox.jamio.intercept(async ({ handle }) => {
      const reply: any = await handle();
      for (const { Name, Fields } of reply.json.ItemList ?? []) if (Name === 'bad') Fields.Count = bad;
      return reply;
    });
    onTestFinished(stop);
    const seen = [];
    for (let after = null, hasMore = true; hasMore;) {
      const { search } = await world.data(
        `query ($after: String) { search(sources: ["works"], orderBy: { field: "Count" }, first: 1, after: $after) { nodes { name } pageInfo { endCursor hasNextPage } } }`,
        { after },
      );
      seen.push(...search.nodes.map(({ name }: any) => name));
      ({ endCursor: after, hasNextPage: hasMore } = search.pageInfo);
    }
    expect(seen.join(' ')).toBe(bad === true ? 'n0 n1 n2 n3 n4 n5 bad' : 'n0 n1 bad n2 n3 n4 n5');
  });

  it('is not taken for a blank', async () => {
    const { add } = start();
    const { id } = add('bad', { Count: 1.5, At: 'noon' });
    add('one', { Count: 1 });
    add('two', { Count: 2 });
    expect(await names({}, [{ field: 'Count' }])).toEqual(['one', 'bad', 'two']);
    expect(await names({ fields: [{ name: 'At', isBlank: false }] })).toEqual(['bad']);
    await expect(names({ fields: [{ name: 'At', gt: '10:00:00' }] })).rejects.toThrow();
    const { data, errors } = await world.run(`{
      catalog(id: "orders") { rows { nodes { values } } }
      entry(id: "${id}") { evaluate(formula: "=FIELD(\\"At\\")") render(pattern: "%(At)") } }`);
    expect(data.catalog.rows.nodes.map(({ values }: any) => values.Count)).toEqual([null, 1, 2]);
    expect(data.entry).toEqual({ evaluate: null, render: null });
    expect(new Set(errors.map(({ path }: any) => path.at(-1)))).toEqual(new Set(['evaluate', 'render', 'values']));
  });
});

it('asks Jamio for each spelling of a text', async () => {
  const { add } = start();
  for (const City of ['Cafe\u0301', 'Café', 'Cafe', 'HAUPTSTRASSE']) add(City, { City });
  expect((await names({ name: { endsWith: 'fé' } })).sort()).toEqual(['Cafe\u0301', 'Café']);
  expect(await names({ not: { fields: [{ name: 'City', eq: 'café' }] } })).toEqual(['Cafe', 'HAUPTSTRASSE']);
  expect(await names({ fields: [{ name: 'City', contains: 'straße' }] })).toEqual(['HAUPTSTRASSE']);
});

describe('a source that has no timeZone, and leaves text to the gateway', () => {
  const { world, start, names, shown } = ordersWorld(({ sources: { works } }) => {
    delete works.timeZone;
    works.evaluateInGateway = ['text'];
  });

  it('is warned of', async () => {
    await expect.poll(() => world.logs.filter((line) => line.includes('has no timeZone'))).toHaveLength(1);
  });

  it('filters dates as it shows them, and stores the day that it is given', async () => {
    const { add } = start();
    const dues = ['2024-04-29T23:30', '2024-04-30', '2024-04-30T00:30', '2024-05-01'];
    const orders = dues.map((Due, index) => add(String(index), { Due }));
    expect((await shown(orders[2]!.id, 'field(name: "Due") { value }')).field.value).toBe('2024-04-30');
    for (const [operator, found] of Object.entries({ eq: '12', gt: '3', gte: '123', lt: '0', lte: '012' })) {
      const filter = { fields: [{ name: 'Due', [operator]: '2024-04-30' }] };
      expect((await names(filter)).join('')).toBe(found);
      expect(await names({ not: filter })).toEqual([...'0123'].filter((name) => !found.includes(name)));
    }
    await world.data(UPDATE, { id: orders[0]!.id, fields: [{ name: 'Due', value: '2024-07-01' }] });
    expect(orders[0]!.record.fields.Due).toBe('2024-06-30T22:00:00.0000000Z');
  });

  it.each([
    ['Cafe\u0301', 'Café'],
    ['İzmir', 'izmir'],
    ['Hauptstraße', 'HAUPTSTRASSE'],
  ])('finds %s by %s', async (name, text) => {
    start().add(name);
    for (const operator of ['eq', 'contains', 'startsWith', 'endsWith']) {
      expect(await names({ name: { [operator]: text } })).toEqual([name]);
    }
  });
});
