import { compareNumbers } from '../numbers.js';
import { Dual, toNumber, toText, type Scalar } from './operands.js';

export const RELATIONS = {
  '=': (order: number) => order === 0,
  '<>': (order: number) => order !== 0,
  '<': (order: number) => order < 0,
  '<=': (order: number) => order <= 0,
  '>': (order: number) => order > 0,
  '>=': (order: number) => order >= 0,
};

export type Relation = keyof typeof RELATIONS;

const collator = new Intl.Collator('en');

/** Numbers come before text. A blank, or a value that is both, takes the kind of the other side. */
export function compare(a: Scalar, b: Scalar, zone: string): number {
  if (typeof a !== 'string' && typeof b !== 'string') return compareNumbers(toNumber(a, zone), toNumber(b, zone));
  if (!canBeText(a)) return -1;
  if (!canBeText(b)) return 1;
  return collator.compare(toText(a), toText(b));
}

function canBeText(value: Scalar): boolean {
  return value === null || typeof value === 'string' || value instanceof Dual;
}
