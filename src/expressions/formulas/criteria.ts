import type { Decimal } from 'decimal.js';
import { fold } from '../../model/names.js';
import { compareValues } from '../../model/values.js';
import type { Budget } from '../limits.js';
import { compareNumbers } from '../numbers.js';
import { RELATIONS, type Relation } from './comparison.js';
import type { Context } from './functions/signature.js';
import { asNumber, Dual, isBlank, toNumber, toText, type Scalar } from './operands.js';

export type Criterion = (value: Scalar) => boolean;

const RELATION = /^(?:<>|<=|>=|[<>=])/;
const ANY_RUN = Symbol('*');
const ANY_CHARACTER = Symbol('?');

type Wildcards = readonly (string | symbol)[];

/** The test that a criterion such as `">2"`, `"<>paid"`, `"A*"` or `5` stands for. */
export function toCriterion(criterion: Scalar, { zone, budget }: Context): Criterion {
  if (typeof criterion !== 'string') return numberCriterion('=', toNumber(criterion, zone), zone);

  const written = RELATION.exec(criterion)?.[0] as Relation | undefined;
  const relation = written ?? '=';
  const operand = criterion.slice(written?.length ?? 0);
  const number = asNumber(operand, zone);
  if (number) return numberCriterion(relation, number, zone);

  if (relation === '=' || relation === '<>') {
    const isEqual = operand === '' ? isBlank : textCriterion(operand, budget);
    return (value) => isEqual(value) === (relation === '=');
  }
  return (value) => typeof value === 'string' && RELATIONS[relation](compareValues(value, operand, 'TEXT'));
}

function numberCriterion(relation: Relation, wanted: Decimal, zone: string): Criterion {
  return (value) => {
    const number = asNumber(value, zone);
    return number ? RELATIONS[relation](compareNumbers(number, wanted)) : relation === '<>';
  };
}

function textCriterion(pattern: string, budget: Budget): Criterion {
  const wildcards = (fold(pattern).match(/~[*?~]|./gsu) ?? []).map((part) => {
    if (part === '*') return ANY_RUN;
    return part === '?' ? ANY_CHARACTER : part.replace(/^~(?=.)/, '');
  });
  return (value) => {
    const hasText = typeof value === 'string' || typeof value === 'boolean' || value instanceof Dual;
    return hasText && matches([...fold(toText(value))], wildcards, budget);
  };
}

/** Only ever returns to the latest `*`, where a regular expression could take exponential time. */
function matches(characters: readonly string[], wildcards: Wildcards, budget: Budget): boolean {
  let read = 0;
  let matched = 0;
  let retry: { read: number; matched: number } | undefined;
  while (read < characters.length) {
    budget.spend(0.1);
    const wanted = wildcards[matched];
    if (wanted === ANY_RUN) {
      retry = { read, matched: ++matched };
    } else if (wanted === ANY_CHARACTER || wanted === characters[read]) {
      read++;
      matched++;
    } else if (retry) {
      read = ++retry.read;
      matched = retry.matched;
    } else {
      return false;
    }
  }
  budget.spend(wildcards.length / 10);
  return wildcards.slice(matched).every((wanted) => wanted === ANY_RUN);
}
