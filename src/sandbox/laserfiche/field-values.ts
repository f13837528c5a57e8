import { Decimal } from 'decimal.js';
import { sameName } from '../common/ordering.js';
import { fail } from '../http/messages.js';
import type { FieldDefinition, FieldType } from './model.js';

interface ValueRule {
  expected: (field: FieldDefinition) => string;
  /** The stored form of a value, or undefined if the field does not take it. */
  accept: (value: string, field: FieldDefinition) => string | undefined;
}

const RULES: Record<FieldType, ValueRule> = {
  String: {
    expected: (field) => `at most ${field.length} characters`,
    accept: (value, field) => (value.length <= field.length ? value : undefined),
  },
  List: {
    expected: (field) => `one of ${field.choices?.join(', ')}`,
    accept: (value, field) => field.choices?.find((choice) => sameName(choice, value)),
  },
  Number: {
    expected: () => 'a number with at most 13 digits before the point and 5 after it',
    accept: (value) => (/^-?\d{1,13}(\.\d{1,5})?$/.test(value) ? plainNumber(value) : undefined),
  },
  ShortInteger: integerUpTo(64_999),
  LongInteger: integerUpTo(3_999_999_999),
  Date: {
    expected: () => 'a date such as 2026-03-12',
    accept: (value) => zonelessDateTime(value)?.replace(/T.*/, 'T00:00:00'),
  },
  DateTime: { expected: () => 'a date and time without a zone, such as 2026-03-12T14:15:16', accept: zonelessDateTime },
  Time: {
    expected: () => 'a time such as 14:15:16',
    accept: (value) => zonelessDateTime(`2000-01-01T${value}`)?.slice(11),
  },
};

export function isNumeric(type: FieldType): boolean {
  return type === 'Number' || type === 'ShortInteger' || type === 'LongInteger';
}

/** Checks values against their field. In a field group an empty value stays, as it holds a row's place. */
export function storedValues(field: FieldDefinition, values: readonly string[], inGroup: boolean): string[] {
  const kept = inGroup || !values.includes('') ? values : values.filter((value) => value !== '');
  if (kept.length > 1 && !field.multiValue) fail(400, `The field "${field.name}" takes a single value.`);
  const { accept, expected } = RULES[field.type];
  return kept.map((value) =>
    value === '' ? '' : (accept(value, field) ?? fail(400, `The field "${field.name}" takes ${expected(field)}.`)),
  );
}

function plainNumber(digits: string): string {
  return /^[1-9]\d*(\.\d*[1-9])?$/.test(digits) ? digits : new Decimal(digits).toFixed();
}

function integerUpTo(highest: number): ValueRule {
  return {
    expected: () => `a whole number from 0 to ${highest}`,
    accept: (value) => (/^\d+$/.test(value) && Number(value) <= highest ? String(Number(value)) : undefined),
  };
}

function zonelessDateTime(value: string): string | undefined {
  const parts = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d)(?:(:\d\d)(?:\.\d+)?)?)?$/.exec(value);
  if (!parts) return undefined;
  const [, date, time = '00:00', seconds = ':00'] = parts;
  const text = `${date}T${time}${seconds}`;
  const parsed = new Date(`${text}Z`);
  const isOnTheCalendar = parsed.getUTCDate() === Number(text.slice(8, 10));
  return isOnTheCalendar ? text : undefined;
}
