import type { Decimal } from 'decimal.js';
import { compareValues } from '../../model/values.js';
import type { Budget } from '../limits.js';
import { compareNumbers } from '../numbers.js';
import { numberIn, refuseAmbiguous } from '../numeric-text.js';
import { RELATIONS, type Relation } from './comparison.js';
import type { Context } from './functions/signature.js';
import { asNumber, Dual, isBlank, toNumber, toText, type Scalar } from './operands.js';
import { Wildcards } from './wildcards.js';

export type Criterion = (value: Scalar) => boolean;

const RELATION = /^(?:<>|<=|>=|[<>=])/;

/** The test that a criterion such as `">2"`, `"<>paid"`, `"A*"` or `5` stands for. */
export function toCriterion(criterion: Scalar, { zone, budget }: Context): Criterion {
  if (typeof criterion !== 'string') return numberCriterion('=', toNumber(criterion, zone), zone);

  const written = RELATION.exec(criterion)?.[0] as Relation | undefined;
  const relation = written ?? '=';
  const operand = criterion.slice(written?.length ?? 0);
  const number = numberIn(operand, zone);
  if (number) return numberCriterion(relation, number, zone);

  if (relation === '=' || relation === '<>') {
    const isEqual = operand === '' ? isBlank : textCriterion(operand, budget);
    return (value) => isEqual(value) === (relation === '=');
  }
  refuseAmbiguous(operand);
  return (value) => typeof value === 'string' && RELATIONS[relation](compareValues(value, operand, 'TEXT'));
}

function numberCriterion(relation: Relation, wanted: Decimal, zone: string): Criterion {
  return (value) => {
    const number = asNumber(value, zone);
    return number ? RELATIONS[relation](compareNumbers(number, wanted)) : relation === '<>';
  };
}

function textCriterion(pattern: string, budget: Budget): Criterion {
  const wildcards = new Wildcards(pattern, budget);
  return (value) => {
    const hasText = typeof value === 'string' || typeof value === 'boolean' || value instanceof Dual;
    return hasText && wildcards.matches(toText(value));
  };
}
