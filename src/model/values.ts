import { Decimal } from 'decimal.js';
import { badInput, quote } from './errors.js';
import { dayOf, isDate, toInstant, toTime } from './time.js';

export type FieldType = 'TEXT' | 'INTEGER' | 'DECIMAL' | 'BOOLEAN' | 'DATE' | 'DATE_TIME' | 'TIME' | 'REFERENCE';

export interface Reference {
  id: string;
  name: string;
}

/**
 * A field value in its one canonical form, which is also its form in the API: TEXT a string, INTEGER a number,
 * DECIMAL exact digits without trailing zeros, DATE `2026-03-31`, DATE_TIME an instant (see `toInstant`), TIME `14:05:00`.
 */
export type Value = string | number | boolean | Reference;

/** One position of a field. Null is a blank row, which keeps the fields of a group aligned. */
export type Cell = Value | null;

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,2})?$/;
const CANONICAL_DECIMAL = /^(?:0|-?[1-9]\d*|-?(?:0|[1-9]\d*)\.\d*[1-9])$/;

const EXPECTED: Record<FieldType, string> = {
  TEXT: 'text, such as "Acme"',
  INTEGER: 'a whole number, such as 1234',
  DECIMAL: 'a number with a point and no grouping, such as 1234.50',
  BOOLEAN: 'true or false',
  DATE: 'a date as YYYY-MM-DD, such as "2026-03-31"',
  DATE_TIME: 'an RFC 3339 date-time with an offset, such as "2026-03-31T14:05:00Z"',
  TIME: 'a time as HH:MM:SS, such as "14:05:00"',
  REFERENCE: 'the id of an entry',
};

/** A caller's input as a value of `type`. `subject` names it in the error. */
export function parseValue(input: unknown, type: FieldType, subject: string): Value {
  const value = toValue(input, type);
  if (value === undefined) throw badInput(`${subject} expects ${EXPECTED[type]}, but got ${quote(input)}.`);
  return value;
}

/** Undefined when the input is no value of `type`. `zone` is that of a date-time without an offset. */
export function toValue(input: unknown, type: FieldType, zone?: string): Value | undefined {
  switch (type) {
    case 'TEXT':
      return typeof input === 'string' ? input : undefined;
    case 'INTEGER': {
      const digits = toDecimal(input);
      return digits && !digits.includes('.') && Number.isSafeInteger(Number(digits)) ? Number(digits) : undefined;
    }
    case 'DECIMAL':
      return toDecimal(input);
    case 'BOOLEAN':
      return typeof input === 'boolean' ? input : undefined;
    case 'DATE':
      return typeof input === 'string' && isDate(input) ? input : undefined;
    case 'DATE_TIME':
      return typeof input === 'string' ? toInstant(input, zone) : undefined;
    case 'TIME':
      return typeof input === 'string' ? toTime(input) : undefined;
    case 'REFERENCE':
      if (isReference(input)) return { id: input.id, name: input.name ?? '' };
      return typeof input === 'string' ? { id: input, name: '' } : undefined;
  }
}

function toDecimal(input: unknown): string | undefined {
  if (typeof input !== 'string' && typeof input !== 'number') return undefined;
  const text = String(input);
  if (CANONICAL_DECIMAL.test(text)) return text;
  return NUMBER.test(text) ? new Decimal(text).toFixed() : undefined;
}

/** A value as another type, where nothing has to be guessed; otherwise undefined. */
export function castValue(value: Value, from: FieldType, to: FieldType, zone: string): Value | undefined {
  if (from === to) return value;
  if (to === 'TEXT') return textOf(value);
  if (from === 'DATE_TIME' && to === 'DATE') return dayOf(textOf(value), zone);
  if (from === 'DATE' && to === 'DATE_TIME') return toInstant(`${textOf(value)}T00:00:00`, zone);
  return to === 'REFERENCE' ? undefined : toValue(value, to, zone);
}

export function isReference(value: unknown): value is Reference {
  return typeof value === 'object' && value !== null && 'id' in value && typeof value.id === 'string';
}

/** A value as people read it: a reference reads as its name. */
export function textOf(value: Value): string {
  return typeof value === 'object' ? value.name : String(value);
}

export function isNumeric(type: FieldType): boolean {
  return type === 'INTEGER' || type === 'DECIMAL';
}

export function filled(cells: readonly Cell[]): Value[] {
  return cells.filter((cell) => cell !== null);
}

const collator = new Intl.Collator('en', { sensitivity: 'accent' });

/** The gateway's order of two values of one type. Text ignores case, and keeps accented letters by their base. */
export function compareValues(a: Value, b: Value, type: FieldType): number {
  switch (type) {
    case 'TEXT':
    case 'REFERENCE':
      return collator.compare(textOf(a), textOf(b));
    case 'INTEGER':
    case 'DECIMAL':
      // Doubles decide quickly, except between decimals that are too close for them.
      return Number(a) - Number(b) || (a === b ? 0 : new Decimal(textOf(a)).comparedTo(textOf(b)));
    case 'BOOLEAN':
      return Number(a) - Number(b);
    case 'DATE':
    case 'TIME':
      return compareCodeUnits(textOf(a), textOf(b));
    case 'DATE_TIME':
      // Without the closing Z, a shorter fraction sorts before a longer one that it begins.
      return compareCodeUnits(textOf(a).slice(0, -1), textOf(b).slice(0, -1));
  }
}

export function compareCodeUnits(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
