import { describe, expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';
import { record } from './samples.js';

const UPDATE =
  'mutation ($id: ID!, $fields: [FieldInput!]) { updateEntry(id: $id, input: { fields: $fields }) { id } }';
const inputsOf = (values: object) => Object.entries(values).map(([name, value]) => ({ name, values: [value].flat() }));

describe.each(['v2', 'v1'])('a form on %s', (api) => {
  const world = sharedWorld({
    sandbox: { entries: 0 },
    configure(config, { users, laserfiche: { store } }) {
      if (api === 'v1') Object.assign(config.sources.archive, { api, enable: [] });
      config.sources.archive.serviceAccount = users.service;
      config.clients = { reader: { key: 'reader-key', sources: ['archive'], readOnly: true } };
      config.sources.works.templates.Fattura.fields.Importo = {
        type: 'decimal',
        label: 'Total',
        description: 'With tax.',
      };
      delete config.sources.works.templates.Fattura.fields.Pagata;
      const fields = ['From', 'To'].map((name) => store.defineField(name, 'String', { multiValue: true }).name);
      const cascade = {
        fields,
        rows: [
          ['a', 'A'],
          ['b', 'B'],
        ],
      };
      store.field('Country').defaultValue = 'Italy';
      store.defineTemplate('Routes', fields, { groups: { Legs: fields }, cascade });
    },
  });
  let count = 0;
  function stored(template: string, fields: Record<string, any>) {
    const entry = world.sandbox.laserfiche.store.addDocument({ name: `Form ${++count}`, template, fields });
    return { id: `archive:${entry.id}`, entry };
  }
  const write = (id: string, values: object) => world.run(UPDATE, { id, fields: inputsOf(values) });
  const lookUps = async (work: () => Promise<unknown>) =>
    (await world.callsDuring(work)).archive.filter((call) => call.endsWith('LogicValue')).length;

  it('has labels, defaults, patterns, groups and dependencies', async () => {
    const { shipment, invoice, fattura } = await world.data(`{
      shipment: template(id: "archive:Shipment") { fields { label description defaultValue pattern patternMessage dependsOn } }
      invoice: template(id: "archive:Invoice") { fields { name group } }
      fattura: template(id: "works:Fattura") { fields { label description dependsOn } choices(fields: []) { name } }
    }`);
    expect(shipment.fields).toMatchObject([
      { label: 'Country', dependsOn: [], description: null, defaultValue: 'Italy', pattern: null },
      { dependsOn: ['Country'] },
      { defaultValue: 1, description: 'How many were handed over.' },
      { label: 'Tracking number', pattern: '[A-Z]{2}[0-9]{6}', patternMessage: expect.stringContaining('IT123456') },
    ]);
    expect(invoice.fields.filter(({ group }: any) => group === 'Lines').map(({ name }: any) => name)).toEqual([
      'Item',
      'Quantity',
    ]);
    expect(fattura.fields[1]).toEqual({ label: 'Total', description: 'With tax.', dependsOn: [] });
    expect(fattura.choices).toBeNull();
  });

  it('gets cascading choices for the values so far, or the stored ones, in one call', async () => {
    const query =
      'query ($fields: [FieldInput!]!, $entry: ID) { template(id: "archive:Shipment") { choices(fields: $fields, entry: $entry) { name choices } } }';
    const cities = async (values: object, entry?: string) =>
      (await world.data(query, { fields: inputsOf(values), entry })).template.choices[1].choices;
    const { id } = stored('Shipment', { Country: 'Germany' });
    expect(await cities({ country: 'Italy', Parcels: 'half typed' })).toEqual(['Milan', 'Turin']);
    expect(await cities({}, id)).toEqual(['Hamburg', 'Munich']);
    expect(await cities({ Country: [] }, id)).toEqual([]);
    expect((await world.callsDuring(() => cities({ Country: 'Italy' }))).archive).toHaveLength(1);
    expect((await world.error(query, { fields: inputsOf({ Contry: 'Italy' }) })).message).toContain('"Country"');
  });

  it.each([
    [{ City: 'turin' }, { City: ['Turin'] }],
    [{ Country: 'Germany', City: 'Munich' }, { City: ['Munich'] }],
    [{ Country: 'Germany', City: [] }, { City: [] }],
    [{ City: 'Munich' }, 'City'],
    [{ Country: 'Germany' }, 'City'],
    [{ Country: 'Germany', City: 'Milan' }, 'City'],
    [{ Country: 'Atlantis', City: [] }, 'Country'],
  ])('checks %j like any choice', async (values, outcome) => {
    const { id, entry } = stored('Shipment', { Country: 'Italy', City: 'Milan' });
    const { errors } = await write(id, values);
    const isRefused = typeof outcome === 'string';
    expect(errors?.[0].extensions.problems.map(({ field }: any) => field)).toEqual(isRefused ? [outcome] : undefined);
    expect(entry.fields).toMatchObject(isRefused ? { Country: ['Italy'], City: ['Milan'] } : outcome);
  });

  it("judges a new entry's choice by its parent's default", async () => {
    const preview = (city: string) =>
      world.run(
        `{ template(id: "archive:Shipment") { preview(fields: [{ name: "City", value: "${city}" }]) { name } } }`,
      );
    expect((await preview('Turin')).errors).toBeUndefined();
    expect((await preview('Munich')).errors[0].message).toContain('one of its choices');
  });

  it('checks a table row by row, and asks only when a cascading field is written', async () => {
    const { id, entry } = stored('Routes', {});
    expect((await write(id, { From: ['a', 'b'], To: ['A', 'A'] })).errors[0].message).toContain('for this "From"');
    expect(await lookUps(() => write(id, { From: ['a', 'b', 'a'], To: ['A', 'B', 'A'] }))).toBe(2);
    expect(entry.fields.To).toEqual(['A', 'B', 'A']);
    expect(await lookUps(() => write(stored('Shipment', { City: 'Munich' }).id, { Parcels: 2 }))).toBe(0);
  });

  it.each<[string, () => string, string[]]>([
    ['an invoice', () => 'archive:20', ['Amount']],
    ['a table with a blank row', () => stored('Invoice', { Item: ['', 'b'], Quantity: [1, 2] }).id, ['Amount']],
    ['a choice that was withdrawn', () => stored('Shipment', { Country: 'Italy', City: 'Munich' }).id, []],
    ['a Jamio record', () => record(1), ['Pagata']],
    ['a blank Jamio record', () => record(2), ['Pagata']],
  ])('can send back the writable fields of %s unchanged', async (_, idOf, unwritable) => {
    const id = idOf();
    const read = async () =>
      (await world.data(`{ entry(id: "${id}") { fields { name cells isWritable } } }`)).entry.fields;
    const before = await read();
    expect(before.filter(({ isWritable }: any) => !isWritable).map(({ name }: any) => name)).toEqual(
      expect.arrayContaining(unwritable),
    );
    const fields = before
      .filter(({ isWritable }: any) => isWritable)
      .map(({ name, cells }: any) => ({ name, values: cells }));
    expect(fields.length).toBeGreaterThan(3);
    await world.data(UPDATE, { id, fields });
    expect(await read()).toEqual(before);
  });

  it('has nothing writable for a read-only client, or in a frozen record', async () => {
    const query = 'query ($id: ID!, $name: String!) { entry(id: $id) { field(name: $name) { isWritable } } }';
    const vendor = { id: 'archive:20', name: 'Vendor' };
    expect((await world.data(query, vendor)).entry.field.isWritable).toBe(true);
    expect((await world.data(query, vendor, { authorization: 'Bearer reader-key' })).entry.field.isWritable).toBe(
      false,
    );
    expect((await world.data(query, { id: record(4), name: 'Fornitore' })).entry.field.isWritable).toBe(false);
  });
});
