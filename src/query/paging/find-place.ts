import { GatewayError } from '../../model/errors.js';
import type { Mark, Row } from '../order.js';
import { signatureOf, type Bookmark } from './position.js';
import { FULL_BATCH } from './row-window.js';
import { firstValueOf, isBlank, ties, type SortedList } from './sorted-list.js';

/** Rows read before an offset, so that a row is still found there after a few deletions. */
const LOOK_BACK = 10;

/**
 * The offset to go on from; in a list that is read in runs of ties, any offset in the run to go on with.
 *
 * A cursor's offset is only a guess, since rows come and go. Say that it stood on "Miller" at offset 199 of 5,500, and
 * that 60 earlier rows have left since. The rows around 199 are all past "Miller". The list is 60 shorter, so the
 * search looks around 139 next, and would go on from there in growing steps, guided by the gateway's order. "Miller"
 * itself settles the place, and so does the row that followed it. If both have gone, the place is where the rows pass
 * "Miller". The source's collation may not be the gateway's, though, so for text that counts only where the change in
 * length explains the move, or where the whole list bears the gateway's order out. Last, and at once where no order was
 * asked for, the list is swept outwards for the two rows.
 */
export async function findPlace(list: SortedList, mark: Bookmark): Promise<number> {
  const place = await new Search(list, mark).run();
  if (place !== undefined) return place;
  const source = list.window.sourceId;
  const message =
    `The list has changed in source "${source}", and the cursor's place in it cannot be found. ` +
    `Start again from the first page${list.sorting === 'natural' ? '; with orderBy, a walk outlives such changes' : ''}.`;
  throw new GatewayError('CONFLICT', message, { source });
}

class Search {
  private readonly lastOffset: number;

  constructor(
    private readonly list: SortedList,
    private readonly mark: Bookmark,
  ) {
    const { offset, total = 0 } = mark;
    this.lastOffset = list.reading.ordering.isBackward ? Math.max(0, total - 1 - offset) : offset;
  }

  async run(): Promise<number | undefined> {
    const { list, mark, lastOffset } = this;
    const nearby = await this.rowsNear(lastOffset);
    const place = this.byKnownRow(nearby) ?? this.byOrder(nearby);
    if (place !== undefined) return place;

    const total = await list.window.length(list.reading.allowance.afresh());
    if (list.sorting === 'natural') return this.sweep(total);

    const moved = lastOffset + total - (mark.total ?? total);
    const firstValue = list.sorting === 'firstKey' ? await firstValueOf(list) : 0;
    const isPast = (row: Row): boolean => this.isReached(row) || this.isLeftOut(row);
    const found = await list.window.seek(isPast, moved - LOOK_BACK, firstValue, total);
    const rows = await this.rowsNear(found);
    const isExplained =
      found + LOOK_BACK >= Math.min(lastOffset, moved) && found - LOOK_BACK <= Math.max(lastOffset, moved);
    const isTrusted =
      !list.hasText || isExplained || (list.sorting === 'firstKey' && ties(list, list.window.peek(found), mark));
    return this.byKnownRow(rows) ?? (isTrusted ? this.byOrder(rows) : undefined) ?? this.sweep(total, found);
  }

  private async rowsNear(offset: number): Promise<Row[]> {
    const { window, batchSize } = this.list;
    const from = Math.max(0, offset - LOOK_BACK);
    const rows = await window.rowsAround(from, LOOK_BACK + 1 + batchSize);
    // A short page of the source's may have ended before the offset.
    if (rows.length > 0) await window.rowAt(offset, batchSize, offset - from);
    return window.rowsFrom(rows[0]?.offset ?? from);
  }

  private byKnownRow(rows: readonly Row[]): number | undefined {
    const { list, mark } = this;
    const { reading, sorting, window } = list;
    // In a list of the same length, a row that has moved may mean that the source has no steady order at all.
    const isSuspect = sorting === 'natural' && window.total === mark.total;

    const own = rows.find((row) => row.id === mark.id && this.compareKeys(row, mark) === 0);
    if (own) {
      if (isSuspect && own.offset !== this.lastOffset) return undefined;
      return sorting === 'firstKey' || reading.includesMark ? own.offset : own.offset + 1;
    }
    const neighbour = isSuspect ? undefined : rows.find((row) => signatureOf(row) === mark.neighbour);
    // Rows that are new may lie between the two.
    const byOrder = neighbour && this.isInOrder(rows) ? this.byOrder(rows) : undefined;
    return neighbour && Math.min(neighbour.offset, byOrder ?? Infinity);
  }

  /** Where the rows pass the mark, if they do so once, and rows on both sides or the end of the list bear it out. */
  private byOrder(all: readonly Row[]): number | undefined {
    const rows = all.filter((row) => !this.isLeftOut(row));
    const [first, last] = [rows[0], rows.at(-1)];
    if (this.list.sorting === 'natural' || !first || !last) return undefined;
    const reached = rows.findIndex((row) => this.isReached(row));
    if (reached > 0) return rows.slice(reached).every((row) => this.isReached(row)) ? rows[reached]?.offset : undefined;

    const isAtStart = first.offset === 0 || first !== all[0];
    const isAtEnd = last.offset + 1 === this.list.window.total || last !== all.at(-1);
    if (!(reached === 0 ? isAtStart : isAtEnd) || !this.isInOrder(rows)) return undefined;
    return reached === 0 ? first.offset : last.offset + 1;
  }

  /** Looks ever farther on both sides of the old offset. `byOrder` stands if every row turns out to be in order. */
  private async sweep(total: number, byOrder?: number): Promise<number | undefined> {
    const { window, reading } = this.list;
    const middle = Math.min(this.lastOffset, total);
    let [low, high, isInOrder] = [middle, middle, true];
    for (let isDown = true; low > 0 || high < total; isDown = !isDown) {
      if (high - low > reading.allowance.limit) return undefined;
      if (isDown ? low === 0 : high === total) continue;
      // Each stretch overlaps the last by a row, so that the order is checked across them.
      const [from, to] = isDown ? [Math.max(0, low - FULL_BATCH), low + 1] : [Math.max(0, high - 1), high + FULL_BATCH];
      const rows: Row[] = [];
      window.clear();
      while (from + rows.length < to && (await window.rowAt(from + rows.length, to - from - rows.length))) {
        rows.push(...window.rowsFrom(from + rows.length, to));
      }
      const place = this.byKnownRow(rows);
      if (place !== undefined) return place;
      isInOrder &&= this.isInOrder(rows);
      [low, high] = isDown ? [from, high] : [low, Math.min(to, total)];
    }
    return isInOrder ? byOrder : undefined;
  }

  private isReached(row: Row): boolean {
    const difference = this.compare(row, this.mark);
    return difference > 0 || (difference === 0 && (this.list.sorting === 'firstKey' || this.list.reading.includesMark));
  }

  /** Blanks that are read apart from the rest have no part in its order. */
  private isLeftOut(row: Row): boolean {
    return this.list.sorting === 'firstKey' && isBlank(this.list, row);
  }

  private isInOrder(all: readonly Row[]): boolean {
    const rows = all.filter((row) => !this.isLeftOut(row));
    return rows.every((row, index) => this.compare(rows[index - 1] ?? row, row) <= 0);
  }

  private compare(a: Mark, b: Mark): number {
    return this.compareKeys(a, b) || (this.list.sorting === 'firstKey' ? 0 : this.list.reading.ordering.compare(a, b));
  }

  /** By the keys that the source vouches for. */
  private compareKeys(a: Mark, b: Mark): number {
    const { reading, sorting, lead = 0 } = this.list;
    return sorting === 'firstKey' ? reading.ordering.compareAt(lead, a, b) : reading.ordering.compareKeys(a, b);
  }
}
