import { describe, expect, it } from 'vitest';
import { startGateway } from '../../src/index.js';
import { sharedWorld } from '../harness.js';
import { record } from './samples.js';

const world = sharedWorld({
  configure({ sources: { archive, works } }, { laserfiche: { store } }) {
    store.defineField('Line Total', 'Number', { multiValue: true });
    store.defineField('Price', 'Number', { multiValue: true });
    store.defineTemplate('Order', ['Quantity', 'Price', 'Line Total', 'Amount'], {
      groups: { Lines: ['Quantity', 'Price', 'Line Total'] },
    });
    archive.formulas = {
      Invoice: {
        Amount: '=SUM(FIELD("Net", "Tax"))',
        Tax: '=FIELD("Net") / 3',
        'Due Date': '=EDATE(FIELD("Received"), 1)',
      },
      Order: {
        'Line Total': '=INDEX(FIELD("Quantity"), ROW()) * INDEX(FIELD("Price"), ROW())',
        Amount: '=SUM(FIELD("Line Total"))',
      },
    };
    works.formulas = { Fattura: { Pagata: '=FIELD("Importo") = 0' } };
  },
});

const CREATE =
  'mutation ($input: CreateDocumentInput!) { entry: createDocument(input: $input) { id name fields { name values } } }';
const UPDATE =
  'mutation ($id: ID!, $fields: [FieldInput!]) { entry: updateDocument(id: $id, input: { fields: $fields }) { fields { name values } } }';
const inputs = (values: object) => Object.entries(values).map(([name, value]) => ({ name, values: [value].flat() }));
const stored = ({ entry }: any) =>
  Object.fromEntries(entry.fields.flatMap(({ name, values }: any) => (values.length > 0 ? [[name, values]] : [])));
const create = (template: string, values: object, more: object = {}) =>
  world.data(CREATE, {
    input: { parent: 'archive:6', name: 'x', autoRename: true, template, fields: inputs(values), ...more },
  });

describe("a source's formulas", () => {
  it("run in dependency order on create, and take their field's type", async () => {
    expect(stored(await create('Invoice', { Net: 100, Received: '2026-01-31T10:00:00Z' }))).toMatchObject({
      Tax: ['33.33333'],
      Amount: ['133.33333'],
      'Due Date': ['2026-02-28'],
    });
    expect(stored(await create('Invoice', { Vendor: 'Blank' }))).toEqual({ Vendor: ['Blank'] });
  });

  it('run again on an update, from the stored values merged with the new', async () => {
    const { id } = (await create('Order', { Quantity: [2, 3], Price: ['0.1', '0.2'] })).entry;
    expect(stored(await world.data(UPDATE, { id, fields: inputs({ Quantity: [1, 1] }) }))).toMatchObject({
      'Line Total': ['0.1', '0.2'],
      Amount: ['0.3'],
    });
    expect(stored(await world.data(UPDATE, { id, fields: inputs({ Quantity: [], Price: [] }) }))).toEqual({});
  });

  it('do not erase an older value when an update names none of their inputs', async () => {
    const { id } = world.sandbox.laserfiche.store.addDocument({
      name: 'Legacy',
      template: 'Invoice',
      fields: { Amount: 7 },
    });
    expect(stored(await world.data(UPDATE, { id: `archive:${id}`, fields: inputs({ Vendor: 'New' }) }))).toEqual({
      Vendor: ['New'],
      Amount: ['7'],
    });
  });

  it('run on setTemplate, and on Jamio', async () => {
    const query =
      'mutation { entry: setTemplate(id: "archive:26", template: "Invoice", fields: [{ name: "Net", value: 3 }]) { fields { name values } } }';
    expect(stored(await world.data(query))).toEqual({ Net: ['3'], Tax: ['1'], Amount: ['4'] });
    expect(stored(await world.data(UPDATE, { id: record(1), fields: inputs({ Importo: 0 }) }))).toMatchObject({
      Pagata: [true],
    });
  });

  it('cannot be overruled', async () => {
    expect(await world.error(UPDATE, { id: 'archive:20', fields: inputs({ amount: 1 }) })).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('computed by a formula'),
    });
  });

  it('can be previewed without a write', async () => {
    const { archive } = await world.callsDuring(async () => {
      const { template } = await world.data(
        '{ template(id: "archive:Invoice") { fields: preview(fields: [{ name: "Net", value: "0.3" }]) { name values } } }',
      );
      expect(stored({ entry: template })).toEqual({ Net: ['0.3'], Tax: ['0.1'], Amount: ['0.4'] });
    });
    expect(archive.filter((call) => !call.startsWith('GET'))).toEqual([]);
  });

  it.each([
    [{ A: '=SUM(1,' }, 'position'],
    [{ A: '=SUMM(1)' }, 'SUM'],
    [{ A: '=FIELD("B")', B: '=FIELD("A")' }, /cycle|depends on itself/i],
  ])('are checked at start: %j', async (Invoice, reason) => {
    const config = { sources: { archive: { ...world.config.sources.archive, formulas: { Invoice } } } };
    const { name, message } = await startGateway(config, { port: 0 }).catch((error) => error);
    expect([name, message]).toEqual(['ConfigError', expect.stringContaining('sources.archive.formulas.Invoice')]);
    expect(message).toMatch(reason);
  });
});

it('namePattern is filled after the formulas, and once', async () => {
  const { entry } = await create(
    'Invoice',
    { Vendor: '%(Net) ltd', Net: 3 },
    { name: null, namePattern: '%(Vendor#@ToUpper@#) %(Amount)' },
  );
  expect(entry.name).toBe('%(NET) LTD 4');
});

describe('evaluate and render', () => {
  const QUERY =
    'query ($id: ID!, $formula: String!, $pattern: String!) { entry(id: $id) { evaluate(formula: $formula) render(pattern: $pattern) } }';

  it.each([
    [
      'archive:20',
      '=SUM(FIELD("Quantity"))',
      '%(Path): %(Keywords_All#[, ]#) by %(Creator)',
      { evaluate: 42, render: '\\Invoices\\INV-0001 Acme Supplies: office, PO-0042 by demo' },
    ],
    ['archive:21', '=FIELD("Notes")', '[%(Vendor)]', { evaluate: null, render: '[]' }],
    [record(4), '=DAY(FIELD("Scadenza"))', '%(Name) %(Fornitore)', { evaluate: 31, render: 'FT-0004 東京精機' }],
  ])('read the fields and properties of %s', async (id, formula, pattern, expected) => {
    expect((await world.data(QUERY, { id, formula, pattern })).entry).toEqual(expected);
  });

  it('name the nearest field', async () => {
    const { errors } = await world.run(QUERY, { id: 'archive:20', formula: '=FIELD("Vendr")', pattern: '%(Vendr)' });
    expect(errors.map(({ message }: any) => message)).toEqual(
      Array(2).fill(expect.stringContaining('Nearest: "Vendor"')),
    );
  });

  it('work on given values, with no credential', async () => {
    const query = `{ sum: evaluate(formula: "=0.1+FIELD(\\"a\\")", fields: [{ name: "a", value: 0.2 }]) parts: evaluate(formula: "=SPLIT(\\"a.b\\", \\".\\")")
      render(pattern: "%(n#[-1]#)", fields: [{ name: "n", values: [1, "two"] }]) }`;
    expect(await world.data(query, {}, {})).toEqual({ sum: 0.3, parts: ['a', 'b'], render: 'two' });
  });
});
