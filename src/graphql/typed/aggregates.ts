import { badInput, quote } from '../../model/errors.js';
import type { Cell } from '../../model/values.js';
import { aggregate, type Aggregation, type Period } from '../../query/tables/aggregate.js';
import type { Group, Measure } from '../../query/tables/groups.js';
import { Selection } from '../look-ahead.js';
import { typedQueryOf, type TypedQueryArgs } from './lists.js';
import { columnOf, type TypedCatalog, type TypedColumn } from './model.js';
import { readerOf, type Resolver } from './rows.js';

const MEASURES: Measure[] = ['sum', 'avg', 'min', 'max'];

interface AggregateArgs extends TypedQueryArgs {
  groupBy?: { column: string; per?: Period | null }[] | null;
}

export function aggregateResolver(typed: TypedCatalog): Resolver<unknown, AggregateArgs> {
  return async (_root, args, context, info) => {
    const selection = new Selection(info);
    const groupBy = groupingOf(typed, args.groupBy ?? []);
    const measured = typed.columns
      .map((column) => ({ column, measures: MEASURES.filter((name) => selection.below(name).has(column.field)) }))
      .filter(({ measures }) => measures.length > 0);
    const { maxGroups } = context.services.limits;
    const asked: Aggregation = { groupBy, measured, wantsCount: selection.has('count'), maxGroups };
    const groups = await aggregate(typedQueryOf(typed, args, context), asked, readerOf(context));

    const figuresOf = ({ totals }: Group, measure: Measure): Record<string, Cell | undefined> =>
      Object.fromEntries(
        measured.flatMap(({ column, measures }, index) =>
          measures.includes(measure) ? [[column.field, totals[index]?.[measure]]] : [],
        ),
      );
    return groups.map((group) => ({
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
