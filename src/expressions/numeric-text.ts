// The one way in which formulas and tokens read a text as a number, a date or a time. It is that of en-US.
import type { Decimal } from 'decimal.js';
import { badInput, quote } from '../model/errors.js';
import { toInstant } from '../model/time.js';
import { add, decimal, divide, multiply, parseNumber, subtract, ZERO } from './numbers.js';
import { clockOf, dayOf, daysInMonth, fullYear, MONTHS, serialAt, weekdayOf, WEEKDAYS } from './serial-dates.js';

const LONGEST_DATE = 60;
const LONGEST_AMOUNT = 1000;

/** €1.234 is left out, since most who write it mean more than a thousand. */
const AMOUNT = /^([-+−]?)(?:(?:[$£¥]|€(?! ?\d+\.\d{3}\b)) ?(-?))?([1-9]\d{0,2}(?:,\d{3})+|\d*)(\.\d*)?(?: ?([%‰]))?$/;
const UNITS: Record<string, Decimal> = { '%': decimal('0.01'), '‰': decimal('0.001') };

const WEEKDAY = /^((?:sun|mon|tue|wed|thu|fri|sat)[a-z]*),? /i;
const DATE_FORMS = [
  /^(?<year>\d{4})([-/])(?<month>\d\d?)\2(?<day>\d\d?)/,
  /^(?<month>\d\d?)\/(?<day>\d\d?)\/(?<year>\d{4}|\d\d)/,
  /^(?<month>\d\d?)-(?<day>\d\d?)-(?<year>\d{4})/,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})/i,
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4}|\d\d)/i,
  /^(?<month>[a-z]{3,9}),? (?<year>\d{4})$/i,
];
const BEFORE_TIME = /^(?:T|,? )/i;
const TIME = /^(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?([ap])m)?$/i;

const LIKE_A_NUMBER = /^[-+−(\p{Sc}\s]{0,4}[.,]?\d(?:[\d.,'’]|\s(?=\d{3}(?!\d)))*(?:e[+-]?\d+)?[-+)%‰\p{Sc}\s]{0,4}$/iu;
const LIKE_A_DATE = /^(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4}|\d\d?\/\d\d?\/\d\d)(?:$|[T ]\d\d?[:.])/;
/** Such as 1.2.3, which is a number nowhere; 1.234.567 is one. */
const VERSION = /^(?!\d{1,3}(?:\.\d{3})+$)\d+(?:\.\d+){2,}$/;

/** The number, date or time that a text plainly is. */
export function numberIn(text: string, zone: string): Decimal | undefined {
  return amountIn(text) ?? dateIn(text, zone) ?? timeIn(text);
}

/** For a text that `numberIn` does not read: whether it would be a number or a date to somebody. */
export function isAmbiguous(text: string): boolean {
  const written = text.trim().slice(0, LONGEST_AMOUNT);
  return LIKE_A_DATE.test(written) || (LIKE_A_NUMBER.test(written) && !VERSION.test(written));
}

/** To skip such a text, or to guess at it, would give a result that looks right and is not. */
export function refuseAmbiguous(text: string): undefined {
  if (!isAmbiguous(text)) return undefined;
  const expected = LIKE_A_DATE.test(text.trim()) ? 'a date such as 2026-03-31' : 'a number such as 1234.56';
  throw badInput(`The text ${quote(text)} is ambiguous or out of range. Expected ${expected}.`);
}

/** A number, bare or dressed for people: `1e3`, `$1,234.50`, `15%`, or `(5.00)` for a negative one. */
export function amountIn(text: string): Decimal | undefined {
  const written = text.trim();
  const bare = parseNumber(written);
  if (bare || written.length > LONGEST_AMOUNT) return bare;

  const isBracketed = written.startsWith('(') && written.endsWith(')');
  const match = AMOUNT.exec(isBracketed ? written.slice(1, -1) : written);
  if (!match) return undefined;
  const [, before, after = '', whole = '', fraction = '', unit = ''] = match;
  const sign = `${isBracketed ? '-' : ''}${before}${after}`;
  const size = sign.length <= 1 ? parseNumber(whole.replaceAll(',', '') + fraction) : undefined;
  const number = size && UNITS[unit] ? multiply(size, UNITS[unit]) : size;
  return number && sign !== '' && sign !== '+' ? subtract(ZERO, number) : number;
}

/** A date and time that says which zone it is in. */
export function instantIn(text: string): string | undefined {
  const written = text.trim();
  const reading = written.endsWith(' GMT') ? readingIn(written.slice(0, -4)) : undefined;
  return toInstant(reading ? `${clockOf(reading)}Z` : written);
}

/** A date, with or without a time. One with an offset becomes what a clock in `zone` shows. */
export function dateIn(text: string, zone: string): Decimal | undefined {
  const instant = instantIn(text);
  return instant ? serialAt(new Date(instant), zone) : readingIn(text.trim());
}

/** As a fraction of a day. */
export function timeIn(text: string): Decimal | undefined {
  const match = text.length <= LONGEST_DATE && TIME.exec(text.trim());
  if (!match) return undefined;
  const [, hourText, minute, second = '0', half] = match;
  if (half && Number(hourText) > 12) return undefined;
  const hour = half ? (Number(hourText) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hourText);
  return divide(decimal(second).plus(hour * 3600 + Number(minute) * 60), decimal(86_400));
}

/** A date, and perhaps a time, in no particular zone. */
function readingIn(text: string): Decimal | undefined {
  if (text.length > LONGEST_DATE) return undefined;
  const [prefix = '', weekday] = WEEKDAY.exec(text) ?? [];
  const written = text.slice(prefix.length);
  const match = DATE_FORMS.map((form) => form.exec(written)).find(Boolean);
  const day = match?.groups && dayIn(match.groups);
  if (!match || day === undefined || (weekday && placeOf(weekday, WEEKDAYS) !== weekdayOf(day))) return undefined;

  const rest = written.slice(match[0].length);
  if (rest === '') return decimal(day);
  const time = BEFORE_TIME.test(rest) ? timeIn(rest.replace(BEFORE_TIME, '')) : undefined;
  return time && add(decimal(day), time);
}

function dayIn(parts: Record<string, string>): number | undefined {
  const { year: yearText = '', month: monthText = '' } = parts;
  const year = yearText.length === 2 ? fullYear(Number(yearText)) : Number(yearText);
  const month = Number(monthText) || placeOf(monthText, MONTHS) + 1;
  const day = Number(parts.day ?? 1);
  const exists = year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return exists ? dayOf(year, month, day) : undefined;
}

function placeOf(abbreviation: string, names: readonly string[]): number {
  return names.findIndex((name) => name.toLowerCase().startsWith(abbreviation.toLowerCase()));
}
