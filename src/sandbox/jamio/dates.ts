import { DateTime, IANAZone } from 'luxon';
import { LRUCache } from 'lru-cache';
import { TIME_ZONE } from './settings.js';

const ISO_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.(\d{1,7}))?)?(Z|[+-]\d\d:\d\d)?)?$/;
const DAY_MS = 86_400_000;

// Asking for a zone's offset is slow, and a large sample has few different days.
const localDates = new LRUCache<string, number>({
  max: 10_000,
  memoMethod: (text) => DateTime.fromISO(text, { zone: TIME_ZONE }).toMillis(),
});
const offsetsByDay = new LRUCache<number, number>({ max: 10_000, memoMethod: (day) => offsetAt(day * DAY_MS) });

/** The stored form of an ISO 8601 date, which sorts as text. A date without a zone is in the server's. */
export function storedDate(text: string): string | undefined {
  const parts = ISO_DATE.exec(text);
  if (!parts) return undefined;
  const [, fraction = '', offset] = parts;
  const millis = offset ? millisOf(text) : localDates.memo(text);
  if (Number.isNaN(millis)) return undefined;
  return `${new Date(millis).toISOString().slice(0, 19)}.${fraction.padEnd(7, '0')}Z`;
}

export function now(): string {
  return new Date().toISOString().replace('Z', '0000Z');
}

/** As a resource shows a date: `2026-03-02T00:00:00.0000000+01:00`. */
export function resourceDate(stored: string): string {
  const local = DateTime.fromMillis(wholeSeconds(stored), { zone: TIME_ZONE }).toISO({ suppressMilliseconds: true });
  return (local ?? '').replace(/(?<=T.{8})/, stored.slice(19, -1));
}

/** As a catalog row shows a date: `2026-03-02T00:00:00`. */
export function rowDate(stored: string): string {
  const millis = wholeSeconds(stored);
  const day = Math.floor(millis / DAY_MS);
  const offset = offsetsByDay.memo(day);
  return new Date(millis + (offset === offsetsByDay.memo(day + 1) ? offset : offsetAt(millis)))
    .toISOString()
    .slice(0, 19);
}

/** `Date.parse` would take the 30th of February. */
function millisOf(text: string): number {
  return Number(text.slice(8, 10)) <= 28 ? Date.parse(text) : DateTime.fromISO(text, { zone: 'utc' }).toMillis();
}

function wholeSeconds(stored: string): number {
  return Date.parse(`${stored.slice(0, 19)}Z`);
}

function offsetAt(millis: number): number {
  return Math.round(IANAZone.create(TIME_ZONE).offset(millis) * 60_000);
}
