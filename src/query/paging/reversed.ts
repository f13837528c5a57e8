import type { Batch, RowReader } from '../../model/stream.js';
import { FULL_BATCH } from './row-window.js';
import type { ScanAllowance } from './scan-allowance.js';

/**
 * A list from its last row to its first. The source is still asked for the forward order, since not every order can be
 * turned round there. `lastTotal` saves a call while the list has kept its length.
 */
export function reversed(reader: RowReader, allowance: ScanAllowance, lastTotal?: number): RowReader {
  let length = lastTotal;
  let isMeasured = false;

  /** Where the source gives no count, this reads on to the end. */
  const measured = async (first: Batch): Promise<Batch & { total: number }> => {
    for (let batch = first; ; batch = await reader.read(batch.start + batch.entries.length, FULL_BATCH, 0)) {
      if (batch.total !== undefined || isMeasured) return { ...batch, total: batch.total ?? length ?? 0 };
      allowance.spend(batch.entries.length || Infinity, 'find the end of the list');
    }
  };

  const read = async (index: number, count: number, earlier: number): Promise<Batch> => {
    const offset = length === undefined ? 0 : Math.max(0, length - 1 - index);
    const before = Math.min(count - 1, offset);
    const batch = await measured(await reader.read(offset, length === undefined ? count : earlier + 1, before));
    const { entries, total } = batch;
    const start = total - batch.start - entries.length;
    const isMiss = !isMeasured && index < total && (index < start || index >= start + entries.length);
    [length, isMeasured] = [total, true];
    return isMiss ? read(index, count, earlier) : { start, entries: entries.toReversed(), total };
  };
  return { read, checkAffords: (rows) => reader.checkAffords?.(rows), close: () => reader.close() };
}
