import { compareNumbers } from '../numbers.js';
import { isAmbiguous, numberIn, refuseAmbiguous } from '../numeric-text.js';
import { asNumber, Dual, toNumber, toText, type Scalar } from './operands.js';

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
export function compare(a: Scalar, b: Scalar, zone: string, relation: Relation): number {
  if (typeof a !== 'string' && typeof b !== 'string') return compareNumbers(toNumber(a, zone), toNumber(b, zone));
  const isOrdering = relation !== '=' && relation !== '<>';
  if (isMeantAsNumber(b, isOrdering)) checkReadable(a, zone);
  if (isMeantAsNumber(a, isOrdering)) checkReadable(b, zone);
  const dual = [a, b].find((value) => value instanceof Dual);
  if (dual && isMeantAsNumber(dual, isOrdering)) {
    const [first, second] = [asNumber(a, zone), asNumber(b, zone)];
    if (first && second) return compareNumbers(first, second);
  }
  if (!canBeText(a)) return -1;
  if (!canBeText(b)) return 1;
  return collator.compare(toText(a), toText(b));
}

/** Two texts can be equal as texts, but the order of `35,27` and `100,5` is not that of the alphabet. */
function isMeantAsNumber(value: Scalar, isOrdering: boolean): boolean {
  if (typeof value === 'string') return isOrdering && isAmbiguous(value);
  return value instanceof Dual ? isOrdering || value.nature === 'number' : value !== null;
}

function checkReadable(value: Scalar, zone: string): void {
  if (typeof value === 'string' && !numberIn(value, zone)) refuseAmbiguous(value);
}

function canBeText(value: Scalar): boolean {
  return value === null || typeof value === 'string' || value instanceof Dual;
}
