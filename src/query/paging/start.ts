import type { Ordering, Row } from '../order.js';
import { decodeCursor } from './cursor.js';
import type { Bookmark, Position } from './position.js';

interface Named {
  id: string;
}

/** Where a page starts in each stream: at a cursor, or at either end of the list. */
export class Start {
  readonly argument: 'after' | 'before';
  readonly positions = new Map<string, Position>();
  readonly isLevel: boolean = true;
  /** Where a stream stands that the cursor does not name: at the end from which its walk set out. */
  private readonly unread: Position;

  constructor(cursor: string | null | undefined, isBackward: boolean, digest: () => string) {
    this.argument = isBackward ? 'before' : 'after';
    const decoded = cursor ? decodeCursor(cursor, digest(), this.argument) : undefined;
    this.unread = { side: (decoded?.isBackward ?? isBackward) ? 'after' : 'before' };
    if (!decoded) return;
    this.isLevel = decoded.isLevel;
    for (const [id, position] of decoded.positions) {
      this.positions.set(id, decoded.isBackward === isBackward ? position : turnedRound(position));
    }
  }

  get hasPassedRows(): boolean {
    return [...this.positions.values()].some(({ mark }) => mark);
  }

  positionOf(streamId: string): Position {
    return this.positions.get(streamId) ?? this.unread;
  }

  /** A cursor of release 0.1 does not say which stream its own row is in. It is the one that has come farthest. */
  findOwner(ordering: Ordering, streams: readonly Named[]): void {
    if (
      !ordering.isBackward ||
      this.unread.side === 'after' ||
      [...this.positions.values()].some(({ side }) => side === 'on')
    ) {
      return;
    }
    let farthest: { id: string; position: Position; mark: Bookmark } | undefined;
    for (const { id } of streams) {
      const position = this.positionOf(id);
      const { mark } = position;
      if (mark && (!farthest || ordering.compareKeys(mark, farthest.mark) <= 0)) farthest = { id, position, mark };
    }
    if (farthest) this.positions.set(farthest.id, { ...farthest.position, side: 'on' });
  }

  /**
   * A stream's own mark may lie well before the cursor's row, and a row that is added between the two belongs on a page
   * that has been shown. Text cannot tell, since streams may differ in their collation.
   */
  lateRowsOf(stream: Named, streams: readonly Named[], ordering: Ordering): ((row: Row) => boolean) | undefined {
    const ownerAt = streams.findIndex(({ id }) => this.positionOf(id).side === 'on');
    const { mark } = this.positionOf(streams[ownerAt]?.id ?? stream.id);
    const lanesAhead = (ownerAt - streams.indexOf(stream)) * (ordering.isBackward ? -1 : 1);
    if (!mark || !this.isLevel || ownerAt < 0 || lanesAhead === 0) return undefined;
    return (row) => {
      const level = ordering.keys.findIndex((_, index) => ordering.compareAt(index, row, mark) !== 0);
      const deciding = level < 0 ? ordering.keys : ordering.keys.slice(0, level + 1);
      if (deciding.some(({ type }) => type === 'TEXT')) return false;
      return level < 0 ? lanesAhead > 0 : ordering.compareAt(level, row, mark) < 0;
    };
  }
}

/** What a position says of the rows ahead holds only in the direction in which it was made. */
function turnedRound({ side, mark }: Position): Position {
  return { side, mark: mark && { ...mark, neighbour: undefined } };
}
