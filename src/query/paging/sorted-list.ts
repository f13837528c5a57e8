import type { Condition } from '../../model/condition.js';
import type { Sorting } from '../../model/stream.js';
import type { Mark } from '../order.js';
import type { Reading } from './reading.js';
import type { RowWindow } from './row-window.js';

/** A list in the source's order, with its offsets counted in the direction of reading. */
export interface SortedList {
  reading: Reading;
  condition: Condition<unknown>;
  window: RowWindow;
  sorting: Exclude<Sorting, 'none'>;
  /** The level of the first key that the source sorts by. */
  lead?: number;
  /** Only without text is the source's order sure to be the gateway's. */
  hasText: boolean;
  /** How many rows to read at a time. */
  batchSize: number;
}

export function isBlank({ lead }: SortedList, { key }: Mark): boolean {
  return lead !== undefined && key[lead] === null;
}

export function ties({ reading, lead }: SortedList, a: Mark | undefined, b: Mark): boolean {
  return a !== undefined && lead !== undefined && reading.ordering.compareAt(lead, a, b) === 0;
}

/** The offset of the first row that has a value for the leading key, or the length of the list if none has. */
export async function firstValueOf(list: SortedList): Promise<number> {
  const { window, batchSize, reading } = list;
  const first = await window.rowAt(0, batchSize);
  if (!first || !isBlank(list, first)) return 0;
  const total = await window.length(reading.allowance);
  const found = await window.seek((row) => !isBlank(list, row), 0, 0, total);
  if (found < total) return found;

  // With blanks at both ends, the search may have leapt over every value.
  window.clear();
  for await (const rows of window.scan(reading.allowance.afresh(), 'find the rows that have a value')) {
    const row = rows.find((one) => !isBlank(list, one));
    if (row) return row.offset;
  }
  return total;
}
