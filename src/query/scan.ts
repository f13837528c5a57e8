import { GatewayError } from '../model/errors.js';
import type { Row } from './order.js';
import type { RowWindow } from './window.js';

/** How many rows of one source the gateway may still go through by itself, for one list. */
export class Scan {
  private spent = 0;

  constructor(
    private readonly sourceId: string,
    readonly limit: number,
  ) {}

  /** `purpose` completes "would have to read more than N rows to …". */
  spend(rows: number, purpose: string): void {
    this.spent += rows;
    if (this.spent > this.limit) throw this.exceeded(purpose);
  }

  async readAll(window: RowWindow, purpose: string): Promise<Row[]> {
    const rows = await window.all(this.limit - this.spent);
    if (!rows) throw this.exceeded(purpose);
    this.spend(rows.length, purpose);
    return rows;
  }

  exceeded(purpose: string): GatewayError {
    const message =
      `The gateway would have to read more than ${this.limit} rows of source "${this.sourceId}" to ${purpose}. ` +
      'Narrow the filter with tests that the source runs itself (`explain` shows which), or raise limits.scanRows.';
    return new GatewayError('SCAN_LIMIT', message, { source: this.sourceId });
  }
}
