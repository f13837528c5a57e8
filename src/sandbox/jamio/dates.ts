import { DateTime } from 'luxon';
import { TIME_ZONE } from './settings.js';

const ISO_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.(\d{1,7}))?)?(Z|[+-]\d\d:\d\d)?)?$/;

/** The stored form of an ISO 8601 date, which sorts as text. A date without a zone is in the server's. */
export function storedDate(text: string): string | undefined {
  const parts = ISO_DATE.exec(text);
  if (!parts) return undefined;
  const [, fraction = '', offset] = parts;
  const date = DateTime.fromISO(text, { zone: offset ? 'utc' : TIME_ZONE });
  return date.isValid ? `${date.toJSDate().toISOString().slice(0, 19)}.${fraction.padEnd(7, '0')}Z` : undefined;
}

export function now(): string {
  return new Date().toISOString().replace('Z', '0000Z');
}

/** As a resource shows a date: `2026-03-02T00:00:00.0000000+01:00`. */
export function resourceDate(stored: string): string {
  return localTime(stored).replace(/(?<=T.{8})/, stored.slice(19, -1));
}

/** As a catalog row shows a date: `2026-03-02T00:00:00`. */
export function rowDate(stored: string): string {
  return localTime(stored).slice(0, 19);
}

function localTime(stored: string): string {
  const millis = Date.parse(`${stored.slice(0, 19)}Z`);
  return DateTime.fromMillis(millis, { zone: TIME_ZONE }).toISO({ suppressMilliseconds: true }) ?? '';
}
