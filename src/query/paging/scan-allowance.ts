import { GatewayError } from '../../model/errors.js';
import type { Stream } from '../../model/stream.js';

const ROWS_WITH_BUDGET = 5000;
const ROWS_WITHOUT_BUDGET = 100_000;

export function scanLimitOf(stream: Stream | undefined, configured?: number): number {
  return configured ?? (stream?.hasCallBudget ? ROWS_WITH_BUDGET : ROWS_WITHOUT_BUDGET);
}

/** How many rows of one source the gateway may still go through by itself, for one list. */
export class ScanAllowance {
  private spent = 0;

  constructor(
    private readonly sourceId: string,
    readonly limit: number,
  ) {}

  get left(): number {
    return this.limit - this.spent;
  }

  /** `purpose` completes "would have to read more than N rows to …". */
  spend(rows: number, purpose: string): void {
    this.spent += rows;
    if (this.spent > this.limit) throw this.exceeded(purpose);
  }

  /** For work that is allowed the whole limit, whatever else has spent. */
  afresh(limit = this.limit): ScanAllowance {
    return new ScanAllowance(this.sourceId, limit);
  }

  exceeded(purpose: string): GatewayError {
    const message =
      `The gateway would have to read more than ${this.limit} rows of source "${this.sourceId}" to ${purpose}. ` +
      'Narrow the filter with tests that the source runs itself (`explain` shows which), or raise limits.scanRows.';
    return new GatewayError('SCAN_LIMIT', message, { source: this.sourceId });
  }
}
