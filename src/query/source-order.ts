import { GatewayError } from '../model/errors.js';
import type { Sorting } from '../model/stream.js';
import type { Mark, Ordering, Row } from './order.js';
import type { Scan } from './scan.js';
import type { RowWindow } from './window.js';

/** Rows read before a cursor's offset, so that its row is still found after a few deletions. */
const LOOK_BACK = 10;

export interface SourceOrderOptions {
  window: RowWindow;
  ordering: Ordering;
  sorting: Exclude<Sorting, 'none'>;
  /** The first key of the order that this stream's rows have; -1 when there is none. */
  lead: number;
  /** How many rows to read at a time. */
  batchSize: number;
  scan: Scan;
  /** How long the list was when the cursor was made. */
  lastTotal?: number;
}

/**
 * Follows a list that the source sorts. Where the source vouches only for the first key, the rows that tie on it
 * are read as a run and sorted here, and a run of blanks at the start is moved to the end.
 */
export class SourceOrder {
  private previous?: Row;

  constructor(private readonly options: SourceOrderOptions) {}

  /** The rows after `last`, in order, some at a time. */
  async *after(last?: Mark): AsyncGenerator<Row[]> {
    const { window, sorting, ordering, batchSize } = this.options;
    const start = last ? await this.resume(last) : 0;
    if (sorting === 'firstKey') {
      for await (const run of this.runsFrom(start, last)) {
        yield last ? run.filter((row) => this.follows(row, last, ordering)) : run;
      }
      return;
    }
    for (let offset = start; await window.rowAt(offset, batchSize);) {
      const rows = window.rowsFrom(offset);
      offset += rows.length;
      yield this.checked(rows);
    }
  }

  /** Only the cursor's own run can hold rows before it. Other runs are not compared, as the source's collation rules there. */
  private follows(row: Row, last: Mark, ordering: Ordering): boolean {
    return !this.ties(row, last) || ordering.compare(row, last) > 0;
  }

  private async *runsFrom(start: number, last?: Mark): AsyncGenerator<Row[]> {
    const { window, batchSize } = this.options;
    if (last && this.isBlank(last)) {
      yield (await this.runAt(start)).filter((row) => this.isBlank(row));
      return;
    }

    let leadingBlanks: Row[] | undefined;
    for (let offset = start, run; (run = await this.runAt(offset)).length > 0; offset += run.length) {
      const areBlank = run.some((row) => this.isBlank(row));
      if (offset === 0) leadingBlanks = areBlank ? run : [];
      if (offset > 0 || !areBlank) yield this.checked(run);
    }
    if (!leadingBlanks && !(this.previous && this.isBlank(this.previous))) {
      if (!window.peek(0)) window.clear();
      const first = await window.rowAt(0, batchSize);
      if (first && this.isBlank(first)) leadingBlanks = await this.runAt(0);
    }
    yield leadingBlanks ?? [];
  }

  /** The rows that tie with the one at `start`, in the gateway's order. */
  private async runAt(start: number): Promise<Row[]> {
    const { window, ordering, batchSize, scan } = this.options;
    const first = await window.rowAt(start, batchSize);
    if (!first) return [];
    let end = start + 1;
    for (
      let next;
      (next = window.peek(end) ?? (await window.rowAt(end, batchSize + 2 * (end - start), end - start)));
      end++
    ) {
      if (!this.ties(first, next)) break;
      if (end - start >= scan.limit) throw scan.exceeded('order the rows that tie on the first key');
    }
    return window
      .rowsFrom(start, end)
      .map((row) => ({ ...row, offset: start }))
      .sort(ordering.compare);
  }

  /** The offset to go on from. Rows may have come and gone since the cursor was made, so its offset is only a hint. */
  private async resume(last: Mark): Promise<number> {
    const { window, batchSize, scan, sorting } = this.options;
    const from = Math.max(0, last.offset - LOOK_BACK);
    await window.rowAt(from, LOOK_BACK + 1 + batchSize);
    // A short page of the source's may have ended before the cursor's row.
    if (window.peek(from)) await window.rowAt(last.offset, batchSize, last.offset - from);

    let found = this.locate(last, from);
    if (found === undefined && (await window.all(scan.limit))) {
      found = this.locate(last, 0) ?? (sorting === 'natural' ? undefined : window.total);
    }
    if (found !== undefined) return found;
    const message =
      `The list has changed in source "${window.sourceId}", and the cursor's place in it cannot be found. ` +
      `Start again from the first page${sorting === 'natural' ? '; with orderBy, a walk outlives such changes' : ''}.`;
    throw new GatewayError('CONFLICT', message, { source: window.sourceId });
  }

  private locate(last: Mark, from: number): number | undefined {
    const { window, ordering, sorting, lead } = this.options;
    const rows = window.rowsFrom(from);
    // Nothing is known of what precedes the first row in hand, unless it is the first of all.
    const boundary = (isReached: (row: Row, index: number) => boolean): number | undefined => {
      const index = rows.findIndex(isReached);
      return index > 0 || (index === 0 && from === 0) ? from + index : undefined;
    };

    if (sorting === 'firstKey') {
      const startsRun = (row: Row, index: number): boolean => this.ties(row, last) && !this.ties(rows[index - 1], last);
      return (
        boundary((row, index) => from + index === last.offset && startsRun(row, index)) ??
        boundary((row, index) => {
          // Blanks count as last only where they are not the run that the list starts with.
          const isLeadingBlank = this.isBlank(row) && this.isBlank(rows[0] ?? row) && !this.isBlank(last);
          return startsRun(row, index) || (!isLeadingBlank && ordering.compareAt(lead, row, last) > 0);
        })
      );
    }
    const index = rows.findIndex((row) => row.id === last.id && ordering.compareKeys(row, last) === 0);
    // In a list of the same length, a row that has moved may mean that the source has no steady order at all.
    const isSuspect = sorting === 'natural' && from + index !== last.offset && window.total === this.options.lastTotal;
    if (index >= 0 && !isSuspect) return from + index + 1;
    return sorting === 'total' ? boundary((row) => ordering.compare(row, last) > 0) : undefined;
  }

  /** A source that ignored the order must not pass for one that kept it. Text is exempt, as collations differ. */
  private checked(rows: Row[]): Row[] {
    const { ordering, lead, window } = this.options;
    if (lead < 0) return rows;
    const isCheckable = ordering.keys[lead]?.type !== 'TEXT';
    for (const row of rows) {
      if (isCheckable && this.previous && ordering.compareAt(lead, this.previous, row) > 0) {
        throw window.broken('did not keep the order that was asked for');
      }
      this.previous = row;
    }
    return rows;
  }

  private ties(a: Mark | undefined, b: Mark): boolean {
    return a !== undefined && this.options.ordering.compareAt(this.options.lead, a, b) === 0;
  }

  private isBlank({ key }: Mark): boolean {
    return key[this.options.lead] === null;
  }
}
