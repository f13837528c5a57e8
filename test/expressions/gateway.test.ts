import { describe, expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';

const world = sharedWorld({
  configure(_, { laserfiche: { store } }) {
    store.defineField('Date', 'Date');
    store.defineTemplate('Dated', ['Date']);
  },
});

const inputs = (values: object) => Object.entries(values).map(([name, values]) => ({ name, values }));
const ROWS = { Item: ['a', 'b', 'c'], Quantity: [1, 2, ''] };
const THIRD_ROW = '%(Item#[3]#) x %(Quantity#[3]#)';

async function create(input: object): Promise<{ id: string; name: string }> {
  const query = 'mutation ($input: CreateDocumentInput!) { entry: createDocument(input: $input) { id name } }';
  return (await world.data(query, { input: { parent: 'archive:6', autoRename: true, ...input } })).entry;
}

async function renderOn(id: string, pattern: string): Promise<string> {
  const query = 'query ($id: ID!, $pattern: String!) { entry(id: $id) { render(pattern: $pattern) } }';
  return (await world.data(query, { id, pattern })).entry.render;
}

describe('a blank last row', () => {
  it('keeps its place among given values', async () => {
    const query = 'query ($pattern: String!, $fields: [FieldInput!]) { render(pattern: $pattern, fields: $fields) }';
    const fields = inputs({ ...ROWS, X: ['p', 'q', ''] });
    expect(await world.data(query, { pattern: `${THIRD_ROW}|%(X#@ValueCount@#)`, fields })).toEqual({
      render: 'c x |3',
    });
  });

  it('keeps its place in a name, a stored entry and a list', async () => {
    const { id, name } = await create({ namePattern: `${THIRD_ROW}!`, template: 'Invoice', fields: inputs(ROWS) });
    expect(name).toBe('c x !');
    expect(await renderOn(id, '%(Quantity#[3]#)|%(Quantity#@ValueCount@#)')).toBe('|3');

    const { entry } = await world.data(`{
      entry(id: "archive:6") {
        ... on Folder { children { nodes { id render(pattern: "%(Quantity#[-1]#)") evaluate(formula: "=Quantity") } } }
      }
    }`);
    expect(entry.children.nodes).toContainEqual({ id, render: '', evaluate: [1, 2, null] });
  });

  it('costs no call where it makes no difference', async () => {
    const query = (more: string) => `{ search(sources: ["archive"], first: 20) { nodes { ${more} } } }`;
    const callsFor = async (more: string) => (await world.callsDuring(() => world.data(query(more)))).archive.length;
    const plain = 'field(name: "Quantity") { values }';
    await callsFor(plain);
    expect(await callsFor('evaluate(formula: "=SUM(Quantity)") render(pattern: "%(Quantity)")')).toBe(
      await callsFor(plain),
    );
  });
});

describe("a stored entry's tokens", () => {
  it('name its folder', async () => {
    const { entry } = await world.data(
      '{ entry(id: "archive:20") { parent { name } render(pattern: "%(ParentName)") } }',
    );
    expect(entry.render).toBe(entry.parent.name);
    expect(await renderOn('archive:1', '<%(ParentName)>')).toBe('<>');
  });

  it('are checked all at once when there are very many', async () => {
    const pattern = Array.from({ length: 500 }, (_, index) => `%(No ${index})`).join('');
    const error = await world.error(`{ entry(id: "archive:20") { render(pattern: "%(Vendor)%(Date)${pattern}") } }`);
    expect(error.message).toContain('Unknown token "No 0"');
  });

  it("give today's date, unless the template has a field of that name", async () => {
    expect(await renderOn('archive:20', '%(Date)')).toMatch(/^\d{4}-\d\d-\d\d$/);
    expect(await renderOn((await create({ name: 'Undated', template: 'Dated' })).id, '%(Date)')).toBe('');
  });
});

it('200 aliases share 9,000 given fields within the time of one request', async () => {
  const fields = Array.from({ length: 9000 }, (_, index) => ({ name: `F${index}`, value: index }));
  const aliases = Array.from({ length: 200 }, (_, index) => `a${index}: evaluate(formula: "=F8999", fields: $f)`);
  const data = await world.data(`query ($f: [FieldInput!]) { ${aliases.join(' ')} }`, { f: fields });
  expect(Object.values(data)).toEqual(Array(200).fill(8999));
});
