import type { Field } from '../../model/entry.js';
import { quote } from '../../model/errors.js';
import type { FieldDefinition } from '../../model/template.js';
import { isDate, toInstant, toTime, wallClock } from '../../model/time.js';
import { textOf, toValue, type Cell, type FieldType, type Value } from '../../model/values.js';
import { oddReply } from '../http/failures.js';
import type { Server } from './api.js';
import type { WireField, WireFieldDefinition } from './wire.js';

const TYPES: Record<string, FieldType> = {
  Number: 'DECIMAL',
  ShortInteger: 'INTEGER',
  LongInteger: 'INTEGER',
  Date: 'DATE',
  DateTime: 'DATE_TIME',
  Time: 'TIME',
};

const RANGES: Record<string, FieldDefinition['range']> = {
  Number: { min: '-9999999999999.99999', max: '9999999999999.99999', decimals: 5 },
  ShortInteger: { min: '0', max: '64999', decimals: 0 },
  LongInteger: { min: '0', max: '3999999999', decimals: 0 },
};

const MOST_ROWS = 100_000;

/** A field as Laserfiche spells it, with '' for a blank row. A merge writes these back untouched. */
export interface RawField {
  name: string;
  values: string[];
}

export function toDefinition(wire: WireFieldDefinition): FieldDefinition {
  const type = TYPES[wire.fieldType] ?? 'TEXT';
  return {
    name: wire.name,
    type,
    isRequired: wire.isRequired ?? false,
    isMultiValue: wire.isMultiValue ?? false,
    maxLength: type === 'TEXT' && wire.length ? wire.length : undefined,
    choices: wire.fieldType === 'List' && wire.listValues?.length ? wire.listValues : undefined,
    range: RANGES[wire.fieldType],
    hasDefault: Boolean(wire.defaultValue),
    group: wire.groupId ? String(wire.groupId) : undefined,
  };
}

export function toRawField({ name, fieldName, values }: WireField): RawField {
  const rows: string[] = [];
  for (const item of values ?? []) {
    const { value, position } = item !== null && typeof item === 'object' ? item : { value: item, position: null };
    // v1 numbers its rows from 1, and may leave blank ones out.
    while (position && position < MOST_ROWS && rows.length < position - 1) rows.push('');
    const isGap = position && rows[position - 1] === '';
    rows[isGap ? position - 1 : rows.length] = String(value ?? '');
  }
  while (rows.at(-1) === '') rows.pop();
  return { name: name ?? fieldName ?? '', values: rows };
}

export function toField(wire: WireField, { id, config }: Server): Field {
  const { name, values } = toRawField(wire);
  const type = TYPES[wire.fieldType] ?? 'TEXT';
  const cells = values.map((text): Cell => {
    const value = text === '' ? null : readValue(text, type, config.timeZone);
    if (value === undefined) throw oddReply(id, `${quote(text)} in the ${wire.fieldType} field ${quote(name)}`);
    return value;
  });
  return { name, type, cells, isCut: wire.hasMoreValues === true };
}

function readValue(text: string, type: FieldType, zone: string): Value | undefined {
  if (type === 'DATE') return isDate(text.slice(0, 10)) ? text.slice(0, 10) : undefined;
  if (type === 'DATE_TIME') return toInstant(isDate(text) ? `${text}T00:00:00` : text, zone);
  if (type === 'TIME') return toTime(/(?:^|T)(\d\d:\d\d(?::\d\d)?)(?:\.\d+)?$/.exec(text)?.[1] ?? '');
  return toValue(text, type);
}

export function fromField({ name, type, cells }: Field, zone: string): RawField {
  const values = cells.map((cell) => {
    if (cell === null) return '';
    // Laserfiche refuses a zone on a date-time, and a date alone is not known to work.
    if (type === 'DATE_TIME') return wallClock(textOf(cell), zone);
    return type === 'DATE' ? `${textOf(cell)}T00:00:00` : textOf(cell);
  });
  return { name, values };
}

/** The `fields` of a request body, in the form that the API version takes. */
export function fieldsBody(fields: readonly RawField[], { isV1 }: Server): unknown {
  if (!isV1) return fields;
  const positioned = (value: string, index: number): object => ({ value, position: index + 1 });
  return Object.fromEntries(fields.map(({ name, values }) => [name, { values: values.map(positioned) }]));
}
