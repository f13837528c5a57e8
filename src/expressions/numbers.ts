import { Decimal } from 'decimal.js';
import { badInput } from '../model/errors.js';

// A number is exact up to EXACT_DIGITS. One that goes on is carried to WORKING_DIGITS, of which the last are noise.
const EXACT_DIGITS = 64;
const TRUSTED_DIGITS = 96;
const WORKING_DIGITS = 128;
export const DOUBLE_DIGITS = 15;
const MAX_EXPONENT = 308;
const MAX_NUMBER_LENGTH = 700;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

const Working = Decimal.clone({
  defaults: true,
  precision: WORKING_DIGITS,
  rounding: Decimal.ROUND_HALF_UP,
  modulo: Decimal.ROUND_FLOOR,
});

export function decimal(value: number | string): Decimal {
  return new Working(value);
}

export const ZERO = decimal(0);
export const ONE = decimal(1);

/** Undefined unless the text is a number in range, such as `-12.50` or `1e3`. */
export function parseNumber(text: string): Decimal | undefined {
  const digits = text.trim();
  if (digits.length > MAX_NUMBER_LENGTH || !NUMBER.test(digits)) return undefined;
  const number = decimal(digits);
  return isInRange(number) ? settle(number) : undefined;
}

function isInRange(number: Decimal): boolean {
  return number.isFinite() && number.e <= MAX_EXPONENT;
}

export function isExact(number: Decimal): boolean {
  return number.precision() <= EXACT_DIGITS;
}

/** Checks the range of a result, and drops the noise that would keep 1/3*3 from being 1. */
export function settle(number: Decimal): Decimal {
  if (!isInRange(number)) throw badInput(`The number is too large: it must be below 1e${MAX_EXPONENT + 1}.`);
  if (number.isZero() || number.e < -MAX_EXPONENT) return ZERO;
  if (isExact(number)) return number;
  const trusted = number.toSignificantDigits(TRUSTED_DIGITS);
  return isExact(trusted) ? trusted : number;
}

export function add(a: Decimal, b: Decimal): Decimal {
  const total = a.plus(b);
  const isOnlyNoise = !a.isZero() && total.e < a.e - TRUSTED_DIGITS;
  return isOnlyNoise ? ZERO : settle(total);
}

export function subtract(a: Decimal, b: Decimal): Decimal {
  return add(a, b.negated());
}

export function multiply(a: Decimal, b: Decimal): Decimal {
  return settle(a.times(b));
}

export function divide(a: Decimal, b: Decimal): Decimal {
  if (b.isZero()) throw badInput('Division by zero.');
  return settle(a.dividedBy(b));
}

export function sum(numbers: readonly Decimal[]): Decimal {
  return numbers.reduce(add, ZERO);
}

export function average(numbers: readonly Decimal[]): Decimal {
  return divide(sum(numbers), decimal(numbers.length));
}

export function compareNumbers(a: Decimal, b: Decimal): number {
  return isExact(a) && isExact(b) ? a.comparedTo(b) : subtract(a, b).comparedTo(ZERO);
}

/** Negative places round to tens, hundreds and so on. */
export function round(number: Decimal, places: number, mode: Decimal.Rounding = Decimal.ROUND_HALF_UP): Decimal {
  const furthest = MAX_EXPONENT + WORKING_DIGITS;
  const exponent = Math.max(-furthest, Math.min(furthest, -places));
  return settle(number.toNearest(`1e${exponent}`, mode));
}

/** Every digit of an exact number, and a double's worth of one that goes on. */
export function digitsOf(number: Decimal): string {
  return (isExact(number) ? number : number.toSignificantDigits(DOUBLE_DIGITS)).toFixed();
}

/** Digits such as `-1234.50`, with their thousands set off. */
export function withCommas(digits: string): string {
  return digits.replace(/\d+/, (whole) => BigInt(whole).toLocaleString('en-US'));
}
