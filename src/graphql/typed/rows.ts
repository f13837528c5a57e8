import type { GraphQLFieldResolver, GraphQLResolveInfo } from 'graphql';
import type { Catalog } from '../../model/catalog.js';
import { remember } from '../../model/collections.js';
import { mergeWants, type Entry } from '../../model/entry.js';
import { asError, badInput, quote } from '../../model/errors.js';
import { localIdOf, sourceIdOf } from '../../model/ids.js';
import { andThen } from '../../model/maybe-promise.js';
import { errorIn } from '../../model/unreadable.js';
import { isReference, type Cell } from '../../model/values.js';
import { fieldOf, valuesIn, wantsFor, type Item, type WantsOf } from '../../query/tables/cells.js';
import { asRows } from '../../query/tables/members.js';
import type { Reader } from '../../query/tables/scan.js';
import type { Context } from '../context.js';
import { lookAhead, Selection } from '../look-ahead.js';
import { Batches } from './batches.js';
import { checked, type TypedCatalog, type TypedColumn } from './model.js';

export type Resolver<Parent = unknown, Args = unknown> = GraphQLFieldResolver<Parent, Context, Args>;

/** Its own members have names that no column can have, since `plain-cells.ts` adds one for each that is selected. */
export class TypedRow {
  [field: string]: unknown;
  readonly entry: Entry;

  constructor(
    readonly __typename: string,
    readonly __item: Item,
  ) {
    this.entry = __item.entry;
  }

  /** Caches hold objects by id alone, so a row cannot have its entry's. */
  get id(): string {
    return `${this.__typename}:${this.entry.id}`;
  }
}

export function catalogOf({ id }: TypedCatalog, { services }: Context): Catalog {
  return checked(services.catalogs.get(id));
}

export function readerOf({ lookups, services }: Context): Reader {
  return { lookups, scanRows: services.limits.scanRows };
}

/** What a list has to bring for a selection on its rows. */
export function wantsOfRows({ columns, relations }: TypedCatalog, row: Selection): WantsOf {
  const joined = relations.flatMap(({ field, on }) => (row.has(field) ? on.map(({ own }) => own) : []));
  const ofEntry = row.below('entry').wants();
  return wantsFor([...columns.filter(({ field }) => row.has(field)), ...joined], () => ofEntry);
}

/** From a row's id, or from the entry's own. */
export function entryIdOf({ typeName }: TypedCatalog, id: string): string {
  if (sourceIdOf(id) === typeName) return localIdOf(id);
  if (!/^[A-Z]\w*:/.test(id)) return id;
  throw badInput(`Expected the id of a row of ${typeName}, or of its entry, but got ${quote(id)}.`);
}

const finders = new WeakMap<TypedCatalog, Batches<string, TypedRow | null>>();

/** The rows that one field asks for by id are looked up together. */
export function findRow(
  typed: TypedCatalog,
  id: string,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<TypedRow | null> {
  const batches = remember(finders, typed, () => new Batches());
  return batches.load(entryIdOf(typed, id), context, info, () => {
    const wantsOf = wantsOfRows(typed, new Selection(info));
    return (ids) => findRows(typed, ids, wantsOf, context);
  });
}

export async function findRows(
  typed: TypedCatalog,
  entryIds: readonly string[],
  wantsOf: WantsOf,
  context: Context,
): Promise<(TypedRow | Error | null)[]> {
  const { lookups } = context;
  const catalog = catalogOf(typed, context);
  const read = async (id: string): Promise<Entry | null> => {
    const source = lookups.sourceOfEntry(id);
    const parts = catalog.parts.filter(({ sourceId }) => sourceId === source.id);
    return parts.length > 0 ? lookups.entry(id, mergeWants(parts.map(wantsOf))) : null;
  };
  const outcomes = await Promise.all(entryIds.map((id) => read(id).catch(asError)));
  const entries = outcomes.filter((outcome): outcome is Entry => outcome !== null && !(outcome instanceof Error));

  // Source by source, so that one that fails leaves the others' rows intact.
  const rows = new Map<Entry, TypedRow | Error | null>();
  for (const sourceId of new Set(entries.map((entry) => entry.sourceId))) {
    const own = entries.filter((entry) => entry.sourceId === sourceId);
    const items = await asRows(catalog, own, wantsOf, readerOf(context)).catch(asError);
    own.forEach((entry, index) => {
      const item = items instanceof Error ? items : items[index];
      rows.set(entry, item instanceof Error ? item : item ? new TypedRow(typed.typeName, item) : null);
    });
  }
  return outcomes.map((outcome) => (outcome instanceof Error ? outcome : ((outcome && rows.get(outcome)) ?? null)));
}

/** For a column that has a list or an entry. */
export function columnResolver(column: TypedColumn): Resolver<TypedRow> {
  return (row, _args, context, info) =>
    andThen(fieldOf(context.lookups, row.__item, column), (field): unknown => {
      const error = field && errorIn(field, row.entry.id);
      if (error && !column.isMultiValue) throw error;
      // A list cannot be null, so a throw would take its row and its page along.
      if (error) context.reportError(error, info);
      const values = error ? [] : valuesIn(field);
      if (column.type !== 'REFERENCE') return values;
      if (!column.isMultiValue) return entryAt(values[0] ?? null, context, info);
      return Promise.all(values.map((value) => entryAt(value, context, info).catch(asError)));
    });
}

/** Null also for a reference to something that is no entry, such as a file. */
export async function entryAt(cell: Cell, context: Context, info: GraphQLResolveInfo): Promise<Entry | null> {
  const { lookups } = context;
  if (!isReference(cell) || !lookups.source(sourceIdOf(cell.id)).ids.isEntry(localIdOf(cell.id))) return null;
  return lookups.entry(cell.id, lookAhead(context, info));
}
