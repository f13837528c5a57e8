import type { Mark } from '../order.js';
import { BestRows } from './best-rows.js';
import { outOfOrder } from './errors.js';
import { findPlace } from './find-place.js';
import { isLong, readRun, runAt, type Run } from './one-run.js';
import type { Bookmark } from './position.js';
import { firstValueOf, isBlank, ties, type SortedList } from './sorted-list.js';

/**
 * Follows a list that the source sorts by its first key only. The rows that tie on that key are read as a run and
 * sorted here. Blanks may be at both ends, empty text at one and nulls at the other, and count as one run.
 */
export async function* inTieRuns(list: SortedList, mark?: Bookmark): AsyncGenerator<Run> {
  const isInBlanks = mark !== undefined && isBlank(list, mark);
  if (list.reading.ordering.isBackward) {
    if (!mark || isInBlanks) yield await blanks(list, mark);
    yield* valueRuns(list, isInBlanks ? undefined : mark);
  } else {
    const valuesEnd = isInBlanks ? undefined : yield* valueRuns(list, mark);
    yield await blanks(list, isInBlanks ? mark : undefined, valuesEnd);
  }
}

/** Returns the offset at which the values end. */
async function* valueRuns(list: SortedList, mark?: Bookmark): AsyncGenerator<Run, number> {
  const { window, batchSize, reading } = list;
  const start = mark ? await startOfRun(list, await findPlace(list, mark)) : await firstValueOf(list);
  for (let offset = start; ;) {
    const first = await window.rowAt(offset, batchSize);
    if (!first) return offset;
    if (isBlank(list, first)) {
      // Read backward, the blanks have been passed already, so nothing else would notice a stray one among the values.
      if (reading.ordering.isBackward && (await startOfLastBlanks(list, offset)) !== offset) {
        throw outOfOrder(window.sourceId);
      }
      return offset;
    }
    // Only the cursor's own run has rows before it. A later one may tie with it too, under the source's collation.
    const ownMark = mark && offset === start && ties(list, first, mark) ? mark : undefined;
    const { end, ...run } = await runAt(list, first, ownMark);
    yield run;
    offset = end;
  }
}

async function startOfRun(list: SortedList, offset: number): Promise<number> {
  const { window, batchSize } = list;
  const row = await window.rowAt(offset, batchSize);
  if (!row || isBlank(list, row)) return offset;
  while (ties(list, window.peek(offset - 1), row)) offset--;
  if (offset === 0 || window.peek(offset - 1)) return offset;
  return window.seek((other) => ties(list, other, row), offset - 1, 0, offset);
}

async function blanks(list: SortedList, mark: Mark | undefined, valuesEnd?: number): Promise<Run> {
  const { reading, window, batchSize } = list;
  const best = new BestRows(reading, mark);
  const gather = async (start: number): Promise<number> => {
    if (!window.peek(start)) window.clear();
    const first = await window.rowAt(start, batchSize);
    if (!first || !isBlank(list, first)) return start;
    await isLong(list, first);
    const { end, rest } = await readRun(list, first, (rows) => best.add(rows));
    await best.add(rest);
    return end;
  };

  const leadingEnd = await gather(0);
  const total = await window.length(reading.allowance);
  const trailingStart = valuesEnd ?? (await startOfLastBlanks(list, leadingEnd));
  if (leadingEnd < total && (await gather(trailingStart)) !== total) throw outOfOrder(window.sourceId);
  return { rows: await best.best(), isFinal: true };
}

async function startOfLastBlanks(list: SortedList, earliest: number): Promise<number> {
  const total = await list.window.length(list.reading.allowance);
  const start = await list.window.seek((row) => isBlank(list, row), total - 1, earliest, total);
  // The search takes the first blank that it sees for the start, but a value may follow a stray one.
  const value = list.window.rowsFrom(start).findLast((row) => !isBlank(list, row));
  return value ? value.offset + 1 : start;
}
