import { BestRows } from './best-rows.js';
import type { Reading, Section, Stretches } from './reading.js';

/** Reads every row of a section, and keeps the best page. It asks nothing of the source but a steady order. */
export async function* byFullScan(
  reading: Reading,
  { condition, mark, trail, sample }: Section,
  allowance = reading.allowance,
): Stretches {
  const window = await reading.open(condition, { lastTotal: sample ? Infinity : mark?.total });
  const isCounting = reading.request.wantsTotal && window === reading.wholeList;
  const best = new BestRows(reading, mark, isCounting || undefined);
  let matches = 0;
  for await (const rows of window.scan(allowance, 'sort them')) {
    const candidates = isCounting ? await reading.matching(rows) : rows;
    matches += candidates.length;
    await best.add(candidates);
  }
  if (isCounting) reading.known.matches = matches;
  yield { rows: await best.best(), trail, total: window.total, isFinal: true };
}
