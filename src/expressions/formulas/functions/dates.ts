import type { Decimal } from 'decimal.js';
import { badInput, quote } from '../../../model/errors.js';
import { dateIn } from '../../numeric-text.js';
import { isBlank, toNumber } from '../operands.js';
import { calendarDate, checkDay, clockOf, dayOf, daysInMonth, fullYear, serialAt, timeOf } from '../../serial-dates.js';
import type { CalendarDate } from '../../serial-dates.js';
import { anything, atLeast, date, integer, number, optional, text, truth } from './parameters.js';
import { define, type FormulaFunction } from './signature.js';

const EDATE = define([date, number], ([day, months]) => {
  return day === null ? null : checkDay(addMonths(day, months.round().toNumber()));
});

export const DATES = {
  NOW: define([], (_, { now, zone }) => serialAt(now, zone)),
  TODAY: define([], (_, { now, zone }) => serialAt(now, zone).floor()),
  DATE: define([atLeast(0), integer, integer], ([year, month, day]) => checkDay(dayOf(fullYear(year), month, day))),
  DATEVALUE: define([text], ([written], { zone }) => {
    if (written === '') return null;
    const serial = dateIn(written, zone);
    if (!serial) throw badInput(`Expected a date such as "2026-03-31", but got ${quote(written)}.`);
    return serial.floor();
  }),
  YEAR: datePart('year'),
  MONTH: datePart('month'),
  DAY: datePart('day'),
  HOUR: timePart((serial) => clockOf(serial).slice(11, 13)),
  MINUTE: timePart((serial) => clockOf(serial).slice(14, 16)),
  SECOND: timePart((serial) => timeOf(serial).slice(6)),
  EDATE,
  ADD_MONTHS: EDATE,
  EOMONTH: define([date, integer], ([day, months]) => (day === null ? null : endOfMonth(day, months))),
  DATEDIF: define([date, date, text], ([start, end, unit]) => {
    return start === null || end === null ? null : difference(start, end, unit);
  }),
  DAYS360: define([date, date, optional(truth, false)], ([start, end, isEuropean]) => {
    return start === null || end === null ? null : days360(calendarDate(start), calendarDate(end), isEuropean);
  }),
};

function datePart(part: keyof CalendarDate): FormulaFunction {
  return define([date], ([day]) => (day === null ? null : calendarDate(day)[part]));
}

function timePart(digitsIn: (serial: Decimal) => string): FormulaFunction {
  return define([anything], ([value], { zone }) => {
    return isBlank(value) ? null : Number(digitsIn(toNumber(value, zone)));
  });
}

function addMonths(start: number, months: number): number {
  const { year, month, day } = calendarDate(start);
  return dayOf(year, month + months, Math.min(day, daysInMonth(year, month + months)));
}

function endOfMonth(start: number, months: number): number {
  const { year, month } = calendarDate(start);
  return checkDay(dayOf(year, month + months + 1, 0));
}

function difference(start: number, end: number, unit: string): number {
  if (start > end) throw badInput('The start date is after the end date.');
  const from = calendarDate(start);
  const to = calendarDate(end);
  const months = (to.year - from.year) * 12 + to.month - from.month - Number(to.day < from.day);
  const years = Math.floor(months / 12);
  switch (unit.toUpperCase()) {
    case 'D':
      return end - start;
    case 'M':
      return months;
    case 'Y':
      return years;
    case 'YM':
      return months % 12;
    case 'MD':
      return end - dayOf(from.year, from.month + months, from.day);
    case 'YD':
      return end - dayOf(from.year + years, from.month, from.day);
    default:
      throw badInput(`Expected the unit "Y", "M", "D", "YM", "MD" or "YD", but got ${quote(unit)}.`);
  }
}

function days360(from: CalendarDate, to: CalendarDate, isEuropean: boolean): number {
  const endsItsMonth = from.day === daysInMonth(from.year, from.month);
  const fromDay = !isEuropean && endsItsMonth ? 30 : Math.min(from.day, 30);
  const toDay = isEuropean || fromDay === 30 ? Math.min(to.day, 30) : to.day;
  return (to.year - from.year) * 360 + (to.month - from.month) * 30 + toDay - fromDay;
}
