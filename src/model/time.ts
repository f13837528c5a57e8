import { DateTime } from 'luxon';
import { DAY_MS, steadyOffset } from './zone-offsets.js';

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?([Zz]|[+-]\d\d:\d\d)?$/;
/** The forms of nearly every date and timestamp in a listing. Days from the 29th are left to the full check. */
const PLAIN_DATE = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])$/;
const PLAIN_UTC = /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/;
const STORED_TIME =
  /^(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T ])?(\d\d?)(:\d\d(?::\d\d)?)(?:\.\d+)?(?:\s?([ap])\.?m\.?|Z|[+-]\d\d:\d\d)?$/i;
const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

export function isDate(text: string): boolean {
  if (PLAIN_DATE.test(text)) return true;
  if (!DATE.test(text)) return false;
  const [year, month, day] = [Number(text.slice(0, 4)), Number(text.slice(5, 7)), Number(text.slice(8))];
  const isLeapDay = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day >= 1 && day <= (DAYS_IN_MONTH[month - 1] ?? 0) + Number(isLeapDay);
}

/** `14:05` or `14:05:00` as `14:05:00`. */
export function toTime(text: string): string | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  return match[1] ? text : `${text}:00`;
}

/** A time of day as a server may have stored it: `14:05`, `2:05:00 PM`, or the clock of a date-time. Fractions are cut. */
export function readTime(text: string): string | undefined {
  const [, hour = '', rest = '', half] = STORED_TIME.exec(text.trim()) ?? [];
  if (half && (Number(hour) < 1 || Number(hour) > 12)) return undefined;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  return toTime(String(hours).padStart(2, '0') + rest);
}

/**
 * A timestamp as an instant: RFC 3339 in UTC, with milliseconds and any finer digits that it had.
 * One that has no offset is read in `zone`, and is no instant when no zone is given.
 */
export function toInstant(text: string, zone?: string): string | undefined {
  if (PLAIN_UTC.test(text)) return `${text.slice(0, -1)}.000Z`;
  const [, date, minute, second = '00', fraction = '', offset] = TIMESTAMP.exec(text) ?? [];
  if (!date || !isDate(date) || !TIME.test(`${minute}:${second}`)) return undefined;
  if (!offset && !zone) return undefined;

  const local = `${date}T${minute}:${second}`;
  const digits = fraction.replace(/0+$/, '').padEnd(3, '0');
  if (offset ? offset === 'Z' || offset === 'z' : zone === 'UTC') return `${local}.${digits}Z`;

  const millis = offset ? Date.parse(local + offset) : earliestMillis(local, zone);
  if (Number.isNaN(millis)) return undefined;
  return `${new Date(millis).toISOString().slice(0, -5)}.${digits}Z`;
}

function earliestMillis(local: string, zone = 'UTC'): number {
  const reading = Date.parse(`${local}Z`);
  const offset = steadyOffset(reading, zone);
  if (offset !== undefined) return reading - offset;
  // A clock shows one hour twice each autumn, and Luxon would choose between the two by today's date.
  return Math.min(
    ...DateTime.fromISO(local, { zone })
      .getPossibleOffsets()
      .map((time) => time.toMillis()),
  );
}

/** What a clock in `zone` shows at an instant, to the second: `2026-03-31T14:05:00`. */
export function wallClock(instant: string, zone: string): string {
  const millis = Date.parse(instant);
  const offset = steadyOffset(millis, zone);
  if (offset !== undefined) return new Date(millis + offset).toISOString().slice(0, -5);
  return DateTime.fromISO(instant, { zone }).toFormat("yyyy-MM-dd'T'HH:mm:ss", { numberingSystem: 'latn' });
}

/** The date in `zone` at an instant. The end of the year 9999, which .NET uses for "never", stays in that year. */
export function dayOf(instant: string, zone: string): string {
  const day = wallClock(instant, zone).slice(0, 10);
  return isDate(day) ? day : instant.slice(0, 10);
}

/** An instant with the offset that `zone` has then, and every digit: `2026-03-31T14:05:00.25+02:00`. */
export function withOffset(instant: string, zone: string): string {
  const local = DateTime.fromISO(instant, { zone });
  const fraction = instant.slice(instant.indexOf('.'), -1).replace(/\.?0*$/, '');
  // Before standard time a zone's offset had seconds, which ISO 8601 cannot write.
  if (!Number.isInteger(local.offset)) return `${instant.slice(0, 19)}${fraction}+00:00`;
  return wallClock(instant, zone) + fraction + local.toFormat('ZZ', { numberingSystem: 'latn' });
}

/** Undefined when the result is outside the years 1 to 9999. */
export function addDays(date: string, days: number): string | undefined {
  const moved = new Date(Date.parse(`${date}T00:00:00Z`) + days * DAY_MS);
  const year = moved.getUTCFullYear();
  return year >= 1 && year <= 9999 ? moved.toISOString().slice(0, 10) : undefined;
}
