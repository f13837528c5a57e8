import type { Decimal } from 'decimal.js';
import { badInput, quote } from '../../model/errors.js';
import { digitsOf, ONE, ZERO } from '../numbers.js';
import { numberIn } from './numeric-text.js';

/** A value that is text to text functions and a number to the rest: a date field, or a text field holding `12.50`. */
export class Dual {
  constructor(
    readonly text: string,
    readonly number: Decimal,
    /** What it is when it is the formula's result. */
    readonly nature: 'text' | 'number',
  ) {}
}

/** Null is blank. */
export type Scalar = Decimal | Dual | string | boolean | null;

export class List {
  constructor(
    readonly items: readonly Scalar[],
    /** A `column` is a field of the table whose row is being computed. */
    readonly origin: 'array' | 'field' | 'column' = 'array',
  ) {}
}

export type Operand = Scalar | List;

export function itemsOf(operand: Operand): readonly Scalar[] {
  return operand instanceof List ? operand.items : [operand];
}

/** The one value that a field stands for, if there is one: its only value, or its cell in the current row. */
export function narrow(operand: Operand, row: number): Operand {
  if (!(operand instanceof List) || operand.origin === 'array') return operand;
  if (operand.origin === 'column') return operand.items[row - 1] ?? null;
  return operand.items.length > 1 ? operand : (operand.items[0] ?? null);
}

export function isBlank(value: Scalar): value is null | '' {
  return value === null || value === '';
}

/** Undefined for a blank, and for text that is no number. */
export function asNumber(value: Scalar, zone: string): Decimal | undefined {
  if (value === null) return undefined;
  if (typeof value === 'string') return numberIn(value, zone);
  if (typeof value === 'boolean') return value ? ONE : ZERO;
  return value instanceof Dual ? value.number : value;
}

export function toNumber(value: Scalar, zone: string): Decimal {
  const number = value === null ? ZERO : asNumber(value, zone);
  if (!number) throw badInput(`Expected a number or a date, but got ${quote(toText(value))}.`);
  return number;
}

export function toText(value: Scalar): string {
  if (value === null) return '';
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  return value instanceof Dual ? value.text : digitsOf(value);
}

/** Undefined for a blank, and for text other than a number, `true` or `false`. */
export function asBoolean(value: Scalar, zone: string): boolean | undefined {
  if (typeof value === 'string' && /^(?:true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  const number = asNumber(value, zone);
  return number && !number.isZero();
}

export function toBoolean(value: Scalar, zone: string): boolean {
  const truth = value === null ? false : asBoolean(value, zone);
  if (truth === undefined) throw badInput(`Expected true or false, but got ${quote(toText(value))}.`);
  return truth;
}
