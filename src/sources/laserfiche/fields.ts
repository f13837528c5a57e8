import type { Field } from '../../model/entry.js';
import type { FieldDefinition } from '../../model/template.js';
import { isDate, readTime, toInstant, wallClock } from '../../model/time.js';
import { readField } from '../../model/unreadable.js';
import { textOf, toValue, type Cell, type FieldType } from '../../model/values.js';
import { oddReply } from '../http/failures.js';
import type { Server } from './api.js';
import { hasRowZero, type WireField, type WireFieldDefinition } from './wire.js';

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

export function toDefinitions(all: readonly WireFieldDefinition[], { config }: Server): FieldDefinition[] {
  const names = new Map(all.map(({ id, name }) => [id, name]));
  return all.map((wire) => ({
    ...toDefinition(wire, config.timeZone),
    dependsOn: wire.rule?.ancestors?.flatMap((id) => (id === wire.id ? [] : (names.get(id) ?? []))),
  }));
}

function toDefinition(wire: WireFieldDefinition, zone: string): FieldDefinition {
  const type = TYPES[wire.fieldType] ?? 'TEXT';
  // A default with tokens, such as %(Date), is filled in by the server.
  const plainDefault = wire.defaultValue?.includes('%(') ? '' : (wire.defaultValue ?? '');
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
    groupName: (wire.groupId && wire.groupName) || undefined,
    label: wire.displayName || undefined,
    description: wire.localDescription || wire.description || undefined,
    defaultValue: readCell(plainDefault, type, zone) ?? undefined,
    pattern: wire.constraint || undefined,
    patternMessage: wire.constraintError || undefined,
    isBinary: wire.fieldType === 'Blob',
  };
}

export function toRawField(field: WireField): RawField {
  const { values, isMultiValue } = field;
  const first = hasRowZero(field) ? 0 : 1;
  const rows: string[] = [];
  for (const item of values ?? []) {
    const { value, position } = item !== null && typeof item === 'object' ? item : { value: item, position: null };
    const index = typeof position === 'number' && isMultiValue !== false ? position - first : rows.length;
    // v1 may leave blank rows out.
    while (index < MOST_ROWS && rows.length < index) rows.push('');
    rows[rows[index] === '' ? index : rows.length] = String(value ?? '');
  }
  while (rows.at(-1) === '') rows.pop();
  return { name: nameOf(field), values: rows };
}

export function toField(wire: WireField, { id, config }: Server): Field {
  const type = TYPES[wire.fieldType] ?? 'TEXT';
  const name = nameOf(wire);
  if (!name) throw oddReply(id, 'a field that has no name');
  const isCut = wire.hasMoreValues === true;
  // Nearly every field of a listing has one readable value, which needs no placing.
  const only = wire.values?.length === 1 ? wire.values[0] : undefined;
  const cell = typeof only === 'string' ? readCell(only, type, config.timeZone) : undefined;
  if (cell != null) return { name, type, cells: [cell], isCut };
  const field = readRows(id, toRawField(wire), type, config.timeZone);
  field.isCut = isCut;
  return field;
}

function readRows(sourceId: string, { name, values }: RawField, type: FieldType, zone: string): Field {
  return readField(sourceId, { name, type }, values, (text) => readCell(text, type, zone));
}

function nameOf({ name, fieldName }: WireField): string {
  return name ?? fieldName ?? '';
}

function readCell(stored: string, type: FieldType, zone: string): Cell | undefined {
  const text = type === 'TEXT' ? stored : stored.trim();
  if (text === '') return null;
  if (type === 'DATE') return toValue(text.slice(0, 10), type);
  if (type === 'DATE_TIME') return toInstant(isDate(text) ? `${text}T00:00:00` : text, zone);
  if (type === 'TIME') return readTime(text);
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
