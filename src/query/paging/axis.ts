import { allOf, type Condition } from '../../model/condition.js';
import { localIdOf } from '../../model/ids.js';
import type { Bound, Comparisons } from '../../model/stream.js';
import { compareValues, toValue, type FieldType } from '../../model/values.js';
import { DAY_MS } from '../../model/zone-offsets.js';
import type { Mark } from '../order.js';
import type { LeveledKey } from '../plan.js';
import type { Band, Cut } from './position.js';

const MOST_DECIMALS = 5;

/** One key of the order, or else the id, as a line that the source can cut. All here is in the direction of reading. */
export class Axis {
  readonly isRising: boolean;
  /** Whether the source is sure to order the values as the gateway does. */
  readonly isExact: boolean;
  private readonly type: FieldType;

  constructor(
    private readonly comparisons: Comparisons<unknown>,
    private readonly key: LeveledKey | undefined,
    isBackward: boolean,
  ) {
    this.isRising = (key?.descending ?? false) === isBackward;
    this.isExact = comparisons.isExact;
    this.type = key?.subject.type ?? 'INTEGER';
  }

  get isId(): boolean {
    return this.key === undefined;
  }

  /** Undefined for a blank. */
  valueOf({ id, key }: Mark): Bound | undefined {
    const value = this.key ? key[this.key.level] : Number(localIdOf(id));
    return typeof value === 'string' || typeof value === 'number' ? value : undefined;
  }

  compare(a: Bound, b: Bound): number {
    return compareValues(a, b, this.type) * (this.isRising ? 1 : -1);
  }

  /** Whether the source can cut at this value. It may come from a cursor, and so be anything. */
  canCutAt(value: Bound): boolean {
    return (
      toValue(value, this.type) !== undefined && this.conditionOf(this.band(this.past(value), undefined)) !== undefined
    );
  }

  /** The value itself if the source can tell it from all others; else some values close by at which it can cut. */
  boundsFor(value: Bound): Bound[] {
    return (this.comparisons.near?.(value) ?? [value]).filter((bound) => this.canCutAt(bound));
  }

  shortOf(value: Bound): Cut {
    return { value, isAbove: !this.isRising };
  }

  past(value: Bound): Cut {
    return { value, isAbove: this.isRising };
  }

  band(from: Cut | undefined, to: Cut | undefined): Band {
    return this.isRising ? { low: from, high: to } : { low: to, high: from };
  }

  endOf({ low, high }: Band): Cut | undefined {
    return this.isRising ? high : low;
  }

  /** Undefined when the source cannot cut at one of its ends. */
  conditionOf({ low, high }: Band): Condition<unknown> | undefined {
    const above = !low || this.comparisons.compare(low.isAbove ? 'gt' : 'gte', low.value);
    const below = !high || this.comparisons.compare(high.isAbove ? 'lte' : 'lt', high.value);
    return above === undefined || below === undefined ? undefined : allOf([above, below]);
  }

  holds({ low, high }: Band, value: Bound): boolean {
    const isAbove = (cut: Cut): boolean => {
      const difference = compareValues(value, cut.value, this.type);
      return cut.isAbove ? difference > 0 : difference >= 0;
    };
    return (!low || isAbove(low)) && !(high && isAbove(high));
  }

  /** NaN for text. */
  distance(a: Bound, b: Bound): number {
    return Math.abs(this.measure(b) - this.measure(a));
  }

  /** Whether no value can lie between the two. */
  areAdjacent(a: Bound, b: Bound): boolean {
    return this.isExact && (this.type === 'DATE' || this.type === 'INTEGER') && this.distance(a, b) <= 1;
  }

  /** The value about `distance` further on, if the source can cut there. */
  moved(value: Bound, distance: number): Bound | undefined {
    const wanted = Math.max(0, Math.ceil(-Math.log10(distance)) + 1);
    const decimals =
      this.type === 'DECIMAL' ? Math.min(wanted, this.key?.subject.field?.range?.decimals ?? MOST_DECIMALS) : 0;
    const moved = this.measure(value) + Math.max(distance, 10 ** -decimals) * (this.isRising ? 1 : -1);
    const bound = this.unmeasure(Number(moved.toFixed(decimals)));
    return bound !== undefined && this.canCutAt(bound) && this.compare(bound, value) > 0 ? bound : undefined;
  }

  /** Dates count in days, and instants in seconds. */
  private measure(value: Bound): number {
    if (this.type === 'DATE' || this.type === 'DATE_TIME') return Date.parse(String(value)) / this.unitMs;
    return this.type === 'TEXT' ? NaN : Number(value);
  }

  private unmeasure(measure: number): Bound | undefined {
    if (this.type !== 'DATE' && this.type !== 'DATE_TIME') return toValue(measure, this.type) as Bound | undefined;
    const instant = new Date(measure * this.unitMs).toJSON() as string | null;
    return instant?.slice(0, this.type === 'DATE' ? 10 : undefined);
  }

  private get unitMs(): number {
    return this.type === 'DATE' ? DAY_MS : 1000;
  }
}
