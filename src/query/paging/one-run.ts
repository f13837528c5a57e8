import { allOf } from '../../model/condition.js';
import type { Mark, Row } from '../order.js';
import { BestRows } from './best-rows.js';
import { FULL_BATCH, ONE_PIECE, type RowWindow } from './row-window.js';
import { ties, type SortedList } from './sorted-list.js';

/** A run up to this long is held whole, and read again in one reply where that is free. */
const SHORT_RUN = 1000;
/** A longer run is unlikely to fit one page of the source's, and its rows may be in a new order on each. */
const ONE_PAGE_RUN = 150;
const LONGEST_REPLY = 20_000;
const PURPOSE = 'order the rows that tie on the first key';

export interface Run {
  rows: Row[];
  isFinal?: boolean;
}

/** The rows that tie with `first` and follow the mark, in the gateway's order, and the offset at which they end. */
export async function runAt(list: SortedList, first: Row, mark: Mark | undefined): Promise<Run & { end: number }> {
  const { reading } = list;
  const searched = (await isLong(list, first)) && (await runBySearch(list, first, mark));
  if (searched) return searched;
  let best: BestRows | undefined;
  const { end, rest } = await readRun(list, first, (rows) => (best ??= new BestRows(reading, mark)).add(rows));
  await best?.add(rest);
  const rows = best ? await best.best() : reading.sortedAfter(rest, mark);
  return { rows: rows.map((row) => ({ ...row, offset: first.offset })), isFinal: best !== undefined, end };
}

/** Whether the run is too long for one reply. In a list that can be read in one piece, this does so, and then none is. */
export async function isLong(list: SortedList, first: Row): Promise<boolean> {
  const { window, reading } = list;
  if (!reading.plan.stream.readsSideBySide) return false;
  for (let end = first.offset + 1; end - first.offset < ONE_PAGE_RUN || window.peek(end); end++) {
    const next = window.peek(end) ?? (await window.rowAt(end, ONE_PAGE_RUN, end - first.offset));
    if (!ties(list, next, first)) return false;
  }
  if ((window.total ?? Infinity) > ONE_PIECE) return true;
  await window.readInOnePiece();
  return false;
}

/** Asks for the rows that equal the value. Undefined unless they are exactly the run, as a source's equality is its own. */
async function runBySearch(
  list: SortedList,
  first: Row,
  mark: Mark | undefined,
): Promise<(Run & { end: number }) | undefined> {
  const { reading, window, lead = 0, batchSize } = list;
  const [subject, value] = [reading.plan.sortKeys[lead]?.subject, first.key[lead]];
  const equal =
    subject &&
    value != null &&
    (await reading.plan.stream.translate({ kind: 'compare', subject, operator: 'eq', value }));
  if (!equal || 'refusal' in equal || equal.superset !== equal.subset) return undefined;

  const best = new BestRows(reading, mark);
  const gather = async (own: RowWindow): Promise<number> => {
    for await (const rows of own.scan(reading.allowance.afresh(), PURPOSE, LONGEST_REPLY)) {
      if (!rows.every((row) => ties(list, row, first))) return 0;
      await best.add(rows);
    }
    return own.total ?? 0;
  };
  const length = await reading.readBeside(allOf([list.condition, equal.superset]), gather);
  const end = first.offset + length;
  window.clear();
  const isRun =
    length > 0 &&
    ties(list, await window.rowAt(end - 1, batchSize), first) &&
    !ties(list, await window.rowAt(end, batchSize), first);
  if (isRun) return { rows: (await best.best()).map((row) => ({ ...row, offset: first.offset })), isFinal: true, end };
  window.clear();
  await window.rowAt(first.offset, batchSize);
  return undefined;
}

/** Reads to the end of the run that `first` starts. Most of a long run goes to `spill` on the way. */
export async function readRun(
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
