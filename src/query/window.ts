import type { Entry } from '../model/entry.js';
import { GatewayError } from '../model/errors.js';
import { allResolved, type MaybePromise } from '../model/maybe-promise.js';
import type { RowReader } from '../model/stream.js';
import type { Row, RowKey } from './order.js';

/** The rows of one stream that a request has read, by their offset. It refuses a list that does not hold together. */
export class RowWindow {
  total?: number;
  private readonly rows = new Map<number, Row>();

  constructor(
    readonly sourceId: string,
    private readonly reader: RowReader,
    private readonly keyOf: (entry: Entry) => MaybePromise<RowKey>,
  ) {}

  peek(offset: number): Row | undefined {
    return this.rows.get(offset);
  }

  /** Undefined past the end. If it has to read, it reads `count` rows, and `earlier` ones again where that is free. */
  async rowAt(offset: number, count: number, earlier = 0): Promise<Row | undefined> {
    if (!this.rows.has(offset) && offset < (this.total ?? Infinity)) await this.fetch(offset, count, earlier);
    return this.rows.get(offset);
  }

  /** The rows in hand from `offset` on, up to the first gap or `end`. */
  rowsFrom(offset: number, end = Infinity): Row[] {
    const rows: Row[] = [];
    for (let row; offset < end && (row = this.rows.get(offset)); offset++) rows.push(row);
    return rows;
  }

  /** Every row, or undefined as soon as it is clear that there are more than `limit`. */
  async all(limit: number): Promise<Row[] | undefined> {
    for (let read = 0; Math.max(read, this.total ?? 0) <= limit; read += this.rowsFrom(read).length) {
      if (!(await this.rowAt(read, (this.total ?? limit + 1) - read, read))) return this.rowsFrom(0);
    }
    return undefined;
  }

  clear(): void {
    this.rows.clear();
  }

  private async fetch(offset: number, count: number, earlier: number): Promise<void> {
    const { start, entries, total } = await this.reader.read(offset, count, earlier);
    if (total !== undefined && this.total !== undefined && total !== this.total) throw this.changed();
    this.total = total ?? this.total;

    const keys = await allResolved(entries.map(this.keyOf));
    const hadRows = this.rows.size > 0;
    for (const [index, entry] of entries.entries()) {
      const at = start + index;
      if (at >= offset - earlier || !this.rows.has(at)) {
        this.rows.set(at, { entry, id: entry.id, key: keys[index] ?? [], offset: at });
      }
    }
    if (!this.rows.has(offset) && offset < (this.total ?? Infinity)) {
      throw this.broken(`sent no row ${offset + 1} of a longer list`);
    }
    // Pages that overlap have also left a row out.
    if (hadRows && new Set([...this.rows.values()].map(({ id }) => id)).size < this.rows.size) {
      throw this.broken('sent the same row on two pages, as when a list changes or has no steady order');
    }
  }

  private changed(): GatewayError {
    const message = `The list changed in source "${this.sourceId}" while it was being read. Ask again.`;
    return new GatewayError('CONFLICT', message, { source: this.sourceId });
  }

  broken(what: string): GatewayError {
    const message = `Source "${this.sourceId}" ${what}. Ask again; if it keeps happening, run \`ecm-gateway doctor\`.`;
    return new GatewayError('SOURCE_ERROR', message, { source: this.sourceId });
  }
}
