import type { Ordering } from '../order.js';
import type { StreamPlan } from '../plan.js';
import { signatureOf, type Band, type Bookmark, type Position } from './position.js';
import { hintsOf, type FoundRow, type StreamPage } from './read-stream.js';

export interface Lane extends StreamPage {
  plan: StreamPlan;
  /** Where it was read from. */
  position: Position;
  /** Whether it has no rows beyond those found. */
  isExhausted: boolean;
}

export interface Picked extends FoundRow {
  lane: Lane;
  index: number;
}

/** Takes each lane's rows in the lane's own order. Between lanes a tie goes to the earlier one. */
export function merge(lanes: readonly Lane[], ordering: Ordering, count: number): Picked[] {
  const heads = (ordering.isBackward ? lanes.toReversed() : lanes).map((lane) => ({ lane, index: 0 }));
  const merged: Picked[] = [];
  while (merged.length < count) {
    let best: { head: (typeof heads)[number]; found: FoundRow } | undefined;
    for (const head of heads) {
      const found = head.lane.found[head.index];
      if (found && (!best || ordering.compareKeys(found.row, best.found.row) < 0)) best = { head, found };
    }
    if (!best) break;
    const { row, stretch } = best.found;
    merged.push({ row, stretch, lane: best.head.lane, index: best.head.index++ });
  }
  return merged;
}

/** Where each stream stands once some of the merged rows have been read. It is quickest when asked in rising order. */
export class Positions {
  private readonly taken = new Map<Lane, number>();
  private count = 0;

  /** A stream that failed has no lane, and so keeps the position that it came with. */
  constructor(
    private readonly before: ReadonlyMap<string, Position>,
    private readonly lanes: readonly Lane[],
    private readonly merged: readonly Picked[],
    private readonly isBackward: boolean,
  ) {}

  after(count: number): Map<string, Position> {
    if (count < this.count) this.taken.clear();
    const newly = this.merged.slice(count < this.count ? 0 : this.count, count);
    for (const { lane, index } of newly) this.taken.set(lane, index + 1);
    this.count = count;

    const passed = this.isBackward ? 'before' : 'after';
    const owner = this.merged[count - 1]?.lane;
    const positions = new Map(this.before);
    for (const lane of this.lanes) if (lane.plan.work) positions.set(lane.plan.id, this.positionOf(lane, count));
    for (const [id, position] of positions) {
      if (owner && position.side === 'on' && id !== owner.plan.id) positions.set(id, { ...position, side: passed });
    }
    return positions;
  }

  private positionOf(lane: Lane, count: number): Position {
    const taken = this.taken.get(lane) ?? 0;
    const [last, next] = [lane.found[taken - 1], lane.found[taken]];
    const isDone = lane.isExhausted && !next;
    // Only the cursor at the end of a page carries hints, as they are longer than all the rest.
    const hasHints = count === this.merged.length && !isDone;
    if (last) {
      const hints = hasHints ? hintsOf(last.stretch.trail, (step) => step.hintForNextPage()) : undefined;
      return { side: 'on', mark: this.bookmarkOf(last, next), isDone, hints };
    }
    const hints = hasHints && next ? hintsOf(next.stretch.trail, (step) => step.hintForSamePage(false)) : undefined;
    return { ...lane.position, isDone, hints };
  }

  private bookmarkOf({ row, stretch }: FoundRow, next: FoundRow | undefined): Bookmark {
    const { total, trail, isSourceOrder = false } = stretch;
    const bands: (Band | undefined)[] = [];
    for (const { level, band } of trail) if (band) bands[level] = band;
    const offset = this.isBackward ? Math.max(0, (total ?? 0) - 1 - row.offset) : row.offset;
    const neighbour = isSourceOrder && next ? signatureOf(next.row) : undefined;
    return { id: row.id, key: row.key, offset, total, isSourceOrder, neighbour, bands: [...bands] };
  }
}
