import { compareCodeUnits, compareValues, type Cell, type FieldType } from '../../model/values.js';
import { identityOf, type TableColumn } from './cells.js';
import type { Group } from './groups.js';

export interface GroupOrder {
  cellOf(group: Group): Cell;
  type: FieldType;
  descending: boolean;
}

export function byKey({ type }: TableColumn, index: number, descending = false): GroupOrder {
  return { cellOf: ({ key }) => key[index] ?? null, type, descending };
}

/** Blanks come last, whichever way a key goes. */
export function sortGroups(groups: readonly Group[], order: readonly GroupOrder[]): Group[] {
  // An average is a long division, so each is worked out once.
  const rows = groups.map((group) => ({ group, cells: order.map((key) => key.cellOf(group)) }));
  rows.sort((a, b) => {
    for (const [index, key] of order.entries()) {
      const difference = compareCells(a.cells[index] ?? null, b.cells[index] ?? null, key);
      if (difference !== 0) return difference;
    }
    return 0;
  });
  return rows.map(({ group }) => group);
}

function compareCells(left: Cell, right: Cell, { type, descending }: GroupOrder): number {
  if (left === null || right === null) return Number(left === null) - Number(right === null);
  const difference = compareValues(left, right, type) || compareCodeUnits(identityOf(left), identityOf(right));
  return descending ? -difference : difference;
}
