import { badInput, quote } from '../../model/errors.js';
import { parseFilter, type FilterInput, type Where } from '../../query/filter.js';
import { parseOrder, type OrderInput } from '../../query/order.js';
import type { ListQuery } from '../../query/plan.js';
import { distinctValues } from '../../query/tables/distinct.js';
import type { Context } from '../context.js';
import type { MergedPageArgs } from '../inputs/list-args.js';
import { checkPageSize, connection, type Edge } from '../lists.js';
import { Selection } from '../look-ahead.js';
import { sourcesOf } from '../resolvers/catalogs.js';
import { snippetsOf } from '../resolvers/snippets.js';
import { columnOf, type TypedCatalog } from './model.js';
import { catalogOf, readerOf, TypedRow, wantsOfRows, type Resolver } from './rows.js';

export interface TypedQueryArgs {
  where?: Where['input'] | null;
  filter?: FilterInput | null;
  orderBy?: (Omit<OrderInput, 'field'> & { column?: string | null })[] | null;
}

/** Lowers typed arguments to the list that `Catalog.rows` would read. */
export function typedQueryOf(typed: TypedCatalog, args: TypedQueryArgs, context: Context): ListQuery {
  const catalog = catalogOf(typed, context);
  const where = args.where ? { input: args.where, columns: typed.columns } : undefined;
  const order = args.orderBy?.map(({ column, by, direction }, index) => {
    if ((column == null) === (by == null)) throw badInput(`orderBy[${index}] expects exactly one of column and by.`);
    return { field: column && columnOf(typed, column).name, by, direction };
  });
  return {
    filter: parseFilter(args.filter, context.services.limits, where),
    order: parseOrder(order),
    sources: sourcesOf(catalog, context),
    catalog,
  };
}

export function listResolver(typed: TypedCatalog): Resolver<unknown, TypedQueryArgs & MergedPageArgs> {
  return (_root, args, context, info) => {
    const selection = new Selection(info);
    const query = typedQueryOf(typed, args, context);
    const wantsOf = wantsOfRows(typed, selection.nodes());
    return connection(context, selection, query, args, wantsOf, (item) => new TypedRow(typed.typeName, item));
  };
}

export const snippetsResolver: Resolver<Edge<TypedRow>, { first: number }> = ({ pageSnippets, node }, { first }) =>
  snippetsOf(pageSnippets, node.entry, first);

interface ValuesArgs extends TypedQueryArgs {
  column: string;
  startsWith?: string | null;
  first: number;
}

export function valuesResolver(typed: TypedCatalog): Resolver<unknown, ValuesArgs> {
  return (_root, args, context) => {
    const column = columnOf(typed, args.column);
    if (column.type !== 'TEXT') {
      const advice = `Group by it in ${typed.listField}Aggregate.`;
      throw badInput(`column expects a text column, but ${quote(column.name)} is ${column.type}. ${advice}`);
    }
    checkPageSize(context, args.first);
    const wanted = { column, startsWith: args.startsWith ?? '', count: args.first };
    return distinctValues(typedQueryOf(typed, args, context), wanted, readerOf(context));
  };
}
