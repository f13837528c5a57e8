import { allFinished } from '../../model/collections.js';
import { GatewayError } from '../../model/errors.js';
import type { Lookups } from '../lookups.js';
import { Ordering, type Row } from '../order.js';
import { runProbes } from '../paging/read-stream.js';
import { Reading, type StreamRequest } from '../paging/reading.js';
import { FULL_BATCH } from '../paging/row-window.js';
import { ScanAllowance, scanLimitOf } from '../paging/scan-allowance.js';
import { planList, type ListQuery, type StreamPlan } from '../plan.js';
import { Evaluator } from '../recheck.js';
import type { WantsOf } from './cells.js';

/** Who reads, and how many rows of a source the configuration lets the gateway go through. */
export interface Reader {
  lookups: Lookups;
  scanRows?: number;
}

export interface Lane {
  plan: StreamPlan;
  request: StreamRequest;
}

/** A list whose every stream can be read. */
export interface WholePlan {
  ordering: Ordering;
  /** The streams of each source. They share its scan limit. */
  sources: Lane[][];
}

export class LongList extends GatewayError {
  constructor(
    readonly rows: number,
    source: string,
    limit: number,
    purpose: string,
  ) {
    const message =
      `The gateway would have to read ${rows} rows of source "${source}" to ${purpose}, and may read ${limit}. ` +
      'Narrow the filter with tests that the source runs itself (`explain` shows which), or raise limits.scanRows.';
    super('SCAN_LIMIT', message, { source });
  }
}

export async function planWhole(query: ListQuery, wantsOf: WantsOf, { lookups, scanRows }: Reader): Promise<WholePlan> {
  const { keys, sources } = await planList(query, lookups);
  const ordering = new Ordering(keys);
  const lanes = sources.map(({ source, streams, failure }) => {
    const refusal = failure ?? streams.find((plan) => plan.refusal)?.refusal;
    if (refusal) throw refusal;
    const allowance = new ScanAllowance(source.id, scanLimitOf(streams[0]?.stream, scanRows));
    const request = { lookups, ordering, allowance, skip: 0, count: 0, wantsTotal: false };
    return streams.map((plan): Lane => ({
      plan,
      request: { ...request, position: { side: 'before' }, wants: wantsOf(plan.part) },
    }));
  });
  return { ordering, sources: lanes };
}

/** Does nothing where no row can match. It leaves no search open. */
export async function withReading({ plan, request }: Lane, read: (reading: Reading) => Promise<void>): Promise<void> {
  if (!plan.work) return;
  const evaluator = new Evaluator(request.lookups, await runProbes(plan, plan.work, request));
  const reading = new Reading(plan, plan.work, request, evaluator);
  await read(reading).finally(() => reading.close());
}

interface Scan {
  /** Completes "would have to read N rows to …". */
  purpose: string;
  /** A stream with more rows is a `LongList`, even within the scan limit. */
  mostRows?: number;
  visit(rows: Row[], plan: StreamPlan): Promise<void>;
}

/** Visits every row of a list once, some at a time, or fails. A failure in one source stops the others. */
export async function scanWhole({ sources }: WholePlan, scan: Scan): Promise<void> {
  const { purpose, mostRows = Infinity } = scan;
  let hasFailed = false;
  const read = async (reading: Reading): Promise<void> => {
    const { allowance, work, plan } = reading;
    const window = await reading.open(work.send, {});
    await window.rowAt(0, FULL_BATCH);
    const { total = 0 } = window;
    if (total > Math.min(allowance.left, mostRows)) {
      throw new LongList(allowance.limit - allowance.left + total, plan.source.id, allowance.limit, purpose);
    }
    for await (const rows of window.scan(allowance, purpose)) {
      if (hasFailed) return;
      await scan.visit(await reading.matching(rows), plan);
    }
  };
  await allFinished(
    sources.map(async (lanes) => {
      try {
        for (const lane of lanes) if (!hasFailed) await withReading(lane, read);
      } catch (error) {
        hasFailed = true;
        throw error;
      }
    }),
  );
}
