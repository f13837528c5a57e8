import { leavesOf } from '../../model/condition.js';
import { NO_WANTS } from '../../model/entry.js';
import { hasCode } from '../../model/errors.js';
import type { Test } from '../../model/filter.js';
import type { Row } from '../order.js';
import type { StreamPlan, Work } from '../plan.js';
import { Evaluator, needsProbe, type Probed } from '../recheck.js';
import { rowsInOrder } from './choose-way.js';
import { countMatches } from './count.js';
import { byFullScan } from './full-scan.js';
import { limitsOf } from './key-limits.js';
import type { Hint, Hints } from './position.js';
import { Reading, type Step, type StreamRequest, type Stretch, type Stretches } from './reading.js';
import { changedList, Contradiction } from './errors.js';
import { RowWindow } from './row-window.js';

export interface FoundRow {
  row: Row;
  stretch: Stretch;
}

export interface StreamPage {
  /** Fewer than were asked for only when the stream has no more. */
  found: FoundRow[];
  /** The rows that match; null when unknown. */
  matches: number | null;
}

/** Reads the next rows of one stream, and leaves no search open. */
export async function readStream(plan: StreamPlan, request: StreamRequest): Promise<StreamPage> {
  const { work } = plan;
  const { position, wantsTotal, ordering } = request;
  if (!work) return { found: [], matches: 0 };
  const isAtEnd = !position.mark && position.side === (ordering.isBackward ? 'before' : 'after');
  const needsRows = request.count > 0 && !isAtEnd;
  if (!wantsTotal && (position.isDone || !needsRows)) return { found: [], matches: null };

  // Probes go first: one that waited for a search slot while this reading held another could wait for ever.
  const reading = new Reading(
    plan,
    work,
    request,
    new Evaluator(request.lookups, await runProbes(plan, work, request)),
  );
  try {
    const found = needsRows ? await withHints(reading, () => findRows(reading)) : [];
    return { found, matches: wantsTotal ? await countMatches(reading) : null };
  } finally {
    await reading.close();
  }
}

export function hintsOf(trail: readonly Step[], hintOf: (step: Step) => Hint): Hints | undefined {
  const hints: (Hint | undefined)[] = [];
  for (const step of trail) hints[step.level] = hintOf(step);
  return hints.length > 0 ? [...hints] : undefined;
}

/** A first page has no cursor to bring hints, so those of the last time are remembered. */
async function withHints(reading: Reading, find: () => Promise<FoundRow[]>): Promise<FoundRow[]> {
  const memory = reading.work.sorting === 'none' ? reading.plan.stream.ranges?.hints : undefined;
  const key = memory && reading.request.hintKey && `${reading.request.hintKey()} ${reading.plan.id}`;
  if (!key) return find();
  reading.hints = (JSON.parse(memory.get(key) ?? '[]') as (Hint | null)[]).map((hint) => hint ?? undefined);
  const found = await find();
  const steps = new Map(found.flatMap(({ stretch }) => stretch.trail).map((step) => [step.level, step]));
  const isInOrder =
    reading.request.skip === 0 &&
    found.every(({ row }, index) => reading.ordering.compare(found[index - 1]?.row ?? row, row) <= 0);
  const hints = hintsOf([...steps.values()], (step) => step.hintForSamePage(isInOrder));
  if (hints) memory.set(key, JSON.stringify(hints));
  return found;
}

/** Ranges rest on searches that the vendor's documents leave partly open. Where they fail, reading every row may still do. */
async function findRows(reading: Reading): Promise<FoundRow[]> {
  const { work, request, ordering } = reading;
  try {
    return await take(reading, rowsInOrder(reading));
  } catch (error) {
    const { mark } = request.position;
    const isInOwnOrder =
      !(mark?.isSourceOrder || mark?.bands.length) || !work.keys.some(({ level }) => ordering.isText(level));
    const isRefused = hasCode(error, 'BAD_USER_INPUT', 'TOO_LARGE') || error instanceof Contradiction;
    if (!(isRefused && reading.known.isLong && isInOwnOrder)) throw error;
    reading.skip = request.skip;
    const scan = byFullScan(reading, { condition: work.send, level: 0, mark, trail: [], sample: [] });
    return take(reading, scan).catch((other: unknown) => {
      throw hasCode(other, 'SCAN_LIMIT') ? error : other;
    });
  }
}

async function take(reading: Reading, stretches: Stretches): Promise<FoundRow[]> {
  const { request, work, allowance } = reading;
  const { isTooLate } = limitsOf(reading);
  const found: FoundRow[] = [];
  const ids = new Set<string>();
  const missing = (): number => reading.skip + request.count - found.length;
  let examined = 0;

  for await (const stretch of stretches) {
    const { rows, isFinal } = stretch;
    const end = isTooLate ? rows.findIndex(isTooLate) : -1;
    const candidates = end < 0 ? rows : rows.slice(0, end);
    const [wanted, isChecked] = [missing(), isFinal || work.recheck === true];
    for (let at = 0; at < candidates.length && missing() > 0;) {
      // A row whose key was changed between two calls can come twice.
      const next = candidates
        .slice(at, (at += missing()))
        .filter((row) => !(ids.size > 0 && ids.has(row.id)) && !request.isLate?.(row));
      if (!isChecked) allowance.spend(next.length, 'recheck the filter');
      for (const row of isChecked ? next : await reading.matching(next)) {
        if (reading.skip > 0) reading.skip--;
        else found.push({ row, stretch });
      }
    }
    if (missing() === 0 || end >= 0) return found;
    if (work.sorting === 'none') for (const { id } of rows) ids.add(id);
    if (isFinal && rows.length >= wanted) throw changedList(reading.plan.source.id);
    // The fewer rows match, the more are asked for at a time.
    examined += rows.length;
    reading.demand = Math.max(missing(), work.recheck === true ? 0 : examined);
  }
  if (!request.position.mark && !request.isLate && request.skip === 0) reading.known.matches = found.length;
  return found;
}

export async function runProbes(
  plan: StreamPlan,
  work: Work,
  { allowance }: StreamRequest,
): Promise<Map<Test, Probed>> {
  const probed = new Map<Test, Probed>();
  for (const test of leavesOf(work.recheck).filter(needsProbe)) {
    const probe = await plan.stream.probe?.(test, work.send);
    if (!probe) continue;
    const reader = probe.query.open(NO_WANTS);
    const ids = new Set<string>();
    try {
      for await (const rows of new RowWindow(plan.source.id, reader, () => []).scan(
        allowance.afresh(),
        'recheck the filter',
      )) {
        for (const { id } of rows) ids.add(id);
      }
    } finally {
      await reader.close();
    }
    probed.set(test, { ids, isExact: probe.isExact });
  }
  return probed;
}
