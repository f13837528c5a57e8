import { allOf, leaf, type Condition, type Group, type Literal } from '../../model/condition.js';
import { isOrderOperator, type Comparison, type Operator } from '../../model/filter.js';
import { atMost, exactly, type Bounds } from '../../model/stream.js';
import { addDays } from '../../model/time.js';
import { textOf } from '../../model/values.js';
import type { Server } from './server.js';
import { fromValue, startOfDay } from './values.js';

export interface Clause {
  Subject: string;
  Predicate: string;
  Complement: unknown;
}

/** As Jamio spells them, the extra h included. */
const PREDICATES: Record<Operator, string> = {
  eq: 'EqualsTo',
  gt: 'IsGreaterThan',
  gte: 'GreatherThanOrEqual',
  lt: 'IsLessThan',
  lte: 'LessThanOrEqual',
  contains: 'Contains',
  startsWith: 'BeginsWith',
  // The nearest that Jamio has; the gateway rechecks.
  endsWith: 'Contains',
  refersTo: 'IsReferenceOf',
};

/** A comparison on a single-value column, with only the predicates that its type takes. */
export function translateComparison(column: string, test: Comparison, { config }: Server): Bounds<Clause> {
  const { operator, value, subject } = test;
  const clause = (how: Operator, Complement: unknown): Condition<Clause> =>
    leaf({ Subject: column, Predicate: PREDICATES[how], Complement });

  switch (subject.type) {
    case 'TEXT':
    case 'REFERENCE':
      if (operator === 'refersTo') break;
      if (isOrderOperator(operator) || config.evaluateInGateway.includes('text')) return atMost(true);
      return (operator === 'endsWith' ? atMost : exactly)(clause(operator, textOf(value)));
    case 'DATE': {
      // The column holds date-times, so a day is a range.
      const dayAfter = addDays(textOf(value), 1);
      if (!dayAfter) return atMost(true);
      const [start, end] = [textOf(value), dayAfter].map((day) => startOfDay(day, config.timeZone));
      if (operator === 'eq') return exactly(allOf([clause('gte', start), clause('lt', end)]));
      const bound = operator === 'gte' || operator === 'lt' ? start : end;
      return exactly(clause(operator === 'gt' || operator === 'gte' ? 'gte' : 'lt', bound));
    }
    case 'TIME':
      return atMost(true);
    default:
  }
  return exactly(clause(operator, fromValue(value, subject.type, config.timeZone)));
}

export function filterOf(condition: Literal<Clause> | Group<Clause>): object {
  if (condition.kind !== 'leaf') {
    return { Operator: condition.kind.toUpperCase(), Filters: condition.operands.map(filterOf) };
  }
  return condition.negated ? { ...condition.leaf, NegatePredicate: true } : condition.leaf;
}
