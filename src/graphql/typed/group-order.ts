import { badInput, quote } from '../../model/errors.js';
import { checkKeyCount } from '../../query/order.js';
import type { Aggregation } from '../../query/tables/aggregate.js';
import { byKey, type GroupOrder } from '../../query/tables/group-order.js';
import { canMeasure, MEASURES, type Measure } from '../../query/tables/groups.js';
import { columnOf, type TypedCatalog } from './model.js';

export type GroupOrderInput = { [Member in Measure | 'key']?: string | null } & {
  count?: boolean | null;
  direction: 'ASC' | 'DESC';
};

/** `measured` has every figure that `orderBy` names. */
export function groupOrderOf(
  typed: TypedCatalog,
  orderBy: readonly GroupOrderInput[],
  { groupBy, measured }: Pick<Aggregation, 'groupBy' | 'measured'>,
): GroupOrder[] {
  checkKeyCount(orderBy);
  return orderBy.map((input, position) => {
    const descending = input.direction === 'DESC';
    const [member, other] = (['key', 'count', ...MEASURES] as const).filter((name) => input[name]);
    if (!member || other) {
      throw badInput(`orderBy[${position}] expects exactly one of key, count: true, sum, avg, min and max.`);
    }
    if (member === 'count') return { cellOf: ({ count }) => count, type: 'INTEGER', descending };

    const column = columnOf(typed, input[member] ?? '');
    const index = (member === 'key' ? groupBy : measured).findIndex((one) => one.column === column);
    if (member === 'key') {
      if (index >= 0) return byKey(column, index, descending);
      throw badInput(`orderBy[${position}].key is ${column.enumValue}, which groupBy does not name.`);
    }
    if (!canMeasure(member, column)) {
      throw badInput(`orderBy[${position}]: ${quote(column.name)} is ${column.type}, which has no ${member}.`);
    }
    const type = member === 'min' || member === 'max' ? column.type : 'DECIMAL';
    return { cellOf: ({ totals }) => totals[index]?.[member] ?? null, type, descending };
  });
}
