import type { Entry } from '../../model/entry.js';
import { hasCode } from '../../model/errors.js';
import { allResolved, type MaybePromise } from '../../model/maybe-promise.js';
import type { RowReader } from '../../model/stream.js';
import type { Row, RowKey } from '../order.js';
import { changedList, Contradiction } from './errors.js';
import { fingerprint } from './fingerprint.js';
import type { ScanAllowance } from './scan-allowance.js';

/** As many rows as any source gives in one call. */
export const FULL_BATCH = 500;
/** A list this long is asked for in one piece where the source can: one reply cannot change halfway, as pages can. */
export const ONE_PIECE = 5000;
const MOST_HELD = 2000;
const FIRST_JUMP = 100;

/** The rows of one list that a request has read lately, by their offset. It refuses a list that does not hold together. */
export class RowWindow {
  total?: number;
  private readonly rows = new Map<number, Row>();
  /** The offsets of the rows that are no longer held, by the fingerprint of their id. */
  private readonly earlier = new Map<number, number>();

  constructor(
    readonly sourceId: string,
    private readonly reader: RowReader,
    private readonly keyOf: (entry: Entry) => MaybePromise<RowKey>,
  ) {}

  get holdsAll(): boolean {
    return this.rows.size === this.total;
  }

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

  /** The rows in hand on both sides of `offset`. To read them it starts afresh, so that they are all of one reply. */
  async rowsAround(offset: number, count = FULL_BATCH): Promise<Row[]> {
    if (!this.rows.has(offset)) this.clear();
    await this.rowAt(offset, count);
    let start = offset;
    while (this.rows.has(start - 1)) start--;
    return this.rowsFrom(start);
  }

  /** Every row, some at a time. A list that is longer than allowed is refused as soon as that is known. */
  async *scan(allowance: ScanAllowance, purpose: string, onePiece = ONE_PIECE): AsyncGenerator<Row[]> {
    await this.rowAt(0, FULL_BATCH);
    const { total = 0 } = this;
    const held = this.rowsFrom(0).length;
    allowance.spend(total, purpose);
    if (held < total) this.reader.checkAffords?.(total - held);
    if (total <= onePiece) await this.readInOnePiece();

    for (let offset = 0; await this.rowAt(offset, FULL_BATCH);) {
      const rows = this.rowsFrom(offset);
      offset += rows.length;
      if (total === 0) allowance.spend(rows.length, purpose);
      yield rows;
    }
  }

  /** For a list that is known to be short. */
  async all(allowance: ScanAllowance): Promise<Row[]> {
    const rows: Row[] = [];
    for await (const some of this.scan(allowance, 'sort them')) rows.push(...some);
    return rows;
  }

  /** A source that cannot give the whole list in a reply gives its next page. */
  async readInOnePiece(): Promise<void> {
    const held = this.rowsFrom(0).length;
    if (held >= (this.total ?? 0)) return;
    await this.fetch(held, (this.total ?? 0) - held, held).catch((error: unknown) => {
      // A reply that was too large for either side can still be had in pages.
      if (!hasCode(error, 'TOO_LARGE', 'SOURCE_ERROR') || error instanceof Contradiction) throw error;
    });
  }

  /** Where the source gives no count, this reads to the end. */
  async length(allowance: ScanAllowance): Promise<number> {
    if (this.total === undefined) await this.rowAt(0, 1);
    let length = 0;
    if (this.total === undefined) for await (const rows of this.scan(allowance, 'count them')) length += rows.length;
    return this.total ?? length;
  }

  /**
   * The first offset from `low` up to `high` whose row `isReached`, given that all later rows are too; else `high`.
   * It looks at `guess`, then ever farther from there, and then halves what is left.
   */
  async seek(isReached: (row: Row) => boolean, guess: number, low: number, high: number): Promise<number> {
    for (let at = guess, jump = FIRST_JUMP; low < high; jump *= 4) {
      const around = await this.rowsAround(Math.max(low, Math.min(at, high - 1)));
      const rows = around.filter(({ offset }) => offset >= low && offset < high);
      const reached = rows.find(isReached);
      if (reached) high = reached.offset;
      if (reached !== rows[0]) low = reached?.offset ?? (rows.at(-1)?.offset ?? high) + 1;
      const middle = Math.floor((low + high) / 2);
      at = reached ? Math.max(high - jump, middle) : Math.min(low + jump - FIRST_JUMP, middle);
      if (high - low <= FIRST_JUMP) at = low;
    }
    return high;
  }

  clear(): void {
    if (!this.holdsAll) this.forgetAll();
  }

  private async fetch(offset: number, count: number, earlier: number): Promise<void> {
    const { start, entries, total } = await this.reader.read(offset, count, earlier);
    if (total !== undefined && this.total !== undefined && total !== this.total) throw changedList(this.sourceId);
    this.total = total ?? this.total;
    const keys = await allResolved(entries.map((entry) => this.keyOf(entry)));

    if (entries.length === this.total) this.forgetAll();
    this.letGoOfOldest();
    // Tied rows may come in a new order each time, so rows that were not asked for again must not mix with older ones.
    const isFirst = this.rows.size === 0 && this.earlier.size === 0;
    const from = this.rows.size > 0 ? Math.max(start, offset - earlier) : start;
    for (const at of this.rows.keys()) if (at >= from) this.rows.delete(at);
    entries.forEach((entry, index) => {
      const at = start + index;
      if (at >= from) this.rows.set(at, { entry, id: entry.id, key: keys[index] ?? [], offset: at });
    });
    if (!isFirst) this.checkUnique();
    if (!this.rows.has(offset) && offset < (this.total ?? Infinity)) {
      throw new Contradiction(this.sourceId, `sent no row ${offset + 1} of a longer list`);
    }
  }

  /** Pages that overlap have also left a row out. */
  private checkUnique(): void {
    const rows = [...this.rows.values()];
    const hasMoved = ({ id, offset }: Row): boolean => (this.earlier.get(fingerprint(id)) ?? offset) !== offset;
    if (new Set(rows.map(({ id }) => id)).size === rows.length && !(this.earlier.size > 0 && rows.some(hasMoved))) {
      return;
    }
    throw new Contradiction(
      this.sourceId,
      'sent the same row on two pages, as when a list changes or has no steady order',
    );
  }

  private letGoOfOldest(): void {
    for (const { id, offset } of this.rows.values()) {
      if (this.rows.size <= MOST_HELD) return;
      this.rows.delete(offset);
      this.earlier.set(fingerprint(id), offset);
    }
  }

  private forgetAll(): void {
    for (const map of [this.rows, this.earlier]) map.clear();
  }
}
