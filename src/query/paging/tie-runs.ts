import type { Mark, Row } from '../order.js';
import { BestRows } from './best-rows.js';
import { Contradiction } from './errors.js';
import { findPlace } from './find-place.js';
import type { Bookmark } from './position.js';
import { FULL_BATCH } from './row-window.js';
import { firstValueOf, isBlank, ties, type SortedList } from './sorted-list.js';

/** A run up to this long is held whole, and read again in one reply where that is free. */
const SHORT_RUN = 1000;
const PURPOSE = 'order the rows that tie on the first key';

interface Run {
  rows: Row[];
  isFinal?: boolean;
}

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
      const last = reading.ordering.isBackward && (await window.rowsAround((window.total ?? 1) - 1)).at(-1);
      if (last && !isBlank(list, last)) throw outOfOrder(list);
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

async function runAt(list: SortedList, first: Row, mark: Mark | undefined): Promise<Run & { end: number }> {
  const { reading } = list;
  let best: BestRows | undefined;
  const { end, rest } = await readRun(list, first, (rows) => (best ??= new BestRows(reading, mark)).add(rows));
  await best?.add(rest);
  const rows = best ? await best.best() : reading.sortedAfter(rest, mark);
  return { rows: rows.map((row) => ({ ...row, offset: first.offset })), isFinal: best !== undefined, end };
}

/** Reads to the end of the run that `first` starts. Most of a long run goes to `spill` on the way. */
async function readRun(
  list: SortedList,
  first: Row,
  spill: (rows: Row[]) => Promise<void>,
): Promise<{ end: number; rest: Row[] }> {
  const { reading, window, batchSize } = list;
  const limit = reading.allowance.limit;
  let [from, end] = [first.offset, first.offset + 1];
  for (; ; end++) {
    const again = from === first.offset ? end - from : 0;
    const next = window.peek(end) ?? (await window.rowAt(end, again ? batchSize + 2 * again : FULL_BATCH, again));
    if (!ties(list, next, first)) return { end, rest: window.rowsFrom(from, end) };
    if (end - first.offset >= limit) throw reading.allowance.exceeded(PURPOSE);
    if (end - from < SHORT_RUN) continue;

    await spill(window.rowsFrom(from, end));
    const isTooLong = from === first.offset && ties(list, await window.rowAt(first.offset + limit, 1), first);
    if (isTooLong) throw reading.allowance.exceeded(PURPOSE);
    from = end;
  }
}

async function blanks(list: SortedList, mark: Mark | undefined, valuesEnd?: number): Promise<Run> {
  const { reading, window, batchSize } = list;
  const best = new BestRows(reading, mark);
  const gather = async (start: number): Promise<number> => {
    if (!window.peek(start)) window.clear();
    const first = await window.rowAt(start, batchSize);
    if (!first || !isBlank(list, first)) return start;
    const { end, rest } = await readRun(list, first, (rows) => best.add(rows));
    await best.add(rest);
    return end;
  };

  const leadingEnd = await gather(0);
  const total = await window.length(reading.allowance);
  const trailingStart = valuesEnd ?? (await window.seek((row) => isBlank(list, row), total - 1, leadingEnd, total));
  if (leadingEnd < total && (await gather(trailingStart)) !== total) throw outOfOrder(list);
  return { rows: await best.best(), isFinal: true };
}

function outOfOrder({ window }: SortedList): Error {
  return new Contradiction(window.sourceId, 'did not keep the order that was asked for');
}
