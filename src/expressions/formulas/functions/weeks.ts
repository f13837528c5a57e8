import { badInput } from '../../../model/errors.js';
import { toBoolean } from '../operands.js';
import { calendarDate, checkDay, dayOf, weekdayOf } from '../../serial-dates.js';
import { date, integer, many, optional, toDay } from './parameters.js';
import { define } from './signature.js';

const SUNDAY = 0;
const MONDAY = 1;
const ISO_WEEK_MODES = [2, 21, 150];

/** Whether each day of the week is off, from Sunday. */
type Weekend = readonly boolean[];

const SATURDAY_AND_SUNDAY: Weekend = [true, false, false, false, false, false, true];

const holidays = many((items, context) => [...new Set(items.flatMap((item) => toDay(item, context) ?? []))]);
const weekend = many((items, { zone }): Weekend => {
  if (items.length !== 7) throw badInput(`Expected 7 flags for the days from Sunday on, but got ${items.length}.`);
  return items.map((item) => toBoolean(item, zone));
});

export const WEEKS = {
  WEEKDAY: define([date, optional(integer, 1)], ([day, type]) => (day === null ? null : weekday(day, type))),
  WEEKNUM: define([date, optional(integer, 1)], ([day, mode]) => (day === null ? null : weekNumber(day, mode))),
  NETWORKDAYS: define(
    [date, date, optional(holidays, []), optional(weekend, SATURDAY_AND_SUNDAY)],
    ([start, end, daysOff, week]) => {
      if (start === null || end === null) return null;
      return start <= end ? countWorkdays(start, end, daysOff, week) : -countWorkdays(end, start, daysOff, week);
    },
  ),
  WORKDAY: define([date, integer, optional(holidays, [])], ([start, count, daysOff]) => {
    return start === null ? null : addWorkdays(start, count, daysOff);
  }),
};

function daysIntoWeek(day: number, firstWeekday: number): number {
  return weekdayOf(day - firstWeekday);
}

function firstWeekdayOf(type: number, allowed: string): number {
  if (type === 1) return SUNDAY;
  if (type === 2) return MONDAY;
  if (type >= 11 && type <= 17) return (type - 10) % 7;
  throw badInput(`Expected ${allowed}, but got ${type}.`);
}

function weekday(day: number, type: number): number {
  if (type === 3) return daysIntoWeek(day, MONDAY);
  return daysIntoWeek(day, firstWeekdayOf(type, 'the type 1, 2, 3, or 11 to 17')) + 1;
}

/** A week belongs to the year of its Thursday in ISO 8601. Otherwise each year starts a new week 1 on January 1. */
function weekNumber(day: number, mode: number): number {
  if (ISO_WEEK_MODES.includes(mode)) {
    const thursday = day - daysIntoWeek(day, MONDAY) + 3;
    return Math.floor((thursday - newYearBefore(thursday)) / 7) + 1;
  }
  const newYear = newYearBefore(day);
  const firstWeek = newYear - daysIntoWeek(newYear, firstWeekdayOf(mode, 'the mode 1, 2, 11 to 17, 21 or 150'));
  return Math.floor((day - firstWeek) / 7) + 1;
}

function newYearBefore(day: number): number {
  return dayOf(calendarDate(day).year, 1, 1);
}

function countWorkdays(first: number, last: number, daysOff: readonly number[], week: Weekend): number {
  const occurrences = (weekday: number): number => Math.floor((last - daysIntoWeek(last, weekday) - first) / 7) + 1;
  const workdays = week.reduce((total, isOff, weekday) => total + (isOff ? 0 : occurrences(weekday)), 0);
  return workdays - daysOff.filter((day) => day >= first && day <= last && !week[weekdayOf(day)]).length;
}

function addWorkdays(start: number, count: number, daysOff: readonly number[]): number {
  const step = Math.sign(count);
  // Whole weeks are skipped at once, so the cost does not grow with the count.
  const weeks = Math.max(0, Math.ceil(Math.abs(count) / 5) - 1);
  let day = checkDay(start + weeks * 7 * step);
  for (let left = Math.abs(count) - weeks * 5; left > 0; left--) day = nextWorkday(day, step);

  for (const holiday of daysOff.toSorted((a, b) => (a - b) * step)) {
    const wasCounted = (holiday - start) * step > 0 && (day - holiday) * step >= 0 && !isWeekend(holiday);
    if (wasCounted) day = nextWorkday(day, step);
  }
  return checkDay(day);
}

function nextWorkday(day: number, step: number): number {
  return isWeekend(day + step) ? nextWorkday(day + step, step) : day + step;
}

function isWeekend(day: number): boolean {
  return SATURDAY_AND_SUNDAY[weekdayOf(day)] === true;
}
