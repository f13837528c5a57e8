import type { Bound } from '../../model/stream.js';
import type { Row } from '../order.js';
import type { Axis } from './axis.js';
import type { Cut, Hint, Rung } from './position.js';
import { rungsOf, trendOf } from './samples.js';

/** A range aims at this share of a glance, which leaves room for chance. */
const FILL = 0.72;
/** What each row of a first sample is taken to stand for, when nothing says how long the list is. */
const FIRST_WEIGHT = 30;
const FEWEST_SEEN_IN_RUN = 3;
const MOST_GROWTH = 4;
const MOST_EMPTY_STRIDES = 2;
/** The multiples of a range at which a hint keeps a rung. */
const KEPT_RANGES = [1, 2, 3, 4, 5, 6, 10, 30, 100, 500];
const LONGEST_KEPT_VALUE = 120;
const MOST_KEPT_RUNGS = 20;
const MOST_ROWS = 2 ** 30;

/**
 * Guesses where the next range should end, so that it fits one glance. A bad guess costs calls and nothing else.
 *
 * It keeps a ladder of values that lie ahead, each with the number of rows expected up to it. A range that turns out too
 * large gives a sample, whose values become finer rungs below that range's end. A range that fits corrects the
 * expectations. Numbers and dates also have a stride, so that the next page needs no ladder.
 */
export class RangeGuide {
  /** The ranges in a row that were too large. */
  overflows = 0;
  surveys = 0;
  isAtHighIds: boolean;

  private readonly passed: Rung[] = [];
  private ahead: Rung[];
  private stride?: number;
  private isBiased: boolean;
  private isTrending = false;
  private rowsBeforeRun?: number;
  private rowsAtEnd?: number;
  private surveyedAt = 0;
  private emptyStrides = 0;
  private readonly tried = new Set<Bound>();
  private readonly aim: number;

  constructor(
    private readonly axis: Axis,
    private readonly glanceRows: number,
    hint?: Hint,
  ) {
    this.aim = Math.ceil(glanceRows * FILL);
    this.ahead = (hint?.rungs ?? []).filter(({ value }) => axis.canCutAt(value)).map((rung) => ({ ...rung }));
    this.stride = hint?.stride;
    this.isAtHighIds = hint?.isAtHighIds ?? false;
    this.isBiased = hint?.isBiased ?? false;
  }

  /** Whether glances have stopped being worth their calls, as when the source always shows the same end of a range. */
  get needsSurvey(): boolean {
    // A stride that went a little too far says nothing of that.
    return (
      this.overflows >= (this.isBiased && !this.stride ? 1 : this.isTrending ? 3 : 4) &&
      this.overflows !== this.surveyedAt
    );
  }

  /** Whether the value has too many rows for a glance. */
  isRun({ seen, rows }: Rung): boolean {
    return seen >= FEWEST_SEEN_IN_RUN && rows > this.glanceRows;
  }

  /** Whether this rung has been too far before, and no sample has given a nearer one. */
  isStuckAt(goal: Rung | undefined): boolean {
    return this.overflows > 0 && (!goal || (this.tried.has(goal.value) && !this.isRun(goal)));
  }

  /** The rung at which a range of about `rows` ends. Undefined stands for the end of the list. */
  next(from: Cut | undefined, rows = this.aim): Rung | undefined {
    if (from) this.dropBefore(from);
    let [goal, expected]: [Rung | undefined, number] = [undefined, 0];
    for (const rung of this.ahead) {
      if (this.isRun(rung)) return expected > rows ? goal : rung;
      if (goal && expected + rung.rows > rows) break;
      [goal, expected] = [rung, expected + rung.rows];
    }
    const canStride = from && this.stride && this.overflows === 0 && this.emptyStrides < MOST_EMPTY_STRIDES;
    const value =
      canStride && (!goal || expected > 2 * rows) ? this.axis.moved(from.value, (this.stride ?? 0) * rows) : undefined;
    if (value === undefined || (goal && this.axis.compare(value, goal.value) >= 0)) return goal;
    this.ahead.unshift({ value, rows, seen: 0 });
    return this.ahead[0];
  }

  /** The range from `from` up to `goal` came whole. If the goal is a run, the range stopped short of it. */
  fitted(from: Bound | undefined, goal: Rung | undefined, rows: readonly Row[], count: number): void {
    const { axis } = this;
    if (!goal) {
      this.rowsAtEnd = count;
      return;
    }
    const isRun = this.isRun(goal);
    const start = from ?? (rows[0] && axis.valueOf(rows[0]));
    const width = start === undefined ? 0 : axis.distance(start, goal.value);
    // An empty range before a run says only that runs may follow as closely.
    if (width > 0) this.stride = width / Math.max(count, isRun && count === 0 ? this.aim : this.aim / MOST_GROWTH);

    const used = this.ahead.splice(0, this.ahead.indexOf(goal) + Number(!isRun));
    // Under another collation, rows come that the ladder had further up.
    const values = new Set(rows.map((row) => axis.valueOf(row)));
    this.ahead = this.ahead.filter((rung) => rung === goal || !values.has(rung.value));
    this.rowsBeforeRun = isRun ? count : undefined;
    if (!isRun) this.pass(goal, count, sumOf(used), false);
  }

  /** The run at `goal` has been read. With the range before it, it had `count` rows. */
  finishedRun(goal: Rung, count: number): void {
    this.ahead = this.ahead.filter((rung) => rung !== goal);
    this.rowsBeforeRun = undefined;
    this.pass(goal, count, count > this.glanceRows ? count : goal.rows, true);
  }

  private pass({ value, seen }: Rung, count: number, expected: number, isRun: boolean): void {
    const correction = (count + 1) / (expected + 1);
    for (const rung of this.ahead) rung.rows = Math.min(Math.max(rung.seen, rung.rows * correction), MOST_ROWS);
    if (count > 0 || this.axis.isExact) [this.overflows, this.surveyedAt, this.surveys] = [0, 0, 0];
    // Where ids thin out, the run is usually at its end, and one open range takes the rest.
    if (this.axis.isId) this.emptyStrides = count < this.aim / 2 ? MOST_EMPTY_STRIDES : 0;
    else this.emptyStrides = count === 0 ? this.emptyStrides + 1 : 0;
    if (count === 0) this.tried.add(value);
    else {
      this.tried.clear();
      this.passed.push({ value, rows: count, seen: isRun ? seen : 0 });
    }
  }

  /** The range up to `goal` was too large. `total` is its size, where a survey has counted it. */
  overflowed(goal: Rung | undefined, sample: readonly Row[], total?: number): void {
    const isShortOfRun = goal !== undefined && this.isRun(goal);
    const inside = this.ahead.splice(0, goal ? this.ahead.indexOf(goal) + Number(!isShortOfRun) : Infinity);
    const expected = goal ? sumOf(inside) : FIRST_WEIGHT * this.glanceRows;
    if (goal && !isShortOfRun) this.tried.add(goal.value);
    if (total === undefined) this.overflows++;
    else [this.surveyedAt, this.surveys] = [this.overflows, this.surveys + 1];

    const earlier = inside.filter((rung) => rung !== goal).map(({ value }) => value);
    const rungs = rungsOf(this.axis, sample, earlier, goal?.value);
    const trend = trendOf(this.axis, sample);
    this.isTrending = Math.abs(trend) > 0.6;
    this.isAtHighIds = this.isTrending ? trend < 0 : !this.isAtHighIds;
    if (total !== undefined) this.isBiased = this.isTrending;
    // Where values follow ids, a sample from the right end is the very rows that come next.
    const isDense = this.isTrending && (total !== undefined || this.overflows === 1);
    const seen = rungs.reduce((sum, rung) => sum + rung.seen, 0) || 1;
    const guess = Math.max(expected / seen, 2 * MOST_GROWTH ** (this.overflows - 1));
    const weight = isDense ? 1 : Math.min(total === undefined ? guess : total / seen, MOST_ROWS / seen);
    for (const rung of rungs) rung.rows = rung.seen * weight;

    const end = rungs.find(({ value }) => value === goal?.value);
    const below = rungs.filter((rung) => rung !== end && !this.tried.has(rung.value));
    const last = goal && !isShortOfRun ? [{ value: goal.value, seen: end?.seen ?? 0, rows: end?.rows || weight }] : [];
    this.ahead.unshift(...below, ...last);
    // One value that fills most of a sample is a run, however its rows lie.
    for (const rung of this.ahead) if (rung.seen > this.aim) rung.rows = Math.max(rung.rows, 2 * this.glanceRows);
  }

  /**
   * For a page that starts where this one did. Where ranges decide the order, it has to be read in the same ones again,
   * so small ones are joined only if `mayJoin`.
   */
  hintForSamePage(mayJoin: boolean): Hint {
    const ranges: Rung[] = [];
    const joins = (rows: number): boolean => mayJoin && (ranges.at(-1)?.rows ?? Infinity) + rows < this.glanceRows;
    for (const rung of this.passed) {
      const rows = rung.rows + (joins(rung.rows) ? (ranges.pop()?.rows ?? 0) : 0);
      ranges.push({ ...rung, rows, seen: mayJoin && rows < this.glanceRows ? 0 : rung.seen });
    }
    const [next] = this.ahead;
    const gap = next && this.isRun(next) ? this.rowsBeforeRun : this.rowsAtEnd;
    if (gap !== undefined && joins(gap)) ranges.pop();
    const asRead = ranges.map((rung) => ({ ...rung, rows: rung.seen ? 2 * this.glanceRows : this.aim + 1 }));
    return this.hintOf([...asRead, ...(this.rowsAtEnd === undefined ? this.thinned(this.ahead) : [])]);
  }

  /** For a page that goes on after the range that ends at `end`. */
  hintAfter(end: Cut | undefined): Hint {
    if (this.stride && this.axis.isExact) return this.hintOf([]);
    const rungs = [...this.passed, ...this.ahead];
    const index = rungs.findIndex(({ value }) => value === end?.value);
    const later = rungs.slice(Math.max(0, index + Number(end?.isAbove === this.axis.isRising)));
    return this.hintOf(this.thinned(later));
  }

  private hintOf(rungs: readonly Rung[]): Hint {
    const kept = rungs.filter(({ value }) => String(value).length <= LONGEST_KEPT_VALUE).slice(0, MOST_KEPT_RUNGS);
    return {
      rungs: kept.map((rung) => ({ ...rung, rows: Math.round(rung.rows) })),
      stride: this.stride && Number(this.stride.toPrecision(3)),
      isAtHighIds: this.isAtHighIds || undefined,
      isBiased: this.isBiased || undefined,
    };
  }

  /** A few rungs that stand for all, close together at first. */
  private thinned(rungs: readonly Rung[]): Rung[] {
    const kept: Rung[] = [];
    let rows = 0;
    for (const [index, rung] of rungs.entries()) {
      const ranges = KEPT_RANGES[kept.length];
      if (ranges === undefined) break;
      const room = (ranges - (KEPT_RANGES[kept.length - 1] ?? 0)) * this.aim;
      const next = rungs[index + 1];
      rows = Math.min(rows + rung.rows, MOST_ROWS);
      if (!this.isRun(rung) && next && rows + next.rows <= room) continue;
      kept.push({ value: rung.value, rows, seen: this.isRun(rung) ? rung.seen : 0 });
      rows = 0;
    }
    return kept;
  }

  /** Only where the two orders agree is more known than that the cut's own value has been passed. */
  private dropBefore(from: Cut): void {
    const { axis } = this;
    const rest = axis.band(from, undefined);
    const isPassed = (value: Bound): boolean => (axis.isExact || value === from.value) && !axis.holds(rest, value);
    this.ahead = this.ahead.filter(({ value }) => !isPassed(value));
  }
}

function sumOf(rungs: readonly Rung[]): number {
  return rungs.reduce((sum, { rows }) => sum + rows, 0);
}
