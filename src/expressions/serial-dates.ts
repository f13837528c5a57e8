import type { Decimal } from 'decimal.js';
import { DateTime } from 'luxon';
import { badInput } from '../model/errors.js';
import { decimal, divide } from './numbers.js';

const DAY_MS = 86_400_000;
const DAY_ZERO_MS = Date.UTC(1899, 11, 30);
const FIRST_DAY = dayOf(1, 1, 1);
const LAST_DAY = dayOf(9999, 12, 31);

export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

export interface CalendarDate {
  year: number;
  month: number;
  day: number;
}

/** The days since 1899-12-30. A month or day past its end carries over. */
export function dayOf(year: number, month: number, day: number): number {
  // Date.UTC would move the years 0 to 99 into the 1900s.
  return (new Date(0).setUTCFullYear(year, month - 1, day) - DAY_ZERO_MS) / DAY_MS;
}

export function calendarDate(day: number): CalendarDate {
  const date = new Date(DAY_ZERO_MS + day * DAY_MS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

export function checkDay(day: number): number {
  if (day >= FIRST_DAY && day <= LAST_DAY) return day;
  throw badInput('The date is outside the years 1 to 9999.');
}

export function daysInMonth(year: number, month: number): number {
  return dayOf(year, month + 1, 1) - dayOf(year, month, 1);
}

/** Sunday is 0. */
export function weekdayOf(day: number): number {
  return (((day + 6) % 7) + 7) % 7;
}

export function fullYear(year: number): number {
  if (year >= 100) return year;
  return year + (year < 30 ? 2000 : 1900);
}

/** How far a clock in `zone` is ahead of UTC at an instant, in milliseconds. */
export function offsetAt(instant: Date, zone: string): number {
  return Math.round(DateTime.fromJSDate(instant, { zone }).offset * 60_000);
}

/** What a clock in `zone` shows at an instant, as a serial number. */
export function serialAt(instant: Date, zone: string): Decimal {
  return divide(decimal(instant.getTime() + offsetAt(instant, zone) - DAY_ZERO_MS), decimal(DAY_MS));
}

/** A serial number as a clock's reading, to the nearest `unitMs`: `2026-03-31T14:05:00.000`. */
export function clockOf(serial: Decimal, unitMs = 1): string {
  const units = serial.times(DAY_MS / unitMs).round();
  const ms = units.toNumber() * unitMs;
  checkDay(Math.floor(ms / DAY_MS));
  return new Date(DAY_ZERO_MS + ms).toISOString().slice(0, -1);
}

/** The time of day in a serial number, to the nearest second: `14:05:00`. */
export function timeOf(serial: Decimal): string {
  return clockOf(serial.mod(1), 1000).slice(11, 19);
}
