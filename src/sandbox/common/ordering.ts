import type { Decimal } from 'decimal.js';

export type Comparable = string | number | boolean | Decimal;

export interface SortTerm<T> {
  key: (item: T) => Comparable | undefined;
  descending?: boolean;
}

const collator = new Intl.Collator('en', { sensitivity: 'accent' });

/** Compares two values of one type as a SQL server does: blanks first, text without regard to case. */
export function compare(a: Comparable | undefined, b: Comparable | undefined): number {
  if (a === undefined || b === undefined) return Number(a !== undefined) - Number(b !== undefined);
  if (typeof a === 'string') return collator.compare(a, b as string);
  if (typeof a === 'object') return a.comparedTo(b as Decimal);
  return Number(a) - Number(b);
}

/** A sorted copy, in which ties keep their order. */
export function sortedBy<T>(items: readonly T[], terms: readonly SortTerm<T>[]): T[] {
  return items
    .map((item) => ({ item, keys: terms.map((term) => term.key(item)) }))
    .sort((a, b) => {
      for (let index = 0; index < terms.length; index++) {
        const order = compare(a.keys[index], b.keys[index]);
        if (order !== 0) return terms[index]?.descending ? -order : order;
      }
      return 0;
    })
    .map(({ item }) => item);
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
