import type { CatalogPart } from '../model/catalog.js';
import { allFinished } from '../model/collections.js';
import type { Entry, Wants } from '../model/entry.js';
import { GatewayError } from '../model/errors.js';
import type { Lookups } from './lookups.js';
import { Ordering } from './order.js';
import { checkPosition, digestOf, encodeCursor } from './paging/cursor.js';
import { inTurn, isHeavy } from './paging/heavy-reads.js';
import { merge, Positions, type Lane } from './paging/merge.js';
import { readStream } from './paging/read-stream.js';
import { ScanAllowance, scanLimitOf } from './paging/scan-allowance.js';
import { Start } from './paging/start.js';
import { listedFolderOf, orFailure, planList, type ListPlan, type ListQuery, type StreamPlan } from './plan.js';

/** Rows that `offset` skips are held, unless the source itself can skip them. */
const MOST_SKIPPED = 10_000;

export interface PageRequest {
  size: number;
  /** The page is the rows before the cursor, or the last of the list. */
  isBackward?: boolean;
  cursor?: string | null;
  offset?: number;
  allowPartial: boolean;
  wantsTotal: boolean;
  wantsOf(part?: CatalogPart): Wants;
  scanRows?: number;
}

export interface ListPage {
  items: { entry: Entry; part?: CatalogPart }[];
  /** The cursor of an item. Without an index, that of the place where reading stopped, even on an empty page. */
  cursorAt(index?: number): string;
  hasNextPage: boolean;
  hasPreviousPage: boolean;
  totalCount: number | null;
  failures: { source: string; code: string; message: string }[];
}

type PlannedSource = ListPlan['sources'][number];

/** One page of a list: each stream's next rows, merged. */
export async function listPage(query: ListQuery, request: PageRequest, lookups: Lookups): Promise<ListPage> {
  const folderId = listedFolderOf(query);
  if (!folderId) return readPage(query, request, lookups);
  // Rows that name the folder as their parent prove it to be one, and save the call that would.
  const page = await readPage(query, request, lookups).catch(async (error: unknown) => {
    if (error instanceof GatewayError && error.extensions.upstream) await lookups.folder(folderId);
    throw error;
  });
  if (!page.items.some(({ entry }) => entry.parentId === folderId) && page.failures.length === 0) {
    await lookups.folder(folderId);
  }
  return page;
}

async function readPage(query: ListQuery, request: PageRequest, lookups: Lookups): Promise<ListPage> {
  const { size, offset = 0, isBackward = false, allowPartial } = request;
  let digest: string | undefined;
  const digestOfQuery = (): string => (digest ??= digestOf(query));
  const start = new Start(request.cursor, isBackward, digestOfQuery);
  const { sources, keys } = await planList(query, lookups);
  const ordering = new Ordering(keys, isBackward);
  const refusal = sources.map(refusalOf).find(Boolean);
  if (refusal && !allowPartial) throw refusal;

  const working = sources.flatMap(({ streams }) => streams.filter(({ work }) => work));
  for (const { id } of working) checkPosition(start.positionOf(id), ordering, start.argument);
  start.findOwner(ordering, working);
  // In a merged list, only the merge can say which rows are skipped.
  const [skip, held] = working.length === 1 ? [offset, 0] : [0, offset];
  const isTooDeep = offset > MOST_SKIPPED && !(working.length === 1 && working.every(canSkipInSource));
  // One row more than the page tells whether another page follows.
  const count = isTooDeep ? 0 : held + size + 1;

  const readLanes = ({ source, streams }: PlannedSource): Promise<Lane[]> => {
    const allowance = new ScanAllowance(source.id, scanLimitOf(streams[0]?.stream, request.scanRows));
    const lanes = streams.map(async (plan) => {
      const position = start.positionOf(plan.id);
      const { found, matches } = await readStream(plan, {
        lookups,
        ordering,
        allowance,
        position,
        skip,
        count,
        wants: request.wantsOf(plan.part),
        wantsTotal: request.wantsTotal || isTooDeep,
        isLate: start.lateRowsOf(plan, working, ordering),
        hintKey: request.cursor ? undefined : () => `${digestOfQuery()} ${isBackward} ${skip + count}`,
      });
      return { found, matches, plan, position, isExhausted: found.length < count };
    });
    return allFinished(lanes);
  };
  const readAll = (): Promise<(Lane[] | GatewayError)[]> =>
    Promise.all(
      sources.map(async (one) => refusalOf(one) ?? (allowPartial ? orFailure(readLanes(one)) : readLanes(one))),
    );
  const outcomes = await (working.some((plan) => isHeavy(plan, count)) ? inTurn(lookups, readAll) : readAll());

  const lanes = outcomes.flatMap((outcome) => (outcome instanceof GatewayError ? [] : outcome));
  const failures = outcomes.flatMap((outcome, index) =>
    outcome instanceof GatewayError
      ? { source: sources[index]?.source.id ?? '', code: outcome.code, message: outcome.message }
      : [],
  );
  const isCountable = failures.length === 0 && lanes.every(({ matches }) => matches !== null);
  const totalCount = isCountable ? lanes.reduce((sum, { matches }) => sum + (matches ?? 0), 0) : null;
  if (isTooDeep && (totalCount ?? Infinity) > offset) throw tooDeep(offset);

  const merged = merge(lanes, ordering, held + size);
  const items = merged.slice(held).map(({ lane, row }) => ({ entry: row.entry, part: lane.plan.part }));
  const positions = new Positions(start.positions, lanes, merged, isBackward);
  const isLevel = start.isLevel && failures.length === 0;
  const hasMore = lanes.reduce((sum, { found }) => sum + found.length, 0) > held + size;
  const hasPassed = start.hasPassedRows || (offset > 0 && totalCount !== 0);
  return {
    items: isBackward ? items.reverse() : items,
    cursorAt(index) {
      const read = index === undefined ? merged.length : held + (isBackward ? items.length - index : index + 1);
      return encodeCursor(digestOfQuery(), { positions: positions.after(read), isBackward, isLevel });
    },
    hasNextPage: isBackward ? hasPassed : hasMore,
    hasPreviousPage: isBackward ? hasMore : hasPassed,
    totalCount,
    failures,
  };
}

function refusalOf({ failure, streams }: PlannedSource): GatewayError | undefined {
  return failure ?? streams.find(({ refusal }) => refusal)?.refusal;
}

function canSkipInSource({ work }: StreamPlan): boolean {
  return work?.recheck === true && (work.sorting === 'total' || work.sorting === 'natural');
}

function tooDeep(offset: number): GatewayError {
  const message =
    `In this order the gateway has to read the rows that it skips, so offset is at most ${MOST_SKIPPED}, ` +
    `but got ${offset}. Go on from a cursor with \`after\`, start from the end with \`last\`, or narrow the filter.`;
  return new GatewayError('SCAN_LIMIT', message);
}
