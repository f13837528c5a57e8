import type { Decimal } from 'decimal.js';
import { badInput, GatewayError, quote } from '../../model/errors.js';
import { digitsOf, ONE, ZERO } from '../numbers.js';
import { numberIn, refuseAmbiguous } from '../numeric-text.js';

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

/** Where a failure may go unused, it keeps its item's place in the array, and is thrown by whatever reads it. */
export type Slot = Scalar | GatewayError;

export class List {
  private readonly failure?: GatewayError;

  constructor(
    readonly slots: readonly Slot[],
    /** A `column` is a field of the table whose row is being computed. */
    readonly origin: 'array' | 'field' | 'column' = 'array',
  ) {
    this.failure = slots.find((slot) => slot instanceof GatewayError);
  }

  get items(): readonly Scalar[] {
    if (this.failure) throw this.failure;
    return this.slots as readonly Scalar[];
  }

  /** From 0. Blank past the end. */
  at(index: number): Scalar {
    const slot = this.slots[index] ?? null;
    if (slot instanceof GatewayError) throw slot;
    return slot;
  }
}

export type Operand = Scalar | List;

export function itemsOf(operand: Operand): readonly Scalar[] {
  return operand instanceof List ? operand.items : [operand];
}

export function slotsOf(operand: Operand | GatewayError): readonly Slot[] {
  return operand instanceof List ? operand.slots : [operand];
}

/** The one value that a field stands for, if there is one: its only value, or its cell in the current row. */
export function narrow(operand: Operand, row: number): Operand {
  if (!(operand instanceof List) || operand.origin === 'array') return operand;
  if (operand.origin === 'column') return operand.at(row - 1);
  return operand.slots.length > 1 ? operand : operand.at(0);
}

export function isBlank(value: Scalar): value is null | '' {
  return value === null || value === '';
}

/** Undefined for a blank, and for text that is no number. Text that only might be one is an error. */
export function asNumber(value: Scalar, zone: string): Decimal | undefined {
  if (value === null) return undefined;
  if (typeof value === 'string') return numberIn(value, zone) ?? refuseAmbiguous(value);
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
