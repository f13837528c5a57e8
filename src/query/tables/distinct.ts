import { allOf, leaf, negate, type Condition } from '../../model/condition.js';
import type { Subject } from '../../model/filter.js';
import { hasCode } from '../../model/errors.js';
import { foldText } from '../../model/names.js';
import type { Bounds } from '../../model/stream.js';
import { compareCodeUnits, compareValues, textOf } from '../../model/values.js';
import type { AskedTest } from '../filter.js';
import type { Row } from '../order.js';
import { SHORT_LIST, type Reading } from '../paging/reading.js';
import { FULL_BATCH } from '../paging/row-window.js';
import type { ListQuery } from '../plan.js';
import { valuesOf, wantsFor, type TableColumn } from './cells.js';
import { LongList, planWhole, withReading, type Reader } from './scan.js';

const PURPOSE = 'find their distinct values';

export interface Wanted {
  column: TableColumn;
  startsWith: string;
  count: number;
}

/** `count` of the values that a text column has in a list, sorted; all of them if there are fewer. */
export async function distinctValues(query: ListQuery, wanted: Wanted, reader: Reader): Promise<string[]> {
  const { column, startsWith, count } = wanted;
  const target = { field: column.name };
  const test: AskedTest = { kind: 'compare', target, operator: 'startsWith', operand: startsWith };
  const filter = { ...query.filter, condition: allOf([query.filter.condition, leaf(test)]) };
  // The order is never read in. It has the planner find the column's field in each stream.
  const order = [{ target, descending: false }];
  const { sources } = await planWhole({ ...query, filter, order }, wantsFor([column]), reader);

  const found = new Map<string, string>();
  for (const lane of sources.flat()) {
    const subject = lane.plan.sortKeys[0]?.subject;
    if (!subject || found.size >= count) continue;
    await withReading(lane, (reading) => new ValueSearch(reading, subject, wanted, found).run());
  }
  return [...found.values()].sort((a, b) => compareValues(a, b, 'TEXT') || compareCodeUnits(a, b)).slice(0, count);
}

/**
 * Finds the values of one stream. It glances at the list, leaves out the rows of the values that it saw, and glances
 * again, so each call brings at least one value however the rows are spread.
 *
 * Leaving out can take more than it should: a row's other values go with it, and a text that the source cannot search
 * literally takes similar ones along. Then running out of rows proves nothing. So if values are still missing, or a
 * glance brings nothing new, it reads through the rows that cannot safely be left out, as far as the scan limit.
 */
class ValueSearch {
  private readonly leftOut = new Map<string, Bounds<unknown>>();
  /** The glances found no more rows. What is left to do is most likely to prove that, which takes every row. */
  private hasRunOut = false;

  constructor(
    private readonly reading: Reading,
    private readonly subject: Subject,
    private readonly wanted: Wanted,
    /** By their folded form. Earlier streams have added theirs. */
    private readonly found: Map<string, string>,
  ) {}

  async run(): Promise<void> {
    if (this.reading.plan.stream.negates && (await this.byGlances())) return;
    await this.byReading();
  }

  private get hasEnough(): boolean {
    return this.found.size >= this.wanted.count;
  }

  private get hasSeveralValues(): boolean {
    return this.subject.field?.isMultiValue ?? false;
  }

  /** Whether that was enough. */
  private async byGlances(): Promise<boolean> {
    for (let fresh = [...this.found.values()], round = 0; round === 0 || fresh.length > 0; round++) {
      for (const value of fresh) await this.leaveOut(value);
      const glance = await this.glance(this.without('superset'), round % 2 === 1).catch((error: unknown) => {
        if (round + fresh.length === 0 || !hasCode(error, 'TOO_LARGE')) throw error;
      });
      if (!glance) {
        // The search has grown too long for the source.
        for (const value of fresh) this.leftOut.delete(value);
        return false;
      }
      const known = this.found.size;
      const seen = await this.collect(glance.rows);
      if (this.hasEnough) return true;
      if (glance.isWhole) {
        this.hasRunOut = true;
        const isExact = ({ superset, subset }: Bounds<unknown>): boolean =>
          superset === subset && !this.hasSeveralValues;
        return [...this.leftOut.values()].every(isExact);
      }
      // Other spellings of known values are left out too, for as long as the scan limit lasts.
      if (this.found.size === known) this.reading.allowance.spend(glance.rows.length, PURPOSE);
      fresh = [
        ...new Map(seen.filter((text) => !this.leftOut.has(text)).map((text) => [foldText(text), text])).values(),
      ];
    }
    return false;
  }

  private async byReading(): Promise<void> {
    const { reading } = this;
    const { allowance } = reading;
    const condition = this.hasSeveralValues ? reading.work.send : this.without('subset');
    const window = await reading.open(condition, {});
    for (let offset = 0; await window.rowAt(offset, FULL_BATCH);) {
      const rows = window.rowsFrom(offset);
      offset += rows.length;
      await this.collect(rows);
      if (this.hasEnough) return;
      const { total = 0, sourceId } = window;
      if (this.hasRunOut && total > allowance.limit) throw new LongList(total, sourceId, allowance.limit, PURPOSE);
      allowance.spend(rows.length, PURPOSE);
    }
  }

  private async leaveOut(value: string): Promise<void> {
    const { subject } = this;
    const bounds = await this.reading.plan.stream.translate({ kind: 'compare', subject, operator: 'eq', value });
    if ('refusal' in bounds) throw bounds.refusal;
    this.leftOut.set(value, bounds);
  }

  private without(bound: 'superset' | 'subset'): Condition<unknown> {
    return allOf([this.reading.work.send, ...[...this.leftOut.values()].map((bounds) => negate(bounds[bound]))]);
  }

  private async glance(
    condition: Condition<unknown>,
    highIdsFirst: boolean,
  ): Promise<{ rows: Row[]; isWhole: boolean }> {
    const { reading } = this;
    const { ranges } = reading.plan.stream;
    if (condition === false) return { rows: [], isWhole: true };
    if (ranges) return reading.glance((wants) => ranges.glance(condition, wants, highIdsFirst), 0);
    const window = await reading.open(condition, {});
    await window.rowAt(0, SHORT_LIST);
    return { rows: window.rowsFrom(0), isWhole: window.holdsAll };
  }

  /** Adds the values of the rows that match, and gives them as they are spelt. */
  private async collect(rows: Row[]): Promise<string[]> {
    const { reading, wanted, found } = this;
    const start = foldText(wanted.startsWith);
    const seen: string[] = [];
    for (const { entry } of await reading.matching(rows)) {
      // A row's further values can cost a call.
      if (this.hasEnough && wanted.column.isMultiValue) break;
      const item = { entry, part: reading.plan.part };
      for (const text of (await valuesOf(reading.request.lookups, item, wanted.column)).map(textOf)) {
        const folded = foldText(text);
        // A row's only value is the one that the filter found, even if the source's collation is wider than ours.
        if (this.hasSeveralValues && !folded.startsWith(start)) continue;
        seen.push(text);
        if (!found.has(folded)) found.set(folded, text);
      }
    }
    return seen;
  }
}
