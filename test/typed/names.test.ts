import { buildSchema, findBreakingChanges, printSchema, validateSchema } from 'graphql';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { schemaOf } from '../../src/cli/schema.js';
import { camelCase, constantCase } from '../../src/graphql/typed/names.js';
import { api } from '../graphql/schemas.js';
import { sharedWorld } from '../harness.js';
import { runCommand, temporaryFile } from '../processes.js';

const sdlOf = (catalogs: object, server = {}) =>
  schemaOf({ config: temporaryFile(stringify({ catalogs, server })), subgraph: false });

it.each([
  ['Due Date', 'dueDate', 'DUE_DATE'],
  ['ReceivedDate', 'receivedDate', 'RECEIVED_DATE'],
  ['PO_NUMBER', 'poNumber', 'PO_NUMBER'],
  ['VATNumber', 'vatNumber', 'VAT_NUMBER'],
  ['Related IDs', 'relatedIds', 'RELATED_IDS'],
  ['Size [cm]', 'sizeCm', 'SIZE_CM'],
  ['Città d’origine', 'cittaDorigine', 'CITTA_DORIGINE'],
  ['Größe', 'grosse', 'GROSSE'],
  ['Øl År', 'olAr', 'OL_AR'],
  ['1st Approver', '_1stApprover', '_1ST_APPROVER'],
  ['Address 2', 'address2', 'ADDRESS2'],
])('the column %s is named %s and %s', (column, field, value) => {
  expect([camelCase(column), constantCase(field)]).toEqual([field, value]);
});

it('a configuration without a type gets no generated name', async () => {
  expect(await sdlOf({ 請求書: { columns: { id: 'text', 金額: 'decimal' } } })).toBe(`${printSchema(api)}\n`);
});

it('every type of column makes a valid schema, with all of it described and nothing taken away', async () => {
  const types = ['text', 'integer', 'decimal', 'boolean', 'date', 'dateTime', 'time', 'reference'];
  const description = 'Ends in a "quote""" \\ and\nhas } two lines';
  const columns = Object.fromEntries(
    types.flatMap((type) => [
      [type, type],
      [`All ${type}`, { type, multiValue: true, description }],
    ]),
  );
  const catalogs = { things: { type: 'Thing', columns }, notes: { type: 'Note', columns: { Text: 'text' } } };
  const schema = buildSchema(await sdlOf(catalogs, { relay: true }));
  expect(validateSchema(schema)).toEqual([]);
  expect(findBreakingChanges(buildSchema(printSchema(api)), schema)).toEqual([]);
  const added = Object.values<any>(schema.getTypeMap()).filter(({ name }) => !api.getType(name));
  const parts = added.flatMap((type) => [type, ...Object.values<any>(type.getFields?.() ?? type.getValues?.() ?? [])]);
  expect(parts.flatMap((part) => [part, ...(part.args ?? [])]).filter((part) => !part.description)).toEqual([]);
  expect((schema.getType('Thing') as any).getFields().allTime.description).toBe(description);
});

const thing = (columns: object = { A: 'text' }, more = {}) => ({ type: 'Thing', columns, ...more });
const related = (relation: object, name = 'other') => ({
  things: thing({ A: 'text', N: 'decimal' }, { relations: { [name]: { catalog: 'things', ...relation } } }),
  plain: { columns: { A: 'text' } },
});

it.each([
  [
    { things: thing({ 'Due Date': 'date', due_date: 'date' }) },
    /due_date: the name dueDate is taken by catalogs.things.columns.Due Date. Set the column's `as`/,
  ],
  [{ things: thing({ ID: 'text' }) }, /columns.ID: the name id is taken by the gateway/],
  [{ things: thing({ Entry: 'text' }) }, /the name entry is taken/],
  [{ things: thing({ Not: 'text' }) }, /the name not is taken/],
  [{ things: thing({ Constructor: 'text' }) }, /the name constructor is taken/],
  [{ things: thing({ 'A B': 'text', C: { type: 'text', as: 'a_b' } }) }, /the name A_B is taken/],
  [{ things: thing({ '金額 1': 'text' }) }, /no GraphQL name can be made of it. Set the column's `as`/],
  [{ things: thing({ A: { type: 'text', as: '1a' } }) }, /A.as: expected a GraphQL name/],
  [{ things: thing({}) }, /needs at least one column/],
  [{ things: thing(undefined, { type: 'thing' }) }, /with a capital first/],
  [
    { things: thing(undefined, { type: 'Document' }) },
    /type: the name Document is taken by the gateway. Set another `type`/,
  ],
  [{ things: thing(undefined, { type: 'Order' }) }, /the name OrderKey is taken/],
  [{ things: thing(), more: thing(undefined, { type: 'ThingEdge' }) }, /ThingEdge is taken by catalogs.things.type/],
  [{ search: thing() }, /the name search is taken by the gateway. Set the catalog's `as`/],
  [{ thing: thing() }, /the name thing is taken by catalogs.thing.type/],
  [related({ on: { A: 'A' } }, 'a'), /relations.a: the name a is taken/],
  [related({ on: { A: 'B' } }), /there is no column "B"/],
  [related({ on: { A: 'N' } }), /"A" is TEXT and "N" is DECIMAL/],
  [related({ on: {} }), /at least one pair/],
  [related({ on: { A: 'A' }, catalog: 'plain' }), /needs a `type` on both/],
  [related({ on: { A: 'A' }, catalog: 'thongs' }), /no catalog "thongs". Nearest: "things"/],
])('mistake %# is a configuration error that says what to set', async (catalogs, message) => {
  await expect(sdlOf(catalogs)).rejects.toMatchObject({ name: 'ConfigError', message: expect.stringMatching(message) });
});

it('a typed list has all that an untyped one has', async () => {
  const schema = buildSchema(await sdlOf({ things: thing() }));
  const fieldsOf = (type: string) => Object.keys((schema.getType(type) as any).getFields()).sort();
  for (const part of ['Connection', 'Edge']) expect(fieldsOf(`Thing${part}`)).toEqual(fieldsOf(`Row${part}`));
});

it('a configuration keeps a name that the gateway has use for too', async () => {
  const catalogs = {
    things: thing({ 'Writable columns': 'text' }),
    more: thing(undefined, { type: 'ThingGroupOrder' }),
  };
  const schema = buildSchema(await sdlOf(catalogs));
  expect(validateSchema(schema)).toEqual([]);
  const { thingsAggregate, thingGroupOrder } = schema.getQueryType()!.getFields();
  expect(String(thingGroupOrder!.type)).toBe('ThingGroupOrder');
  expect(String(thingsAggregate!.args.find(({ name }) => name === 'orderBy')!.type)).toBe('[ThingGroupOrder_!]');
  const { writableColumns, writableColumns_ } = (schema.getType('Thing') as any).getFields();
  expect([writableColumns.type, writableColumns_.type].map(String)).toEqual(['String', '[ThingColumn!]']);
});

it('`as` settles a clash', async () => {
  const sdl = await sdlOf({ search: thing({ ID: { type: 'text', as: 'code' } }, { as: 'things' }) });
  expect(sdl).toMatch(/ thingsAggregate\(/);
  expect(sdl).toMatch(/ code: TextTest/);
});

describe('the schema command', () => {
  const world = sharedWorld({ sandbox: { entries: 0 } });

  it('prints what a gateway serves, with no variable set', async () => {
    const config = structuredClone(world.config);
    config.sources.archive.url = '${UNSET_URL}';
    config.server.secret = '${UNSET_SECRET}';
    config.catalogs.invoices.from[0].template = '${UNSET_TEMPLATE}';
    const { ended } = runCommand('schema', '--config', temporaryFile(stringify(config)), '--subgraph');
    const { sdl } = (await world.data('{ _service { sdl } }'))._service;
    expect(sdl).toContain('type Invoice @key(fields: "id")');
    expect(await ended).toEqual({ status: 0, stderr: '', stdout: sdl });
  });
});
