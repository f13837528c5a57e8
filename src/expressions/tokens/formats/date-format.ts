import { badInput, quote, type GatewayError } from '../../../model/errors.js';
import { MONTHS, WEEKDAYS } from '../../serial-dates.js';
import { inUtc, TICK_DIGITS, type Moment } from './moment.js';

const LONG_DATE = 'dddd, MMMM d, yyyy';
const STANDARD: Readonly<Record<string, string>> = {
  d: 'M/d/yyyy',
  D: LONG_DATE,
  f: `${LONG_DATE} h:mm tt`,
  F: `${LONG_DATE} h:mm:ss tt`,
  g: 'M/d/yyyy h:mm tt',
  G: 'M/d/yyyy h:mm:ss tt',
  M: 'MMMM d',
  O: 'yyyy-MM-ddTHH:mm:ss.fffffffK',
  R: "ddd, dd MMM yyyy HH:mm:ss 'GMT'",
  s: 'yyyy-MM-ddTHH:mm:ss',
  t: 'h:mm tt',
  T: 'h:mm:ss tt',
  u: 'yyyy-MM-dd HH:mm:ssZ',
  U: `${LONG_DATE} h:mm:ss tt`,
  Y: 'MMMM yyyy',
};

const SYMBOL = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\\.|%[^%]|([dfFghHmMstyz])\1*|./gsu;
const UNFINISHED = /^['"\\%]$/;
const NEEDS_A_DATE = /^[dgMyz]/;

/** What a run of one letter stands for, by its length. */
const SPECIFIERS: Readonly<Record<string, (moment: Moment, length: number) => string>> = {
  y: ({ clock }, length) => pad(length > 2 ? clock.getUTCFullYear() : clock.getUTCFullYear() % 100, length),
  M: ({ clock }, length) => numberOrName(clock.getUTCMonth() + 1, MONTHS[clock.getUTCMonth()], length),
  d: ({ clock }, length) => numberOrName(clock.getUTCDate(), WEEKDAYS[clock.getUTCDay()], length),
  H: ({ clock }, length) => pad(clock.getUTCHours(), Math.min(length, 2)),
  h: ({ clock }, length) => pad(clock.getUTCHours() % 12 || 12, Math.min(length, 2)),
  m: ({ clock }, length) => pad(clock.getUTCMinutes(), Math.min(length, 2)),
  s: ({ clock }, length) => pad(clock.getUTCSeconds(), Math.min(length, 2)),
  f: ({ ticks }, length) => fractionOf(ticks, length),
  F: ({ ticks }, length) => fractionOf(ticks, length).replace(/0+$/, ''),
  t: ({ clock }, length) => (clock.getUTCHours() < 12 ? 'AM' : 'PM').slice(0, length),
  g: () => 'A.D.',
  z: (moment, length) => offsetOf(moment, length),
  K: (moment) => (moment.kind === 'instant' ? offsetOf(moment, 3) : ''),
};

export function formatMoment(moment: Moment, format: string): string {
  if (format.length > 1) return formatCustom(moment, format, format);
  const custom = STANDARD[format] ?? STANDARD[format.toUpperCase()];
  if (!custom) throw noDateFormat(format);
  // R and u claim to be in UTC, which only an instant can be turned into. U takes any reading as the source's.
  const isInUtc = format === 'U' || (moment.kind === 'instant' && 'Rru'.includes(format));
  return formatCustom(isInUtc ? inUtc(moment) : moment, custom, format);
}

function formatCustom(moment: Moment, custom: string, format: string): string {
  const symbols = (custom.match(SYMBOL) ?? []).map((symbol) => symbol.replace(/^%(?=.)/s, ''));
  if (symbols.some((symbol) => UNFINISHED.test(symbol))) {
    throw badInput(`The format ${quote(format)} has a quote, "\\" or "%" that is not finished.`);
  }
  if (!symbols.some((symbol) => SPECIFIERS[symbol.charAt(0)])) throw noDateFormat(format);
  if (moment.kind === 'time' && symbols.some((symbol) => NEEDS_A_DATE.test(symbol))) {
    throw badInput(`The format ${quote(format)} needs a date, but the value is a time of day.`);
  }
  return symbols.reduce((text, symbol) => {
    const part = SPECIFIERS[symbol.charAt(0)]?.(moment, symbol.length) ?? literal(symbol);
    // A fraction that comes to nothing takes its point with it.
    return symbol.startsWith('F') && part === '' ? text.replace(/\.$/, '') : text + part;
  }, '');
}

function literal(symbol: string): string {
  return (/^['"]/.test(symbol) ? symbol.slice(1, -1) : symbol).replace(/\\(.)/gsu, '$1');
}

function pad(number: number, length: number): string {
  return String(number).padStart(length, '0');
}

function numberOrName(number: number, name = '', length: number): string {
  if (length <= 2) return pad(number, length);
  return length === 3 ? name.slice(0, 3) : name;
}

function fractionOf(ticks: string, length: number): string {
  if (length > TICK_DIGITS) {
    throw badInput(`A second has at most ${TICK_DIGITS} decimals, but the format has ${length}.`);
  }
  return ticks.slice(0, length);
}

function offsetOf(moment: Moment, length: number): string {
  const offset = moment.offset();
  const minutes = Math.round(Math.abs(offset) / 60_000);
  const hours = (offset < 0 ? '-' : '+') + pad(Math.floor(minutes / 60), Math.min(length, 2));
  return length <= 2 ? hours : `${hours}:${pad(minutes % 60, 2)}`;
}

function noDateFormat(format: string): GatewayError {
  return badInput(`${quote(format)} is no format for a date or a time.`);
}
