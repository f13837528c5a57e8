import { LosslessNumber } from 'lossless-json';
import type { Field } from '../../model/entry.js';
import { GatewayError, quote } from '../../model/errors.js';
import { joinId, localIdOf } from '../../model/ids.js';
import { isRecord } from '../../model/json.js';
import { dayOf, isDate, toInstant, toTime, withOffset } from '../../model/time.js';
import { isReference, textOf, toValue, type Cell, type FieldType, type Value } from '../../model/values.js';
import type { Server } from './server.js';
import { addressOf } from './ids.js';
import { $TYPE } from './wire.js';

/** The numbers of the other types are not known; 0 is "undefined". */
const TYPE_NUMBERS: Record<string, number> = { Identity: 115, Notification: 157 };

export function toField(name: string, raw: unknown, type: FieldType, server: Server): Field {
  const cells = (Array.isArray(raw) ? raw : [raw]).map((item: unknown): Cell => {
    const isBlank =
      item === null || item === undefined || item === '' || (type === 'REFERENCE' && isEmptyReference(item));
    const value = isBlank ? null : readValue(item, type, server);
    if (value !== undefined) return value;
    const message =
      `Source "${server.id}" has ${quote(item)} in the field ${quote(name)}, which is no ${type}. ` +
      "Correct the field's type in the configuration.";
    throw new GatewayError('SOURCE_ERROR', message, { source: server.id });
  });
  while (cells.at(-1) === null) cells.pop();
  return { name, type, cells };
}

/** For a field that the configuration does not declare. Anything unclear is text. */
export function guessType(samples: readonly unknown[]): FieldType {
  const items = samples.flat().filter((item) => item !== null && item !== undefined && item !== '');
  const all = (test: (item: unknown) => boolean): boolean => items.length > 0 && items.every(test);
  if (all((item) => typeof item === 'boolean')) return 'BOOLEAN';
  if (all((item) => typeof item === 'number')) return 'DECIMAL';
  if (all((item) => isRecord(item) && 'Url' in item)) return 'REFERENCE';
  return all((item) => typeof item === 'string' && toInstant(item, 'UTC') !== undefined) ? 'DATE_TIME' : 'TEXT';
}

function isEmptyReference(item: unknown): boolean {
  return isRecord(item) && !item.Url && !item.Name;
}

function readValue(item: unknown, type: FieldType, { id, config }: Server): Value | undefined {
  if (type === 'REFERENCE') {
    if (!isRecord(item) || typeof item.Url !== 'string') return undefined;
    return { id: joinId(id, item.Url), name: typeof item.Name === 'string' ? item.Name : '' };
  }
  if (typeof item !== 'string') return type === 'TEXT' ? JSON.stringify(item) : toValue(item, type);
  if (type === 'DATE') return readDate(item, config.timeZone);
  if (type === 'TIME') return toTime(/(?:^|T)(\d\d:\d\d(?::\d\d)?)/.exec(item)?.[1] ?? '');
  return toValue(item, type, config.timeZone);
}

/** Jamio keeps a date as a date-time. One at midnight is that day whatever its offset. */
function readDate(text: string, zone: string): string | undefined {
  const day = text.slice(0, 10);
  if (!isDate(day)) return undefined;
  const instant = text.startsWith('T00:00:00', 10) ? undefined : toInstant(text);
  return instant ? dayOf(instant, zone) : day;
}

export function fromValue(value: Value, type: FieldType, zone: string): unknown {
  if (isReference(value)) {
    const Type = TYPE_NUMBERS[addressOf(value.id).type] ?? 0;
    return { $type: $TYPE.reference, Name: value.name, Url: localIdOf(value.id), Type };
  }
  if (type === 'DECIMAL') return new LosslessNumber(textOf(value));
  if (type === 'DATE') return startOfDay(textOf(value), zone);
  return type === 'DATE_TIME' ? withOffset(textOf(value), zone) : value;
}

export function startOfDay(date: string, zone: string): string {
  const midnight = `${date}T00:00:00`;
  return withOffset(toInstant(midnight, zone) ?? `${midnight}.000Z`, zone);
}
