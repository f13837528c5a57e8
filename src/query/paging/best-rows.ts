import { giveWay } from '../../model/give-way.js';
import type { Mark, Row } from '../order.js';
import type { Reading } from './reading.js';

const SPARE_ROWS = 500;
/** A recheck may cost a call for each row, so it is put off until the order says which rows need one. */
const SPARE_ROWS_TO_RECHECK = 5000;

/** Takes rows in any order, and keeps the first few that match and follow a mark. */
export class BestRows {
  private rows: Row[] = [];
  private worst?: Row;
  private readonly count: number;

  constructor(
    private readonly reading: Reading,
    private readonly mark: Mark | undefined,
    private readonly areMatches = reading.work.recheck === true,
  ) {
    this.count = reading.skip + reading.request.count;
  }

  async add(rows: readonly Row[]): Promise<void> {
    const { reading, mark, worst } = this;
    for (const row of rows) {
      const isCandidate = reading.follows(row, mark) && !(worst && reading.ordering.compare(row, worst) > 0);
      if (isCandidate && !reading.request.isLate?.(row)) this.rows.push(row);
    }
    if (this.rows.length > this.count + (this.areMatches ? SPARE_ROWS : SPARE_ROWS_TO_RECHECK)) await this.best();
  }

  async best(): Promise<Row[]> {
    const { reading, count } = this;
    await giveWay();
    const sorted = this.rows.sort(reading.ordering.compare);
    this.rows = [];
    for (let at = 0; at < sorted.length && this.rows.length < count;) {
      const next = sorted.slice(at, (at += count - this.rows.length));
      this.rows.push(...(this.areMatches ? next : await reading.matching(next)));
    }
    this.worst = this.rows[count - 1];
    return this.rows;
  }
}
