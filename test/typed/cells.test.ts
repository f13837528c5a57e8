import { describe, expect, it, onTestFinished } from 'vitest';
import { range } from '../end-to-end/samples.js';
import { sharedWorld } from '../harness.js';

const LONG = 'x'.repeat(250);
const aliases = (count: number, field: string) => range(count).map((index) => `a${index}: ${field}`);

const world = sharedWorld({
  sandbox: { empty: true },
  configure(config, { laserfiche: { store } }) {
    for (const name of ['Part', 'Size', 'Text']) store.defineField(name, 'String');
    store.defineField('Later', 'String', { multiValue: true });
    store.defineTemplate('Thing', ['Part', 'Size', 'Text', 'Later'], { groups: { Rows: ['Later'] } });
    // A listing has only the first row of Later, so its value takes a call.
    const fields = { Part: 'bolt', Size: 'large', Text: LONG, Later: ['', 'second'] };
    store.addDocument({ id: 50, name: 'Bolt', template: 'Thing', fields });
    config.server.relay = true;
    Object.assign(config.limits, { maxResultBytes: 5000, maxResultErrors: 5 });
    config.catalogs = {
      things: {
        type: 'Thing',
        columns: { Part: 'text', Size: 'integer', Text: 'text', Later: 'text', 'Type Name': 'text' },
        relations: { same: { catalog: 'things', on: { Part: 'Part' } } },
        from: [{ source: 'archive', template: 'Thing', columns: { 'Type Name': null } }],
      },
    };
  },
});

describe.each([
  ['{ things { nodes { ...Cells } } }', ['things', 'nodes', 0]],
  ['{ things { nodes { id } edges { node { ...Cells } } } }', ['things', 'edges', 0, 'node']],
  ['{ things { nodes { same { ...Cells } } } }', ['things', 'nodes', 0, 'same']],
  ['{ thing(id: "archive:50") { ...Cells } }', ['thing']],
  ['{ node(id: "Thing:archive:50") { ...Cells } }', ['node']],
  ['{ _entities(representations: [{ __typename: "Thing", id: "Thing:archive:50" }]) { ...Cells } }', ['_entities', 0]],
  ['mutation { updateThing(id: "archive:50", set: { part: "bolt" }) { ...Cells } }', ['updateThing']],
])('the row of %s', (operation, path) => {
  const run = async (fields: string[]) => {
    const { data, errors } = await world.run(`${operation} fragment Cells on Thing { ${fields.join(' ')} }`);
    return { errors, row: path.reduce((parent, key) => parent?.[key], data) };
  };

  it('has its cells, and an error only at one that does not fit', async () => {
    expect(await run(['part', 'again: part', 'later', 'typeName', 'size'])).toMatchObject({
      row: { part: 'bolt', again: 'bolt', later: 'second', typeName: null, size: null },
      errors: [{ path: [...path, 'size'], extensions: { code: 'SOURCE_ERROR' } }],
    });
  });

  it.each([
    ['text', 15, 25, 'maxResultBytes'],
    ['size', 5, 6, 'maxResultErrors'],
  ])('counts each alias of %s against the limits', async (field, under, over, limit) => {
    expect(Object.keys((await run([...aliases(under, field), ...aliases(under, field)])).row)).toHaveLength(under);
    expect((await run(aliases(over, field))).errors).toMatchObject([{ message: expect.stringContaining(limit) }]);
  });
});

it('a cell whose call fails is an error by itself', async () => {
  const { laserfiche } = world.sandbox;
  onTestFinished(laserfiche.intercept(({ call }) => (call.path.includes('/50/Fields') ? { status: 403 } : undefined)));
  expect(await world.run('{ things { nodes { part later } } }')).toMatchObject({
    data: { things: { nodes: [{ part: 'bolt', later: null }] } },
    errors: [{ path: ['things', 'nodes', 0, 'later'], extensions: { code: 'FORBIDDEN' } }],
  });
});

it('a cell is read only when its variable includes it', async () => {
  const query = 'query ($with: Boolean!) { things { nodes { part later @include(if: $with) } } }';
  const callsOf = async (isWith: boolean) =>
    (await world.callsDuring(() => world.data(query, { with: isWith }))).archive.length;
  await callsOf(false);
  expect([await callsOf(false), await callsOf(true), await callsOf(false)]).toEqual([1, 2, 1]);
  expect((await world.data(query, { with: true })).things.nodes).toEqual([{ part: 'bolt', later: 'second' }]);
});
