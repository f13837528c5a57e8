import type { Sorting } from '../../model/stream.js';
import type { Row } from '../order.js';
import type { LeveledKey } from '../plan.js';
import { outOfOrder } from './errors.js';
import { findPlace } from './find-place.js';
import { byFullScan } from './full-scan.js';
import { limitsOf } from './key-limits.js';
import { SHORT_LIST, type Reading, type Section, type Stretches } from './reading.js';
import { FULL_BATCH } from './row-window.js';
import type { SortedList } from './sorted-list.js';
import { inTieRuns } from './tie-runs.js';

const LARGEST_BATCH = 2000;

/**
 * Follows a list that the source sorts, from an offset. The source's collation may not be the gateway's, so a walk
 * that began in either order stays in it, whether the list grows or shrinks.
 */
export async function* bySourceOrder(reading: Reading, section: Section, sorting: Exclude<Sorting, 'none'>): Stretches {
  const { condition, mark, trail } = section;
  const { ordering } = reading;
  const keys = reading.keysOf(section);
  const hasText = keys.some(({ level }) => ordering.isText(level));
  if (mark && !mark.isSourceOrder && hasText) return yield* byFullScan(reading, section);

  const lastTotal = mark?.total ?? (section.sample && !ordering.isBackward ? Infinity : undefined);
  const window = await reading.open(condition, { order: keys, lastTotal, isReversed: ordering.isBackward });
  const batchSize = batchSizeOf(reading, sorting, keys);
  if (keys.length > 0 && !mark?.isSourceOrder) {
    await window.rowAt(0, batchSize);
    const { total = Infinity } = window;
    if (total <= SHORT_LIST) {
      const rows = await window.all(reading.allowance.afresh(SHORT_LIST));
      yield { rows: reading.sortedAfter(rows, mark), trail, total };
      return;
    }
  }

  const list: SortedList = { reading, condition, window, sorting, lead: keys[0]?.level, hasText, batchSize };
  const check = orderCheck(list);
  for await (const { rows, isFinal } of sorting === 'firstKey' ? inTieRuns(list, mark) : inOwnOrder(list, section)) {
    check(rows);
    yield { rows, trail, total: window.total, isSourceOrder: true, isFinal };
  }
}

async function* inOwnOrder(list: SortedList, { mark }: Section): AsyncGenerator<{ rows: Row[]; isFinal?: false }> {
  const { reading, window, batchSize } = list;
  let offset = mark ? await findPlace(list, mark) : await firstCandidate(list);
  if (reading.work.recheck === true && reading.skip > 0 && reading.wholeList) {
    offset += reading.skip;
    reading.skip = 0;
  }
  while (await window.rowAt(offset, batchSize)) {
    const rows = window.rowsFrom(offset);
    offset += rows.length;
    yield { rows };
  }
}

/** Passes over the rows that a rechecked bound on the leading key rules out, however many they are. */
async function firstCandidate({ reading, window, batchSize }: SortedList): Promise<number> {
  const { isTooEarly } = limitsOf(reading);
  if (!isTooEarly || !(await window.rowAt(0, batchSize)) || window.total === undefined) return 0;
  return window.seek((row) => !isTooEarly(row), 0, 0, window.total);
}

function batchSizeOf({ work, demand, request }: Reading, sorting: Sorting, keys: readonly LeveledKey[]): number {
  if (work.recheck !== true) return Math.min(Math.max(demand, FULL_BATCH), LARGEST_BATCH);
  // Runs of ties and of blanks reach past the page, and reading more is cheaper than calling again.
  const needed = sorting === 'firstKey' ? 2 * demand + 50 : request.count;
  return Math.min(Math.max(needed, keys.length > 0 ? SHORT_LIST : 1), LARGEST_BATCH);
}

/** A source that ignored the order must not pass for one that kept it. Text is exempt, as collations differ. */
function orderCheck({ reading: { ordering }, window, lead }: SortedList): (rows: readonly Row[]) => void {
  let previous: Row | undefined;
  return (rows) => {
    if (lead === undefined || ordering.isText(lead)) return;
    for (const row of rows) {
      if (previous && ordering.compareAt(lead, previous, row) > 0) throw outOfOrder(window.sourceId);
      previous = row;
    }
  };
}
