import { badInput, quote } from '../../model/errors.js';
import type { Cell } from '../../model/values.js';
import { aggregate, type Aggregation, type Period } from '../../query/tables/aggregate.js';
import { MEASURES, type Group, type Measure } from '../../query/tables/groups.js';
import { Selection } from '../look-ahead.js';
import { groupOrderOf, type GroupOrderInput } from './group-order.js';
import { typedQueryOf, type TypedQueryArgs } from './lists.js';
import { columnOf, type TypedCatalog, type TypedColumn } from './model.js';
import { readerOf, type Resolver } from './rows.js';

interface AggregateArgs extends Omit<TypedQueryArgs, 'orderBy'> {
  orderBy?: GroupOrderInput[] | null;
  first?: number | null;
  groupBy?: { column: string; per?: Period | null }[] | null;
}

export function aggregateResolver(typed: TypedCatalog): Resolver<unknown, AggregateArgs> {
  return async (_root, args, context, info) => {
    const { where, filter, first } = args;
    if (first != null && first < 0) throw badInput(`first expects a number of at least 0, but got ${first}.`);
    const selection = new Selection(info);
    const groupBy = groupingOf(typed, args.groupBy ?? []);
    const orderBy = args.orderBy ?? [];
    // One group needs no figure to be put in order.
    const ordersBy = (column: TypedColumn, measure: Measure): boolean =>
      groupBy.length > 0 && orderBy.some((key) => key[measure] === column.enumValue);
    const measuresOf = (column: TypedColumn): Measure[] =>
      MEASURES.filter((measure) => selection.below(measure).has(column.field) || ordersBy(column, measure));
    const measured = typed.columns
      .map((column) => ({ column, measures: measuresOf(column) }))
      .filter(({ measures }) => measures.length > 0);
    const asked: Aggregation = {
      groupBy,
      measured,
      order: groupOrderOf(typed, orderBy, { groupBy, measured }),
      wantsCount: selection.has('count'),
      maxGroups: context.services.limits.maxGroups,
    };
    const groups = await aggregate(typedQueryOf(typed, { where, filter }, context), asked, readerOf(context));

    const figuresOf = ({ totals }: Group, measure: Measure): Record<string, Cell | undefined> =>
      Object.fromEntries(
        measured.flatMap(({ column, measures }, index) =>
          measures.includes(measure) ? [[column.field, totals[index]?.[measure]]] : [],
        ),
      );
    return groups.slice(0, first ?? undefined).map((group) => ({
      key: Object.fromEntries(groupBy.map(({ column }, index) => [column.field, group.key[index]])),
      count: group.count,
      ...Object.fromEntries(MEASURES.map((measure) => [measure, figuresOf(group, measure)])),
    }));
  };
}

function groupingOf(
  typed: TypedCatalog,
  groupBy: NonNullable<AggregateArgs['groupBy']>,
): { column: TypedColumn; per?: Period | null }[] {
  return groupBy.map(({ column: name, per }, index) => {
    const column = columnOf(typed, name);
    if (groupBy.findIndex((other) => other.column === name) < index) {
      throw badInput(`groupBy names ${name} twice, and a key has one value for each column.`);
    }
    if (per && column.type !== 'DATE' && column.type !== 'DATE_TIME') {
      throw badInput(`groupBy[${index}].per is for dates, but ${quote(column.name)} is ${column.type}.`);
    }
    return { column, per };
  });
}
