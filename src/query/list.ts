import type { CatalogPart } from '../model/catalog.js';
import { allFinished } from '../model/collections.js';
import type { Entry, Wants } from '../model/entry.js';
import { GatewayError } from '../model/errors.js';
import { checkPosition, decodeCursor, digestOf, encodeCursor, type Position, type Positions } from './cursor.js';
import type { Lookups } from './lookups.js';
import type { Ordering, Row } from './order.js';
import { orFailure, planList, type ListPlan, type ListQuery, type StreamPlan } from './plan.js';
import { Scan } from './scan.js';
import { walk, type Walked } from './walk.js';

export interface PageRequest {
  first: number;
  after?: string | null;
  allowPartial: boolean;
  wantsTotal: boolean;
  wantsOf(part?: CatalogPart): Wants;
  scanRows: number;
}

export interface ListPage {
  items: { entry: Entry; part?: CatalogPart }[];
  /** The cursor that stands after the first `count` items. */
  cursorAfter(count: number): string;
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  totalCount: number | null;
  failures: { source: string; code: string; message: string }[];
}

interface Lane extends Walked {
  plan: StreamPlan;
}

/** One page of a list: each stream's next rows, merged. */
export async function listPage(query: ListQuery, request: PageRequest, lookups: Lookups): Promise<ListPage> {
  const { first, after, allowPartial } = request;
  const digest = after ? digestOf(query) : undefined;
  const positions = after && digest ? decodeCursor(after, digest) : new Map<string, Position>();
  const { sources, ordering } = await planList(query, lookups);
  const refusal = sources.map(refusalOf).find(Boolean);
  if (refusal && !allowPartial) throw refusal;

  const read = async (planned: ListPlan['sources'][number]): Promise<Lane[]> => {
    const scan = new Scan(planned.source.id, request.scanRows);
    const lanes = planned.streams.map(async (plan) => {
      const position = positions.get(plan.id) ?? {};
      if (plan.work) checkPosition(position, ordering);
      const wants = request.wantsOf(plan.part);
      // One row more than the page tells whether another page follows.
      return {
        plan,
        ...(await walk(plan, {
          lookups,
          ordering,
          scan,
          position,
          count: first + 1,
          wants,
          wantsTotal: request.wantsTotal,
        })),
      };
    });
    return allFinished(lanes);
  };
  const outcomes = await Promise.all(
    sources.map(async (planned) => refusalOf(planned) ?? (allowPartial ? orFailure(read(planned)) : read(planned))),
  );

  const lanes = outcomes.flatMap((outcome) => (outcome instanceof GatewayError ? [] : outcome));
  const failures = outcomes.flatMap((outcome, index) =>
    outcome instanceof GatewayError
      ? { source: sources[index]?.source.id ?? '', code: outcome.code, message: outcome.message }
      : [],
  );
  const merged = merge(lanes, ordering, first);
  const isCountable = failures.length === 0 && lanes.every(({ matches }) => matches !== null);
  return {
    items: merged.map(({ lane, row }) => ({ entry: row.entry, part: lane.plan.part })),
    cursorAfter: cursorsOf(merged, lanes, positions, first, () => digest ?? digestOf(query)),
    hasNextPage: lanes.reduce((sum, { rows }) => sum + rows.length, 0) > first,
    hasPreviousPage: [...positions.values()].some(({ last }) => last),
    totalCount: isCountable ? lanes.reduce((sum, { matches }) => sum + (matches ?? 0), 0) : null,
    failures,
  };
}

function refusalOf({ failure, streams }: ListPlan['sources'][number]): GatewayError | undefined {
  return failure ?? streams.find(({ refusal }) => refusal)?.refusal;
}

interface Picked {
  lane: Lane;
  row: Row;
}

/** Takes each lane's rows in the lane's own order. Between lanes a tie goes to the earlier one. */
function merge(lanes: readonly Lane[], ordering: Ordering, count: number): Picked[] {
  const heads = lanes.map((lane) => ({ lane, next: 0 }));
  const merged: Picked[] = [];
  while (merged.length < count) {
    let best: { head: (typeof heads)[number]; row: Row } | undefined;
    for (const head of heads) {
      const row = head.lane.rows[head.next];
      if (row && (!best || ordering.compareKeys(row, best.row) < 0)) best = { head, row };
    }
    if (!best) break;
    best.head.next++;
    merged.push({ lane: best.head.lane, row: best.row });
  }
  return merged;
}

/** A stream that failed has no lane, and so keeps the position that it came with. Cursors are made only when asked for. */
function cursorsOf(
  merged: Picked[],
  lanes: Lane[],
  before: Positions,
  first: number,
  digestOfQuery: () => string,
): (count: number) => string {
  let digest: string | undefined;
  let taken = Infinity;
  let positions = new Map<string, Position>();
  return (count) => {
    if (count < taken) {
      taken = 0;
      positions = new Map(before);
      for (const { plan, rows, found } of lanes) {
        if (plan.work) positions.set(plan.id, { last: before.get(plan.id)?.last, found, isDone: rows.length === 0 });
      }
    }
    for (const { lane, row } of merged.slice(taken, count)) {
      const isDone = lane.rows.length <= first && row === lane.rows.at(-1);
      positions.set(lane.plan.id, { last: row, found: lane.found, isDone });
    }
    taken = count;
    return encodeCursor((digest ??= digestOfQuery()), positions);
  };
}
