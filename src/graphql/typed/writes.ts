import { fieldNameOf, type CatalogPart } from '../../model/catalog.js';
import { badInput, GatewayError, hasCode, quote } from '../../model/errors.js';
import { sourceIdOf } from '../../model/ids.js';
import { findNamed } from '../../model/names.js';
import { castValue, isReference, toValue, type FieldType, type Value } from '../../model/values.js';
import type { Lookups } from '../../query/lookups.js';
import { fieldOf, identityOf, valuesIn, wantsFor, type Item } from '../../query/tables/cells.js';
import type { FieldInput } from '../../writes/field-input.js';
import { canWriteField } from '../../writes/writable.js';
import { Writer } from '../../writes/writer.js';
import type { UploadHandle } from '../context.js';
import { contentOf } from '../resolvers/mutations.js';
import { checked, type TypedCatalog, type TypedColumn } from './model.js';
import { catalogOf, entryIdOf, findRows, TypedRow, type Resolver } from './rows.js';

type Input = Record<string, unknown>;

/** The values given for a column, and the field that holds it. */
interface Given {
  column: TypedColumn;
  name: string;
  values: Value[];
}

interface CreateArgs {
  parent: string;
  name?: string | null;
  set: Input;
  file?: UploadHandle;
}

export function createResolver(typed: TypedCatalog): Resolver<unknown, CreateArgs> {
  return async (_root, { parent, name, set, file }, context) => {
    const { lookups, services } = context;
    const source = lookups.source(sourceIdOf(parent));
    const part = catalogOf(typed, context).parts.find(({ sourceId, template }) => sourceId === source.id && template);
    if (!part) {
      const message = `The catalog "${typed.id}" has no template in source "${source.id}", so no row can be made there.`;
      throw badInput(message, { source: source.id });
    }
    const fields = await asFields(lookups, part, givenIn(set, typed, part));
    const input = { parent, name, autoRename: false, template: part.template, fields };
    const entry = await new Writer(lookups, services).createDocument(input, contentOf(context, { file }));
    return new TypedRow(typed.typeName, { entry, part });
  };
}

export function updateResolver(
  typed: TypedCatalog,
): Resolver<unknown, { id: string; set: Input; expect?: Input | null }> {
  return async (_root, { id, set, expect }, context) => {
    const { lookups, services } = context;
    const entryId = entryIdOf(typed, id);
    const [row] = await findRows(typed, [entryId], wantsFor([]), context);
    if (row instanceof Error) throw row;
    const part = row?.__item.part;
    if (!part) {
      const message = `The catalog "${typed.id}" has no row ${quote(id)}.`;
      throw new GatewayError('NOT_FOUND', message, { source: sourceIdOf(entryId) });
    }
    const fields = await asFields(lookups, part, givenIn(set, typed, part));
    const expected = givenIn(expect ?? {}, typed, part);
    const seen = await Promise.all(expected.map((one) => asStored(lookups, row.__item, one)));
    const entry = await new Writer(lookups, services)
      .updateEntry(entryId, { fields, expect: seen })
      .catch(async (error: unknown) => {
        if (hasCode(error, 'CONFLICT')) await addCurrentRow(error, lookups, part, expected);
        throw error;
      });
    return new TypedRow(typed.typeName, { entry, part });
  };
}

export function writableResolver({ columns }: TypedCatalog): Resolver<TypedRow> {
  return async ({ __item: { entry, part } }, _args, { lookups, services }) => {
    const verdicts = await Promise.all(
      columns.map(async (column) => {
        const name = part && fieldNameOf(part, column);
        return name && canWriteField(lookups, services.formulas, entry, name);
      }),
    );
    return columns.filter((_, index) => verdicts[index]).map(({ enumValue }) => enumValue);
  };
}

function givenIn(input: Input, { id, columns }: TypedCatalog, part: CatalogPart): Given[] {
  return columns.flatMap((column) => {
    const given = input[column.field];
    if (given === undefined) return [];
    const values = [given ?? []]
      .flat()
      .flatMap((value) => (value === '' ? [] : [checked(toValue(value, column.type))]));
    const name = fieldNameOf(part, column);
    if (name !== null) return [{ column, name, values }];
    if (values.length === 0) return [];
    const message = `The rows of the catalog "${id}" in source "${part.sourceId}" have no column ${quote(column.name)}.`;
    throw badInput(message, { source: part.sourceId });
  });
}

/** A column may have another type than its field. */
async function fieldTypes(
  lookups: Lookups,
  part: CatalogPart,
  given: readonly Given[],
): Promise<(one: Given) => FieldType> {
  const columns = given.map(({ name, column }) => ({ name, type: column.type }));
  const definitions = await lookups.catalogStream(part, columns).fields(columns.map(({ name }) => name));
  return ({ name, column }) => findNamed(definitions, name)?.type ?? column.type;
}

/** What cannot be converted is left for the write's checks to name. */
async function asFields(lookups: Lookups, part: CatalogPart, given: readonly Given[]): Promise<FieldInput[]> {
  const { timeZone } = lookups.source(part.sourceId);
  const typeOf = await fieldTypes(lookups, part, given);
  return given.map((one) => ({
    name: one.name,
    values: one.values.map((value) => castValue(value, one.column.type, typeOf(one), timeZone) ?? value),
  }));
}

/** A conflict names the source's fields, which a typed client does not know. This is the same, as it could be expected. */
async function addCurrentRow(
  { extensions }: GatewayError,
  lookups: Lookups,
  part: CatalogPart,
  expected: readonly Given[],
): Promise<void> {
  const { current } = extensions;
  if (!current) return;
  const { timeZone } = lookups.source(part.sourceId);
  const typeOf = await fieldTypes(lookups, part, expected);
  const members = expected.map((one): [string, unknown] => {
    const { type, field, isMultiValue } = one.column;
    const values = (findNamed(current, one.name)?.values ?? [])
      .flatMap((value) => (value === '' ? [] : (castValue(value as Value, typeOf(one), type, timeZone) ?? [])))
      .map((value) => (isReference(value) ? value.id : value));
    return [field, isMultiValue ? values : (values[0] ?? null)];
  });
  Object.assign(extensions, { currentRow: Object.fromEntries(members) });
}

/**
 * A column can show less than its field holds: the first of several values, or the day of an instant. So while the row
 * shows what is expected, the write is told to expect all that the field holds now, which it checks under its lock.
 */
async function asStored(lookups: Lookups, row: Item, given: Given): Promise<FieldInput> {
  const { column, name, values } = given;
  const shown = valuesIn(await fieldOf(lookups, row, column)).slice(0, column.isMultiValue ? undefined : 1);
  const formOf = (all: Value[]): string => JSON.stringify(column.type === 'REFERENCE' ? all.map(identityOf) : all);
  if (formOf(shown) === formOf(values)) return { name, values: valuesIn(await lookups.wholeField(row.entry, name)) };
  return checked((await asFields(lookups, checked(row.part), [given]))[0]);
}
