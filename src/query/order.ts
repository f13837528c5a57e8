import type { Entry } from '../model/entry.js';
import { badInput } from '../model/errors.js';
import { fold } from '../model/names.js';
import { compareCodeUnits, compareValues, type FieldType } from '../model/values.js';
import type { Target } from './filter.js';

const ORDER_KEYS = {
  NAME: 'name',
  CREATED_AT: 'createdAt',
  MODIFIED_AT: 'modifiedAt',
  KIND: 'kindRank',
  CREATED_BY: 'createdBy',
  TEMPLATE: 'templateName',
  EXTENSION: 'extension',
  FILE_SIZE: 'fileSize',
  PAGE_COUNT: 'pageCount',
} as const;
const MOST_KEYS = 10;

export interface OrderInput {
  by?: keyof typeof ORDER_KEYS | null;
  field?: string | null;
  direction: 'ASC' | 'DESC';
}

export interface AskedOrder {
  target: Target;
  descending: boolean;
}

export function checkKeyCount({ length }: readonly unknown[]): void {
  if (length > MOST_KEYS) throw badInput(`orderBy takes at most ${MOST_KEYS} keys, but got ${length}.`);
}

export function parseOrder(input: readonly OrderInput[] | null | undefined): AskedOrder[] {
  checkKeyCount(input ?? []);
  const order = (input ?? []).map(({ by, field, direction }, index): AskedOrder => {
    const descending = direction === 'DESC';
    if (by && field == null) return { target: { property: ORDER_KEYS[by] }, descending };
    if (!by && field != null) return { target: { field }, descending };
    throw badInput(`orderBy[${index}] expects exactly one of by and field.`);
  });
  const names = order.map(({ target }) => target.property ?? `field ${fold(target.field)}`);
  // A key's second mention can decide nothing.
  return order.filter((_, index) => names.indexOf(names[index] ?? '') === index);
}

/** A row's first value for each key of the order; a reference stands as its name. */
export type RowKey = readonly (string | number | boolean | null)[];

/** What gives a row its place in an order. */
export interface Mark {
  id: string;
  key: RowKey;
}

export interface Row extends Mark {
  entry: Entry;
  /** Where the source had it, or the first row that ties with it. */
  offset: number;
}

/** The gateway's order of rows: blanks last, whichever way a key goes. Read backward, all of it is turned round. */
export class Ordering {
  private readonly sign: number;

  constructor(
    readonly keys: readonly { type: FieldType; descending: boolean }[],
    readonly isBackward = false,
  ) {
    this.sign = isBackward ? -1 : 1;
  }

  /** Whether a source may order this key differently. */
  isText(index: number): boolean {
    return this.keys[index]?.type === 'TEXT';
  }

  compareAt(index: number, a: Mark, b: Mark): number {
    const [left = null, right = null] = [a.key[index], b.key[index]];
    const key = this.keys[index];
    if (!key || left === null || right === null) return (Number(left === null) - Number(right === null)) * this.sign;
    return compareValues(left, right, key.type) * (key.descending ? -this.sign : this.sign);
  }

  compareKeys(a: Mark, b: Mark): number {
    for (let index = 0; index < this.keys.length; index++) {
      const difference = this.compareAt(index, a, b);
      if (difference !== 0) return difference;
    }
    return 0;
  }

  /** Within a stream the id breaks ties. Shorter first puts numbers in their order. */
  readonly compare = (a: Mark, b: Mark): number =>
    this.compareKeys(a, b) || (a.id.length - b.id.length || compareCodeUnits(a.id, b.id)) * this.sign;
}
