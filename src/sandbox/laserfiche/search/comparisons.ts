import { Decimal } from 'decimal.js';
import { collatorOf } from '../../common/ordering.js';
import type { LaserficheDeviations } from '../settings.js';
import { millisOf, periodOf } from './dates.js';
import { refuse, type Condition } from './syntax.js';
import { wildcardTest } from './wildcards.js';

/** Each function turns a condition into a test of one stored value. */

export type Test<T> = (value: T) => boolean;

/** Only `=""` finds a blank; no wildcard does. */
export function textTest(condition: Condition, deviations: LaserficheDeviations = {}): Test<string | undefined> {
  const { operator } = condition;
  const value = quotedValue(condition);
  if (operator === '=' && value === '') return (text) => !text;
  if (operator === '=' && value === '*') return (text) => !!text;
  if (operator === '=' || operator === '<>') {
    const matches = wildcardTest(value);
    return (text) => !!text && matches(text) === (operator === '=');
  }
  const holds = orderTest(condition);
  const collator = collatorOf(deviations);
  return (text) => !!text && holds(collator.compare(text, value));
}

export function numberTest(condition: Condition): Test<string | number> {
  if (!/^-?\d+(\.\d+)?$/.test(condition.value)) refuse(`"${condition.value}" is not a number`);
  const operand = new Decimal(condition.value);
  const holds = orderTest(condition);
  const nearest = operand.toNumber();
  // Doubles are quick, and decide unless the two are too close for them.
  return (value) => holds(Number(value) - nearest || -operand.comparedTo(value));
}

export function dateTest(condition: Condition, deviations: LaserficheDeviations): Test<string | undefined> {
  if (quotedValue(condition) === '*' || condition.value === '') return textTest(condition);
  const { start, end } = periodOf(condition.value, deviations);
  const holds = orderTest(condition);
  return (stored) => {
    if (!stored) return false;
    const millis = millisOf(stored);
    return holds(millis < start ? -1 : Number(millis >= end));
  };
}

/** The value in upper case, if it is one of the codes that the keyword takes. */
export function codeOf({ name, operator, value }: Condition, codes: readonly string[]): string {
  const code = value.toUpperCase();
  return operator === '=' && codes.includes(code) ? code : refuse(`${name} equals one of ${codes.join(', ')}`);
}

export function isYes(condition: Condition): boolean {
  return codeOf(condition, ['Y', 'N']) === 'Y';
}

/** The letters of an option such as `Type=FD`; all of them when it is absent. */
export function lettersOf(option: Condition | undefined, allowed: string): string[] {
  return option ? [...option.value].map((value) => codeOf({ ...option, value }, [...allowed])) : [...allowed];
}

export function quotedValue({ name, value, quoted }: Condition): string {
  return quoted ? value : refuse(`the value for ${name} needs quotes`);
}

function orderTest({ name, operator }: Condition): Test<number> {
  switch (operator) {
    case '=':
      return (order) => order === 0;
    case '<>':
      return (order) => order !== 0;
    case '<':
      return (order) => order < 0;
    case '<=':
      return (order) => order <= 0;
    case '>':
      return (order) => order > 0;
    case '>=':
      return (order) => order >= 0;
    case '~=':
      return refuse(`${name} does not take ~=`);
  }
}
