import { GatewayError } from '../model/errors.js';
import type { Sorting } from '../model/stream.js';
import { findPlace } from './find-place.js';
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
  after(last?: Mark): AsyncGenerator<Row[]> {
    return this.options.sorting === 'firstKey' ? this.runsAfter(last) : this.rowsAfter(last);
  }

  private async *rowsAfter(last?: Mark): AsyncGenerator<Row[]> {
    const { window, batchSize } = this.options;
    for (let offset = last ? await this.resume(last) : 0; await window.rowAt(offset, batchSize);) {
      const rows = window.rowsFrom(offset);
      offset += rows.length;
      yield this.checked(rows);
    }
  }

  private async *runsAfter(last?: Mark): AsyncGenerator<Row[]> {
    const { window, ordering } = this.options;
    const follows = (row: Row): boolean => !last || !this.ties(row, last) || ordering.compare(row, last) > 0;
    if (last && this.isBlank(last)) {
      const trailing = last.offset > 0 ? await this.blanksAt(await this.resume(last)) : [];
      yield (await this.withLeadingBlanks(trailing)).filter(follows);
      return;
    }

    const start = last ? await this.resume(last) : 0;
    for (let offset = start, run; ; offset += run.length) {
      run = await this.runAt(offset);
      const [first] = run;
      // Only the cursor's own run has rows before it. A later one may tie with it too, under the source's collation.
      if (first && !this.isBlank(first)) yield this.checked(offset === start ? run.filter(follows) : run);
      else if (!first || offset > 0) {
        if (first && offset + run.length !== window.total) {
          throw window.broken('did not keep the order that was asked for');
        }
        yield await this.withLeadingBlanks(run);
        return;
      }
    }
  }

  /** A source may put blanks at both ends: empty text at one, and nulls at the other. */
  private async withLeadingBlanks(trailing: Row[]): Promise<Row[]> {
    const { window, ordering } = this.options;
    if (!window.peek(0)) window.clear();
    const offset = trailing[0]?.offset ?? 0;
    const leading = trailing.length > 0 && offset === 0 ? [] : await this.blanksAt(0);
    return [...leading, ...trailing].map((row) => ({ ...row, offset })).sort(ordering.compare);
  }

  private async blanksAt(start: number): Promise<Row[]> {
    const first = await this.options.window.rowAt(start, this.options.batchSize);
    return first && this.isBlank(first) ? this.runAt(start) : [];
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

    const place = { ...this.options, last };
    const found = findPlace(place, from) ?? ((await window.all(scan.limit)) ? findPlace(place, 0) : undefined);
    if (found !== undefined) return found;
    const message =
      `The list has changed in source "${window.sourceId}", and the cursor's place in it cannot be found. ` +
      `Start again from the first page${sorting === 'natural' ? '; with orderBy, a walk outlives such changes' : ''}.`;
    throw new GatewayError('CONFLICT', message, { source: window.sourceId });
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
