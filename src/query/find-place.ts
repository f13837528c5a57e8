import type { Sorting } from '../model/stream.js';
import type { Mark, Ordering, Row } from './order.js';
import type { RowWindow } from './window.js';

interface Place {
  window: RowWindow;
  ordering: Ordering;
  sorting: Sorting;
  lead: number;
  last: Mark;
  lastTotal?: number;
}

/**
 * Finds a cursor's place among the rows in hand from offset `from`: the row after its own, or the start of its run
 * of ties. Undefined when those rows do not settle it.
 */
export function findPlace(place: Place, from: number): number | undefined {
  const rows = place.window.rowsFrom(from);
  const index = place.sorting === 'firstKey' ? startOfRun(place, rows, from) : afterRow(place, rows, from);
  return index === undefined ? undefined : from + index;
}

function afterRow(place: Place, rows: Row[], from: number): number | undefined {
  const { window, ordering, sorting, last, lastTotal } = place;
  const index = rows.findIndex((row) => row.id === last.id && ordering.compareKeys(row, last) === 0);
  if (sorting === 'total') return index >= 0 ? index + 1 : divide(place, rows, from, ordering.compare, 1);
  // In a list of the same length, a row that has moved may mean that the source has no steady order at all.
  const isSuspect = from + index !== last.offset && window.total === lastTotal;
  return index >= 0 && !isSuspect ? index + 1 : undefined;
}

function startOfRun(place: Place, rows: Row[], from: number): number | undefined {
  const { ordering, lead, last } = place;
  const byLead = (a: Mark, b: Mark): number => ordering.compareAt(lead, a, b);
  const ties = (index: number): boolean => rows[index] !== undefined && byLead(rows[index], last) === 0;

  // Blanks at the very start are read apart from the rest, and have no part in its order.
  const firstValue = rows.findIndex(({ key }) => key[lead] !== null);
  const skipped = from === 0 || last.key[lead] !== null ? Math.max(firstValue, 0) : 0;
  const own = rows.findIndex((row, index) => row.id === last.id && index >= skipped && ties(index));
  let index = [own, last.offset - from].find((candidate) => candidate >= skipped && ties(candidate));
  if (index === undefined) {
    const divided = divide(place, rows.slice(skipped), skipped > 0 ? 0 : from, byLead, 0, from + rows.length);
    return divided === undefined ? undefined : skipped + divided;
  }
  while (ties(index - 1)) index--;
  return index > 0 || from === 0 ? index : undefined;
}

/**
 * The first of the rows that compares to the cursor as `sign` or higher, for when the cursor's own row has gone.
 * The source's collation may not be the gateway's, so the answer counts only if the rows agree with it.
 */
function divide(
  { window, last }: Place,
  rows: Row[],
  from: number,
  compare: (a: Mark, b: Mark) => number,
  sign: 0 | 1,
  end = from + rows.length,
): number | undefined {
  const isReached = (row: Row): boolean => Math.sign(compare(row, last)) >= sign;
  const index = rows.findIndex(isReached);
  if (index > 0) return rows.slice(index).every(isReached) ? index : undefined;
  // At either end there is no row on the other side to bear it out, so the whole order has to.
  const isAtEnd = index === 0 ? from === 0 : end === window.total;
  const isInOrder = rows.every((row, at) => compare(rows[at - 1] ?? row, row) <= 0);
  if (!isAtEnd || !isInOrder) return undefined;
  return index === 0 ? 0 : rows.length;
}
