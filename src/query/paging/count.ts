import { allOf, negate } from '../../model/condition.js';
import { NO_WANTS } from '../../model/entry.js';
import { hasCode } from '../../model/errors.js';
import type { Reading } from './reading.js';
import { ONE_PIECE, type RowWindow } from './row-window.js';

/** How many rows match; null when that would take more than the scan limit. */
export async function countMatches(reading: Reading): Promise<number | null> {
  try {
    return await count(reading);
  } catch (error) {
    if (hasCode(error, 'SCAN_LIMIT')) return null;
    throw error;
  }
}

async function count(reading: Reading): Promise<number> {
  const { known, wholeList, plan } = reading;
  const { send, sure, recheck } = reading.work;
  if (known.matches !== undefined) return known.matches;
  if (known.rows) return (await reading.matching(known.rows)).length;
  const length = (): Promise<number> => lengthOf(reading, wholeList);
  if (recheck === true) return length();
  if (wholeList?.holdsAll) return (await tally(reading, wholeList)).matches;

  // Most rows may be sure to match, such as those of whole days. Then only the others are read, to see which do not.
  if (sure !== false && plan.stream.negates) {
    const total = await length();
    const { rows, matches } = await tally(reading, await reading.open(allOf([send, negate(sure)]), {}));
    return total - rows + matches;
  }
  const isAtHand = wholeList && (wholeList.total ?? Infinity) <= ONE_PIECE;
  const window = isAtHand ? wholeList : await reading.open(send, { lastTotal: wholeList?.total });
  return (await tally(reading, window)).matches;
}

async function lengthOf(reading: Reading, open: RowWindow | undefined): Promise<number> {
  const lastTotal = reading.known.isLong ? Infinity : undefined;
  const window = open ?? (await reading.open(reading.work.send, { lastTotal, wants: NO_WANTS }));
  return window.length(reading.allowance.afresh());
}

async function tally(reading: Reading, window: RowWindow): Promise<{ rows: number; matches: number }> {
  const found = { rows: 0, matches: 0 };
  for await (const rows of window.scan(reading.allowance.afresh(), 'count them')) {
    found.rows += rows.length;
    found.matches += (await reading.matching(rows)).length;
  }
  return found;
}
