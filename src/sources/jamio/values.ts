import { LosslessNumber } from 'lossless-json';
import type { Field } from '../../model/entry.js';
import { joinId, localIdOf } from '../../model/ids.js';
import { isRecord } from '../../model/json.js';
import { dayOf, isDate, readTime, toInstant, withOffset } from '../../model/time.js';
import { readField } from '../../model/unreadable.js';
import { isReference, textOf, toValue, type FieldType, type Value } from '../../model/values.js';
import { addressOf, targetOf, TYPE_NUMBERS } from './ids.js';
import { itemsOf } from './lists.js';
import type { Server } from './server.js';
import { $TYPE } from './wire.js';

/** `holder` is the id of the entry that has the field. */
export function toField(field: { name: string; type: FieldType }, raw: unknown, holder: string, server: Server): Field {
  const { type } = field;
  return readField(server.id, field, itemsOf(raw), (item) =>
    isBlank(item) || (type === 'REFERENCE' && isEmptyReference(item)) ? null : readValue(item, type, holder, server),
  );
}

export function isBlank(item: unknown): boolean {
  return item === null || item === undefined || item === '';
}

/** For a field that the configuration does not declare. Anything unclear is text. */
export function guessType(samples: readonly unknown[]): FieldType {
  const items = samples.flatMap(itemsOf).filter((item) => !isBlank(item));
  const all = (test: (item: unknown) => boolean): boolean => items.length > 0 && items.every(test);
  if (all((item) => typeof item === 'boolean')) return 'BOOLEAN';
  if (all((item) => typeof item === 'number')) return 'DECIMAL';
  if (all((item) => isRecord(item) && 'Url' in item)) return 'REFERENCE';
  return all((item) => typeof item === 'string' && toInstant(item, 'UTC') !== undefined) ? 'DATE_TIME' : 'TEXT';
}

function isEmptyReference(item: unknown): boolean {
  return isRecord(item) && !item.Url && !item.Name;
}

function readValue(item: unknown, type: FieldType, holder: string, server: Server): Value | undefined {
  if (type === 'REFERENCE') {
    if (!isRecord(item) || typeof item.Url !== 'string') return undefined;
    const name = typeof item.Name === 'string' ? item.Name : '';
    return { id: joinId(server.id, targetOf(item.Url, item.Type, holder)), name };
  }
  if (type === 'TEXT') return typeof item === 'string' ? item : JSON.stringify(item);
  if (typeof item !== 'string') return toValue(item, type);
  const text = item.trim();
  switch (type) {
    case 'BOOLEAN':
      return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
    case 'DATE':
      return readDate(text, server.config.timeZone);
    case 'DATE_TIME':
      return toInstant(isDate(text) ? `${text}T00:00:00` : text, server.timeZone);
    case 'TIME':
      return readTime(text);
    default:
      return toValue(text, type);
  }
}

/** Jamio keeps a date as a date-time. It is the day that is written if it is at midnight, or no zone is known. */
function readDate(text: string, zone: string | undefined): string | undefined {
  const day = text.slice(0, 10);
  if (!isDate(day)) return undefined;
  const instant = text.startsWith('T00:00:00', 10) ? undefined : toInstant(text);
  return instant && zone ? dayOf(instant, zone) : day;
}

/** Where the server's zone is not known, a date goes without one, since midnight elsewhere may be another day there. */
export function fromValue(value: Value, type: FieldType, zone: string | undefined): unknown {
  if (isReference(value)) {
    const address = addressOf(value.id);
    const Type = TYPE_NUMBERS[address.attachmentId ? 'Attachment' : address.type] ?? 0;
    return { $type: $TYPE.reference, Name: value.name, Url: localIdOf(value.id), Type };
  }
  if (type === 'DECIMAL') return new LosslessNumber(textOf(value));
  if (type === 'DATE') return zone ? startOfDay(textOf(value), zone) : `${textOf(value)}T00:00:00`;
  return type === 'DATE_TIME' ? withOffset(textOf(value), zone ?? 'UTC') : value;
}

export function startOfDay(date: string, zone: string): string {
  const midnight = `${date}T00:00:00`;
  return withOffset(toInstant(midnight, zone) ?? `${midnight}.000Z`, zone);
}
