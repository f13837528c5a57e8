import { allOf, negate, type Condition } from '../../model/condition.js';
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
  if (recheck === true) return wholeList ? wholeList.length(reading.allowance.afresh()) : lengthOf(reading, send);
  if (wholeList?.holdsAll) return matchesIn(reading, wholeList);

  // The source counts the rows that are sure to match, such as those of whole days, and only the edges are read.
  if (sure !== false && plan.stream.negates) {
    const atEdges = await matchesIn(reading, await reading.open(allOf([send, negate(sure)]), {}));
    return atEdges + (await lengthOf(reading, sure));
  }
  const isAtHand = wholeList && (wholeList.total ?? Infinity) <= ONE_PIECE;
  return matchesIn(reading, isAtHand ? wholeList : await reading.open(send, { lastTotal: wholeList?.total }));
}

async function lengthOf(reading: Reading, condition: Condition<unknown>): Promise<number> {
  const lastTotal = reading.known.isLong && condition === reading.work.send ? Infinity : undefined;
  return (await reading.open(condition, { lastTotal, wants: NO_WANTS })).length(reading.allowance.afresh());
}

async function matchesIn(reading: Reading, window: RowWindow): Promise<number> {
  let matches = 0;
  for await (const rows of window.scan(reading.allowance.afresh(), 'count them')) {
    matches += (await reading.matching(rows)).length;
  }
  return matches;
}
