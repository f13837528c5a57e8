import { Decimal } from 'decimal.js';
import { remember } from '../../model/collections.js';
import { GatewayError } from '../../model/errors.js';
import { compareValues, isNumeric, textOf, type Cell, type Value } from '../../model/values.js';
import { identityOf, type TableColumn } from './cells.js';

/** More digits than any sum of stored numbers has, so that adding never rounds. */
const Exact = Decimal.clone({ precision: 1000 });
const DECIMALS_OF_AVERAGE = 20;

export const MEASURES = ['sum', 'avg', 'min', 'max'] as const;

export type Measure = (typeof MEASURES)[number];

export function canMeasure(measure: Measure, { type }: TableColumn): boolean {
  return isNumeric(type) || (['min', 'max'].includes(measure) && ['DATE', 'DATE_TIME', 'TIME'].includes(type));
}

export interface Group {
  /** One cell for each column that is grouped by. */
  key: Cell[];
  count: number;
  /** One for each column that is measured. */
  totals: Totals[];
}

/** What is kept of one column's values in one group. */
export class Totals implements Record<Measure, Cell> {
  min: Cell = null;
  max: Cell = null;
  private total = new Exact(0);
  private count = 0;

  constructor(private readonly column: TableColumn) {}

  get sum(): Cell {
    return this.count > 0 ? this.total.toFixed() : null;
  }

  get avg(): Cell {
    if (this.count === 0) return null;
    return this.total.dividedBy(this.count).toDecimalPlaces(DECIMALS_OF_AVERAGE, Decimal.ROUND_HALF_EVEN).toFixed();
  }

  add(value: Value): void {
    const { type } = this.column;
    if (this.min === null || compareValues(value, this.min, type) < 0) this.min = value;
    if (this.max === null || compareValues(value, this.max, type) > 0) this.max = value;
    if (!isNumeric(type)) return;
    this.total = this.total.plus(textOf(value));
    this.count++;
  }
}

/** The groups of the rows that have been added. It keeps no row. */
export class Groups {
  private readonly groups = new Map<string, Group>();

  constructor(
    private readonly by: readonly TableColumn[],
    private readonly measured: readonly TableColumn[],
    private readonly most: number,
  ) {
    if (by.length === 0) this.groupOf([]);
  }

  /** A row is in one group for each distinct combination of its values, as a filter would find it by each. */
  add(keyValues: readonly Value[][], measuredValues: readonly Value[][]): void {
    let keys: Cell[][] = [[]];
    for (const values of keyValues) {
      const cells = values.length > 0 ? values : [null];
      if (keys.length * cells.length > this.most && cells.length > 1) throw this.tooMany();
      keys = keys.flatMap((key) => cells.map((cell) => [...key, cell]));
    }
    for (const group of new Set(keys.map((key) => this.groupOf(key)))) {
      group.count++;
      measuredValues.forEach((values, index) => values.forEach((value) => group.totals[index]?.add(value)));
    }
  }

  all(): Group[] {
    return [...this.groups.values()];
  }

  private groupOf(key: Cell[]): Group {
    const identity = JSON.stringify(key.map((cell) => (cell === null ? null : identityOf(cell))));
    const group = remember(this.groups, identity, () => {
      if (this.groups.size >= this.most) throw this.tooMany();
      return { key: [...key], count: 0, totals: this.measured.map((column) => new Totals(column)) };
    });
    // Of several spellings the same one is shown, whichever source answers first.
    key.forEach((cell, index) => {
      if (typeof cell === 'string' && cell < (group.key[index] as string)) group.key[index] = cell;
    });
    return group;
  }

  private tooMany(): GatewayError {
    const advice = 'Narrow the filter, group by fewer columns, or group dates by a longer period.';
    return new GatewayError('TOO_LARGE', `There are more than ${this.most} groups (limits.maxGroups). ${advice}`);
  }
}
