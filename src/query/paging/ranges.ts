import { allOf, type Condition } from '../../model/condition.js';
import type { Bound, RangeSearch } from '../../model/stream.js';
import type { Row } from '../order.js';
import type { Axis } from './axis.js';
import { Contradiction } from './errors.js';
import { byFullScan } from './full-scan.js';
import type { Band, Cut, Rung } from './position.js';
import { RangeGuide } from './range-guide.js';
import type { Reading, Section, Step, Stretch, Stretches } from './reading.js';
import { ONE_PIECE } from './row-window.js';

/** For more than this many glances' worth of rows, one wide band takes fewer calls. */
const WIDE_DEMAND = 4;
const WIDEST_BAND = 2000;
const SURVEY_ROWS = 150;
/** After this many bands in a row that bring nothing, the source's ranges are given up on. */
const MOST_TRIES = 16;

interface Look {
  rows: Row[];
  isWhole: boolean;
  total?: number;
}

const NOTHING: Look = { rows: [], isWhole: true };

/**
 * Reads a list in the order of a key that the source cannot sort by but can compare, one band of values at a time.
 *
 * Take 100,000 invoices by Total, and a source that shows up to 100 rows in a call, in no order that is of use.
 *
 * 1. The whole list is cut short, so its rows are only a sample. Their third lowest Total is 310.
 * 2. `Total <= 310` is cut short too. The ninth lowest of that sample is 46.
 * 3. So is `Total <= 46`, and its sample suggests 25.10.
 * 4. `Total <= 25.10` comes whole, with 68 rows. The gateway sorts them, and 50 are the page.
 * 5. The next page asks for `Total >= 23.75`, the cursor's value, up to where 70 more rows are expected: one call.
 *
 * Only a band that came whole is ever passed on, and each begins where the last ended. So the guesses, which are
 * `RangeGuide`'s, decide the cost and never the rows. A value with too many rows for a call is a run, which `inRun`
 * reads by the next key, and in the end by ranges of ids.
 *
 * Text is where the source's order and the gateway's may differ. The source decides what is in a band, so the bands
 * still hold each row once. The gateway orders the rows within one, so a cursor keeps its band, and the next page reads
 * that band again. And a band that is empty is not passed, since its end may lie behind its start for the source.
 */
export class RangeWalk {
  private readonly guide: RangeGuide;
  private from?: Cut;
  private sample: readonly Row[];

  constructor(
    private readonly reading: Reading,
    private readonly section: Section,
    private readonly search: RangeSearch<unknown>,
    private readonly axis: Axis,
    private readonly inRun: (run: Section) => Stretches,
  ) {
    // A hint is about the place that the page starts from, and would mislead any later run.
    const hint = reading.hints[section.level];
    reading.hints = reading.hints.map((other) => (other === hint ? undefined : other));
    this.guide = new RangeGuide(axis, search.glanceRows, hint);
    this.sample = section.sample ?? [];
    const values = this.sample.filter((row) => axis.valueOf(row) !== undefined);
    if (values.length > search.glanceRows / 4 && !section.mark && !hint) this.guide.overflowed(undefined, values);
  }

  async *read(): Stretches {
    const { reading, section, axis } = this;
    const { mark, level } = section;
    const band = mark?.bands[level];
    const value = mark && axis.valueOf(mark);
    if (band) {
      yield* band.isRun ? this.inRun(this.within(band, level + 1, true)) : this.scan(band, true, ONE_PIECE);
      this.from = axis.endOf(band);
      if (!this.from) return;
    } else if (value !== undefined) {
      if (!axis.isExact) return yield* byFullScan(reading, section);
      this.from = axis.shortOf(value);
    }
    yield* this.onward();
  }

  private async *onward(): Stretches {
    const { reading, axis, guide, search } = this;
    for (let tries = 1; ; tries++) {
      const { from } = this;
      const isWide = reading.demand > WIDE_DEMAND * search.glanceRows;
      const goal = guide.next(from, isWide ? Math.min(reading.demand, WIDEST_BAND / 2) : undefined);
      const isRun = goal !== undefined && guide.isRun(goal);
      const to = goal && (isRun ? axis.shortOf(goal.value) : axis.past(goal.value));
      const band = axis.band(from, to);
      const received = reading.received;

      if (tries > MOST_TRIES) return yield* this.scan(axis.band(from, undefined));
      if (guide.isStuckAt(goal) && !guide.needsSurvey) {
        yield* this.scan(band);
        guide.fitted(from?.value, goal, [], reading.received - received);
      } else {
        const look = isRun && from && this.leadsStraightTo(from, goal.value) ? NOTHING : await this.look(band, isWide);
        if (!look.isWhole) {
          this.sample = look.rows;
          guide.overflowed(goal, look.rows, look.total);
          continue;
        }
        const rows = this.checked(band, look.rows).toSorted(reading.ordering.compare);
        guide.fitted(from?.value, goal, rows, rows.length);
        const mark = this.markIn(band);
        yield { rows: rows.filter((row) => reading.follows(row, mark)), trail: this.trailTo(band) };
      }
      if (!goal) return;

      const inBand = reading.received - received;
      const inRun = isRun ? yield* this.run(goal, from) : 0;
      if (isRun) guide.finishedRun(goal, inBand + inRun);
      if (inBand + inRun > 0) tries = 0;
      if (inRun > 0 || axis.isExact) this.from = axis.past(goal.value);
      else if (inBand > 0) this.from = to;
    }
  }

  /** Returns how many rows the source sent. `from` is there in case the run lies behind it for the source. */
  private async *run({ value }: Rung, from: Cut | undefined): AsyncGenerator<Stretch, number> {
    const { reading, axis, section } = this;
    const band = { ...axis.band(axis.shortOf(value), axis.past(value)), isRun: true };
    const run = this.within(band, section.level + 1);
    const sample = this.sample.filter((row) => axis.valueOf(row) === value);
    const received = reading.received;
    yield* this.inRun({
      ...run,
      condition: allOf([run.condition, axis.isExact || this.conditionOf(axis.band(from, undefined))]),
      sample: sample.length > this.search.glanceRows / 2 && reading.keysOf(run).length === 0 ? sample : undefined,
    });
    return reading.received - received;
  }

  private scan(band: Band, hasMark = false, leastAllowed = 0): Stretches {
    const { allowance } = this.reading;
    const section = this.within(band, this.section.level, hasMark);
    const mark = section.mark && { ...section.mark, total: undefined };
    const own = leastAllowed ? allowance.afresh(Math.max(allowance.limit, leastAllowed)) : allowance;
    return byFullScan(this.reading, { ...section, mark }, own);
  }

  /** A glance is one call. A survey takes several, but counts the band and sees both its ends. */
  private async look(band: Band, isWide: boolean): Promise<Look> {
    const { reading, guide, search, section } = this;
    const condition = allOf([section.condition, this.conditionOf(band)]);
    if (!isWide && !guide.needsSurvey) {
      return reading.glance((wants) => search.glance(condition, wants, guide.isAtHighIds), section.level);
    }

    const window = await reading.open(condition, { lastTotal: isWide && !guide.overflows ? undefined : Infinity });
    const rows = new Map((await window.rowsAround(0)).map((row) => [row.id, row]));
    const { total } = window;
    // A band of text is read again by each page in it, so it must not be larger than the page asks for.
    const widest = isWide ? Math.min(2 * reading.demand, WIDEST_BAND) : search.glanceRows * (this.axis.isExact ? 3 : 1);
    if (total === undefined) return { rows: [...rows.values()], isWhole: false, total: Infinity };
    if (total <= widest) return { rows: await window.all(reading.allowance.afresh(widest)), isWhole: true };
    const ends = [total - SURVEY_ROWS, guide.isAtHighIds ? total - 2 * SURVEY_ROWS : SURVEY_ROWS];
    const middles = guide.surveys > 0 ? [1, 2, 3].map((quarter) => Math.floor((total * quarter) / 4)) : [];
    for (const offset of [...ends, ...middles].filter((at) => at > 0)) {
      for (const row of await window.rowsAround(offset, SURVEY_ROWS)) rows.set(row.id, row);
    }
    return { rows: [...rows.values()], isWhole: false, total };
  }

  private leadsStraightTo(from: Cut, value: Bound): boolean {
    const { axis } = this;
    const isPast = from.isAbove === axis.isRising;
    return axis.isExact && (isPast ? axis.areAdjacent(from.value, value) : axis.compare(from.value, value) === 0);
  }

  /** A source that compares in its own way, numbers as text say, must not pass for one that does not. */
  private checked(band: Band, rows: Row[]): Row[] {
    const { axis } = this;
    const isInside = (value?: Bound): boolean => value !== undefined && (!axis.isExact || axis.holds(band, value));
    if (rows.every((row) => isInside(axis.valueOf(row)))) return rows;
    throw new Contradiction(this.reading.plan.source.id, 'sent rows from outside the range that was asked for');
  }

  private within(band: Band, level: number, hasMark = false): Section {
    const { condition, mark } = this.section;
    const trail = this.trailTo(band);
    return {
      condition: allOf([condition, this.conditionOf(band)]),
      level,
      trail,
      mark: hasMark ? mark : this.markIn(band),
    };
  }

  /** Where the two orders agree, the cursor has no band, and its value says which one it is in. */
  private markIn(band: Band): Section['mark'] {
    const { mark } = this.section;
    const value = mark && this.axis.isExact ? this.axis.valueOf(mark) : undefined;
    return value !== undefined && this.axis.holds(band, value) ? mark : undefined;
  }

  private trailTo(band: Band): Step[] {
    const { guide, section, axis } = this;
    const step: Step = {
      level: section.level,
      band: band.isRun || !axis.isExact ? band : undefined,
      hintForNextPage: () => guide.hintAfter(axis.endOf(band)),
      hintForSamePage: (isInOrder) => guide.hintForSamePage(isInOrder || axis.isExact),
    };
    return [...section.trail, step];
  }

  private conditionOf(band: Band): Condition<unknown> {
    const condition = this.axis.conditionOf(band);
    if (condition !== undefined) return condition;
    throw new Contradiction(this.reading.plan.source.id, "cannot search from the cursor's value");
  }
}
