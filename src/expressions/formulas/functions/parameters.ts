import type { Decimal } from 'decimal.js';
import { badInput } from '../../../model/errors.js';
import { isBlank, toBoolean, toNumber, toText, type Scalar } from '../operands.js';
import { checkDay } from '../../serial-dates.js';
import type { Context, Parameter } from './signature.js';

export function one<T>(read: (value: Scalar, context: Context) => T): Parameter<T> {
  return { takes: 'value', read };
}

export function many<T>(read: (items: readonly Scalar[], context: Context) => T): Parameter<T> {
  return { takes: 'list', read };
}

export function optional<T, F = T>(parameter: Parameter<T>, fallback: F): Parameter<T | F> {
  return { ...parameter, fallback };
}

export const anything = one((value) => value);
export const list = many((items) => items);
export const text = one(toText);
export const truth = one((value, { zone }) => toBoolean(value, zone));
export const number = one((value, { zone }): Decimal => toNumber(value, zone));
export const integer = one(toInteger);

/** A serial day without its time. Null for a blank, which would otherwise be a day in 1899. */
export const date = one(toDay);

export function atLeast(least: number): Parameter<number> {
  return one((value, context) => {
    const whole = toInteger(value, context);
    if (whole < least) throw badInput(`Expected a number of at least ${least}, but got ${whole}.`);
    return whole;
  });
}

export function toInteger(value: Scalar, { zone }: Context): number {
  return toNumber(value, zone).truncated().toNumber();
}

export function toDay(value: Scalar, { zone }: Context): number | null {
  return isBlank(value) ? null : checkDay(toNumber(value, zone).floor().toNumber());
}
