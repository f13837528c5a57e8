import { Decimal } from 'decimal.js';
import { badInput } from '../../../model/errors.js';
import { add, divide, isExact, multiply, ONE, round, settle, subtract, ZERO } from '../../numbers.js';
import { toNumber } from '../operands.js';
import { anything, integer, number, optional } from './parameters.js';
import { define, type FormulaFunction } from './signature.js';

const STEPS_PER_EXPONENT_DIGIT = 80;
const STEPS_PER_ROOT = 500;
const STEPS_PER_LOGARITHM = 20_000;

export const MATH = {
  ABS: define([anything], ([value], { zone }) => (value === null ? null : toNumber(value, zone).abs())),
  ADD: define([number, number], ([a, b]) => add(a, b)),
  SUB: define([number, number], ([a, b]) => subtract(a, b)),
  MULT: define([number, number], ([a, b]) => multiply(a, b)),
  DIV: define([number, number], ([a, b]) => divide(a, b)),
  MINUS: define([number], ([value]) => subtract(ZERO, value)),
  MOD: define([number, number], ([a, b]) => remainder(a, b)),
  POWER: define([number, number], ([base, exponent], { budget }) => {
    const isRepeatedProduct = exponent.isInteger() && exponent.abs().lessThan(Number.MAX_SAFE_INTEGER);
    budget.spend(isRepeatedProduct ? STEPS_PER_EXPONENT_DIGIT * (exponent.e + 1) : STEPS_PER_LOGARITHM);
    return power(base, exponent);
  }),
  SQRT: define([number], ([value], { budget }) => {
    if (value.isNegative()) throw badInput('A negative number has no square root.');
    budget.spend(STEPS_PER_ROOT);
    return settle(value.squareRoot());
  }),
  INT: define([number], ([value]) => round(value, 0, Decimal.ROUND_FLOOR)),
  ROUND: toPlaces(Decimal.ROUND_HALF_UP),
  ROUNDUP: toPlaces(Decimal.ROUND_UP),
  ROUNDDOWN: toPlaces(Decimal.ROUND_DOWN),
  TRUNC: toPlaces(Decimal.ROUND_DOWN),
  CEILING: toMultiple(Decimal.ROUND_CEIL),
  FLOOR: toMultiple(Decimal.ROUND_FLOOR),
};

function power(base: Decimal, exponent: Decimal): Decimal {
  if (base.isZero() && exponent.isNegative()) return divide(ONE, base);
  if (!base.isNegative() || exponent.isInteger()) return settle(base.toPower(exponent));
  const isOddRoot = divide(ONE, exponent).mod(2).equals(1);
  if (!isOddRoot) throw badInput('A negative number has no such power.');
  return settle(base.abs().toPower(exponent).negated());
}

function remainder(a: Decimal, b: Decimal): Decimal {
  const quotient = divide(a, b);
  const goesEvenly = !quotient.isZero() && quotient.isInteger() && isExact(quotient);
  return goesEvenly ? ZERO : settle(a.mod(b));
}

function toPlaces(mode: Decimal.Rounding): FormulaFunction {
  return define([number, optional(integer, 0)], ([value, places]) => round(value, places, mode));
}

function toMultiple(mode: Decimal.Rounding): FormulaFunction {
  return define([number, optional(number, ONE)], ([value, factor]) => {
    if (factor.isZero()) return ZERO;
    if (factor.isNegative() && value.greaterThan(0)) throw badInput('A positive number needs a positive factor.');
    return multiply(round(divide(value, factor.abs()), 0, mode), factor.abs());
  });
}
