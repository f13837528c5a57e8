import type { Decimal } from 'decimal.js';

export type Comparable = string | number | boolean | Decimal;

export interface SortTerm<T> {
  key: (item: T) => Comparable | undefined;
  descending?: boolean;
  collator?: Intl.Collator;
}

const USUAL_COLLATOR = new Intl.Collator('en', { sensitivity: 'accent' });
const LETTERS_ONLY = new Intl.Collator('en', { sensitivity: 'base', ignorePunctuation: true });

export function collatorOf({ ignoresPunctuation }: { ignoresPunctuation?: boolean }): Intl.Collator {
  return ignoresPunctuation ? LETTERS_ONLY : USUAL_COLLATOR;
}

/** Compares two values of one type as a SQL server does: blanks first, text without regard to case. */
export function compare(a: Comparable | undefined, b: Comparable | undefined, collator = USUAL_COLLATOR): number {
  if (a === undefined || b === undefined) return Number(a !== undefined) - Number(b !== undefined);
  if (typeof a === 'string') return collator.compare(a, b as string);
  if (typeof a === 'object') return a.comparedTo(b as Decimal);
  return Number(a) - Number(b);
}

/** A sorted copy, in which ties keep their order. */
export function sortedBy<T>(items: readonly T[], terms: readonly SortTerm<T>[]): T[] {
  const keys = terms.map(({ key }) => items.map(key));
  const order = items.map((_, index) => index);
  order.sort((a, b) => {
    for (let term = 0; term < terms.length; term++) {
      const difference = compare(keys[term]?.[a], keys[term]?.[b], terms[term]?.collator);
      if (difference !== 0) return terms[term]?.descending ? -difference : difference;
    }
    return 0;
  });
  return order.map((index) => items[index] as T);
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
