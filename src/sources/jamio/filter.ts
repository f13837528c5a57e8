import { allOf, anyOf, leaf, type Condition, type Group, type Literal } from '../../model/condition.js';
import { isOrderOperator, type Comparison, type Operator } from '../../model/filter.js';
import { spellingsOf } from '../../model/names.js';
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
      return (operator === 'endsWith' ? atMost : exactly)(
        anyOf(spellingsOf(textOf(value)).map((text) => clause(operator, text))),
      );
    case 'DATE':
      return dayBounds(operator, textOf(value), config.timeZone, clause);
    case 'TIME':
      return atMost(true);
    default:
  }
  return exactly(clause(operator, fromValue(value, subject.type, config.timeZone)));
}

/**
 * The column holds date-times, so a day is a range. Where the server's zone is not known, its ends may lie up to a
 * day either way, and the gateway decides by the date that a row shows.
 */
function dayBounds(
  operator: Operator,
  day: string,
  zone: string | undefined,
  clause: (how: Operator, complement: unknown) => Condition<Clause>,
): Bounds<Clause> {
  if (!addDays(day, zone ? 1 : 2) || (!zone && !addDays(day, -1))) return atMost(true);
  const startAfter = (days: number): string => startOfDay(addDays(day, days) ?? day, zone ?? 'UTC');
  const range = (slack: number): Condition<Clause> =>
    allOf([
      operator === 'lt' || operator === 'lte' || clause('gte', startAfter((operator === 'gt' ? 1 : 0) - slack)),
      operator === 'gt' || operator === 'gte' || clause('lt', startAfter((operator === 'lt' ? 0 : 1) + slack)),
    ]);
  return zone ? exactly(range(0)) : { superset: range(1), subset: operator !== 'eq' && range(-1) };
}

export function filterOf(condition: Literal<Clause> | Group<Clause>): object {
  if (condition.kind !== 'leaf') {
    return { Operator: condition.kind.toUpperCase(), Filters: condition.operands.map(filterOf) };
  }
  return condition.negated ? { ...condition.leaf, NegatePredicate: true } : condition.leaf;
}
