import { leavesOf } from '../model/condition.js';
import { mergeWants, NO_WANTS, type Entry, type Wants } from '../model/entry.js';
import type { Test } from '../model/filter.js';
import { allResolved, andThen, type MaybePromise } from '../model/maybe-promise.js';
import type { PreparedQuery } from '../model/stream.js';
import { isReference } from '../model/values.js';
import { firstValue } from './cells.js';
import type { Position } from './cursor.js';
import type { Lookups } from './lookups.js';
import type { Ordering, Row, RowKey } from './order.js';
import type { StreamPlan } from './plan.js';
import { Evaluator, needsProbe, wantsToEvaluate, type Probed } from './recheck.js';
import type { Scan } from './scan.js';
import { SourceOrder } from './source-order.js';
import { RowWindow } from './window.js';

/** A list this short is read whole and sorted here, so that every source orders it exactly alike. */
const SHORT_LIST = 100;
const RECHECK_BATCH = 500;

export interface WalkRequest {
  lookups: Lookups;
  ordering: Ordering;
  scan: Scan;
  position: Position;
  count: number;
  wants: Wants;
  wantsTotal: boolean;
}

export interface Walked {
  /** Fewer than `count` only when the stream has no more. */
  rows: Row[];
  /** The rows that match; null when unknown. */
  matches: number | null;
  /** The rows that the source found, before any recheck. */
  found?: number;
}

type Work = NonNullable<StreamPlan['work']>;

/** Reads the next rows of one stream, and leaves no search open. */
export async function walk(plan: StreamPlan, request: WalkRequest): Promise<Walked> {
  const { work } = plan;
  const { position, wantsTotal } = request;
  if (!work) return { rows: [], matches: 0 };
  if (position.isDone && !wantsTotal) return { rows: [], matches: null, found: position.found };

  // Probes go first: one that waited for a search slot while this walk held another could wait for ever.
  const evaluator = new Evaluator(request.lookups, await runProbes(plan, work, request));
  const sorted = plan.sortKeys.flatMap((key) => key?.subject ?? []);
  const wants = mergeWants([request.wants, wantsToEvaluate(work.recheck, sorted)]);
  const keyOf = (entry: Entry): MaybePromise<RowKey> => keyOfEntry(request.lookups, entry, plan);
  return reading(plan, work.query, { wants, found: position.found, keyOf }, (window) =>
    new Walk(plan, work, request, window, evaluator).run(),
  );
}

class Walk {
  private readonly lead: number;
  private hasReadAll = false;

  constructor(
    plan: StreamPlan,
    private readonly work: Work,
    private readonly request: WalkRequest,
    private readonly window: RowWindow,
    private readonly evaluator: Evaluator,
  ) {
    this.lead = plan.sortKeys.findIndex((key) => key !== undefined);
  }

  async run(): Promise<Walked> {
    const rows = await this.take();
    const matches = this.request.wantsTotal ? await this.countMatches() : null;
    return { rows, matches, found: this.window.total };
  }

  private async take(): Promise<Row[]> {
    const { count, scan } = this.request;
    const rows: Row[] = [];
    for await (const candidates of await this.candidates()) {
      for (let at = 0; at < candidates.length && rows.length < count;) {
        const next = candidates.slice(at, (at += count - rows.length));
        if (this.work.recheck !== true && !this.hasReadAll) scan.spend(next.length, 'recheck the filter');
        rows.push(...(this.work.recheck === true ? next : await this.recheck(next)));
      }
      if (rows.length >= count) break;
    }
    return rows;
  }

  private async candidates(): Promise<Row[][] | AsyncIterable<Row[]>> {
    const { window, lead } = this;
    const { sorting, recheck } = this.work;
    const { ordering, position, count, scan } = this.request;
    if (sorting === 'none') {
      this.hasReadAll = true;
      return [this.sortAfterCursor(await scan.readAll(window, 'sort them'))];
    }

    // Runs of ties and of blanks reach past the page, and reading more is cheaper than calling again.
    const needed = sorting === 'firstKey' ? 2 * count + 50 : count;
    const batchSize = Math.max(needed, lead < 0 ? 0 : SHORT_LIST, recheck === true ? 0 : RECHECK_BATCH);
    if (lead >= 0 && (!position.last || (position.found ?? Infinity) <= SHORT_LIST)) {
      await window.rowAt(0, batchSize);
      const rows = (window.total ?? Infinity) <= SHORT_LIST ? await window.all(SHORT_LIST) : undefined;
      if (rows) return [this.sortAfterCursor(rows)];
    }
    const options = { window, ordering, sorting, lead, batchSize, scan, lastTotal: position.found };
    return new SourceOrder(options).after(position.last);
  }

  private sortAfterCursor(rows: Row[]): Row[] {
    const { ordering, position } = this.request;
    const { last } = position;
    return rows.filter((row) => !last || ordering.compare(row, last) > 0).sort(ordering.compare);
  }

  private async countMatches(): Promise<number | null> {
    const { window, work } = this;
    if (work.recheck === true && window.total === undefined) await window.rowAt(0, 1);
    if (work.recheck === true && window.total !== undefined) return window.total;
    const rows = await window.all(this.request.scan.limit);
    return rows ? (await this.recheck(rows)).length : null;
  }

  private async recheck(rows: Row[]): Promise<Row[]> {
    const verdicts = await Promise.all(rows.map(({ entry }) => this.evaluator.matches(this.work.recheck, entry)));
    return rows.filter((_, index) => verdicts[index]);
  }
}

async function runProbes(plan: StreamPlan, work: Work, { scan }: WalkRequest): Promise<Map<Test, Probed>> {
  const probed = new Map<Test, Probed>();
  for (const test of leavesOf(work.recheck).filter(needsProbe)) {
    const probe = await plan.stream.probe?.(test, work.send);
    if (!probe) continue;
    const rows = await reading(plan, probe.query, { wants: NO_WANTS, keyOf: () => [] }, (window) =>
      window.all(scan.limit),
    );
    if (!rows) throw scan.exceeded('recheck the filter');
    probed.set(test, { ids: new Set(rows.map(({ id }) => id)), isExact: probe.isExact });
  }
  return probed;
}

async function reading<T>(
  { source }: StreamPlan,
  query: PreparedQuery,
  { wants, found, keyOf }: { wants: Wants; found?: number; keyOf: (entry: Entry) => MaybePromise<RowKey> },
  use: (window: RowWindow) => Promise<T>,
): Promise<T> {
  const reader = query.open(wants, found);
  try {
    return await use(new RowWindow(source.id, reader, keyOf));
  } finally {
    await reader.close();
  }
}

const NO_KEY: RowKey = [];

function keyOfEntry(lookups: Lookups, entry: Entry, { sortKeys }: StreamPlan): MaybePromise<RowKey> {
  if (sortKeys.length === 0) return NO_KEY;
  const cells = allResolved(sortKeys.map((key) => (key ? firstValue(lookups, entry, key.subject) : null)));
  return andThen(cells, (values) => values.map((value) => (isReference(value) ? value.name : value)));
}
