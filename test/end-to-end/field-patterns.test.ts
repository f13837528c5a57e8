import { describe, expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';

const world = sharedWorld({
  configure({ sources: { archive } }) {
    archive.formulas = { Invoice: { Tax: { formula: '=Net*22%', readOnly: false }, Amount: '=Net+Tax' } };
  },
});

const RESULT = '{ id name fields { name values } }';
const valuesOf = ({ entry }: any) => ({
  id: entry.id,
  name: entry.name,
  ...Object.fromEntries(entry.fields.map(({ name, values }: any) => [name, values])),
});
const CREATE = `mutation ($input: CreateDocumentInput!) { entry: createDocument(input: $input) ${RESULT} }`;
const INVOICE = { parent: 'archive:6', name: 'x', autoRename: true, template: 'Invoice' };
const create = async (fields: object[], more = {}) =>
  valuesOf(await world.data(CREATE, { input: { ...INVOICE, fields, ...more } }));
const update = async (id: string, input: object) =>
  valuesOf(
    await world.data(
      `mutation ($id: ID!, $input: UpdateEntryInput!) { entry: updateEntry(id: $id, input: $input) ${RESULT} }`,
      { id, input },
    ),
  );
const nameOf = async (id: string) => (await world.data(`{ entry(id: "${id}") { name } }`)).entry.name;

describe('a pattern', () => {
  it('fills a field and a name from results and from the folder', async () => {
    const fields = [
      { name: 'Vendor', pattern: '%(ParentName) %(Amount#"C"#)' },
      { name: 'Net', value: 100 },
      { name: 'Item', value: '%(Net)' },
    ];
    const folder = await nameOf('archive:6');
    expect(await create(fields, { name: null, namePattern: '%(ParentName) %(Net#"D5"#)' })).toMatchObject({
      name: `${folder} 00100`,
      Vendor: [`${folder} $122.00`],
      Item: ['%(Net)'],
    });
  });

  it('reads stored values, and the name and folder that the same update sets', async () => {
    const { id } = await create([{ name: 'Vendor', value: 'Acme' }]);
    const fields = [{ name: 'Vendor', pattern: '%(Vendor) %(Name) %(ParentName) %(ID)' }];
    const { Vendor } = await update(id, { name: 'moved', parent: 'archive:7', fields });
    expect(Vendor).toEqual([`Acme moved ${await nameOf('archive:7')} ${id}`]);
  });

  it('reads the name of a reference that is given by its id', async () => {
    const { search } = await world.data(
      '{ search(sources: ["works"], first: 20) { nodes { field(name: "Responsabile") { value } } } }',
    );
    const { id, name } = search.nodes.find(({ field }: any) => field?.value).field.value;
    const fields = [
      { name: 'Responsabile', value: id },
      { name: 'Note', pattern: 'For %(Responsabile)' },
    ];
    expect(await create(fields, { parent: 'works', template: 'Fattura' })).toMatchObject({ Note: [`For ${name}`] });
  });

  it.each([
    [{ name: 'Amount', pattern: '1' }, 'computed by a formula'],
    [{ name: 'Vendor', pattern: 'a', value: 'b' }, 'exactly one of'],
    [{ name: 'Net', pattern: '%(Date)' }, 'expects a number'],
  ])('is refused in %j', async (field, message) => {
    expect((await world.error(CREATE, { input: { ...INVOICE, fields: [field] } })).message).toContain(message);
  });
});

it('a supplied value wins over a formula that is not read-only, until an input changes', async () => {
  const { id, ...created } = await create([
    { name: 'Net', value: 100 },
    { name: 'Tax', value: 5 },
  ]);
  expect(created).toMatchObject({ Tax: ['5'], Amount: ['105'] });
  expect(await update(id, { fields: [{ name: 'Vendor', value: 'Acme' }] })).toMatchObject({ Tax: ['5'] });
  expect(await update(id, { fields: [{ name: 'Net', value: 200 }] })).toMatchObject({ Tax: ['44'], Amount: ['244'] });
});
