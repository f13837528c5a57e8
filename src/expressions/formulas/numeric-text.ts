import type { Decimal } from 'decimal.js';
import { toInstant } from '../../model/time.js';
import { add, decimal, divide, parseNumber } from '../numbers.js';
import { dayOf, daysInMonth, fullYear, serialAt } from './serial-dates.js';

const LONGEST_DATE = 60;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DATE_FORMS = [
  /^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)/,
  /^(?<month>\d\d?)\/(?<day>\d\d?)\/(?<year>\d{4}|\d\d)/,
  /^(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})/i,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4})/i,
];
const TIME = /^(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?([ap])m)?$/i;
const AMOUNT = /^([+-]?)\$?(\d{1,3}(?:,\d{3})+|\d*)(\.\d*)? ?(%?)$/;

/** The number, date or time that a text plainly is. */
export function numberIn(text: string, zone: string): Decimal | undefined {
  return parseNumber(text) ?? dateIn(text, zone) ?? timeIn(text.trim());
}

/** A date, with or without a time. One with an offset becomes what a clock in `zone` shows. */
export function dateIn(text: string, zone: string): Decimal | undefined {
  const written = text.trim();
  if (written.length > LONGEST_DATE) return undefined;
  const instant = toInstant(written);
  if (instant) return serialAt(new Date(instant), zone);

  const match = DATE_FORMS.map((form) => form.exec(written)).find(Boolean);
  const day = match?.groups && dayIn(match.groups);
  if (!match || day === undefined) return undefined;

  const rest = written.slice(match[0].length);
  if (rest === '') return decimal(day);
  const time = /^[T ]/i.test(rest) ? timeIn(rest.slice(1)) : undefined;
  return time && add(decimal(day), time);
}

/** A number dressed for people: `$1,234.50` or `15%`. */
export function amountIn(text: string): Decimal | undefined {
  const [, sign = '', whole = '', fraction = '', percent] = AMOUNT.exec(text.trim()) ?? [];
  const number = parseNumber(sign + whole.replaceAll(',', '') + fraction);
  return number && percent ? divide(number, decimal(100)) : number;
}

function dayIn(parts: Record<string, string>): number | undefined {
  const { year: yearText = '', month: monthText = '' } = parts;
  const year = yearText.length === 2 ? fullYear(Number(yearText)) : Number(yearText);
  const month = Number(monthText) || MONTHS.findIndex((name) => name.startsWith(monthText.toLowerCase())) + 1;
  const day = Number(parts.day);
  const exists = year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return exists ? dayOf(year, month, day) : undefined;
}

function timeIn(text: string): Decimal | undefined {
  const match = text.length <= LONGEST_DATE && TIME.exec(text);
  if (!match) return undefined;
  const [, hourText, minute, second = '0', half] = match;
  if (half && Number(hourText) > 12) return undefined;
  const hour = half ? (Number(hourText) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hourText);
  return divide(decimal(second).plus(hour * 3600 + Number(minute) * 60), decimal(86_400));
}
