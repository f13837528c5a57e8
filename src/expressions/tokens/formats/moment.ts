import type { Decimal } from 'decimal.js';
import { toInstant } from '../../../model/time.js';
import { dateIn, instantIn, timeIn } from '../../numeric-text.js';
import { clockOf, offsetAt } from '../../serial-dates.js';

/** .NET counts time in ticks, which are the seventh decimal of a second. */
export const TICK_DIGITS = 7;
const DAY_SECONDS = 86_400;

export interface Moment {
  /** An `instant` said which zone it is in, a `reading` did not, and a `time` has no date. */
  kind: 'instant' | 'reading' | 'time';
  /** What the source's clock shows, to the second, as the UTC parts of a date. */
  clock: Date;
  /** The digits of the fraction of a second. */
  ticks: string;
  /** How far that clock is then ahead of UTC, in milliseconds. */
  offset(): number;
}

export function momentIn(text: string, zone: string): Moment | undefined {
  const instant = instantIn(text);
  if (instant) {
    const [seconds = '', fraction = ''] = instant.slice(0, -1).split('.');
    const utc = new Date(`${seconds}Z`);
    const offset = offsetAt(utc, zone);
    const ticks = fraction.padEnd(TICK_DIGITS, '0').slice(0, TICK_DIGITS);
    return { kind: 'instant', clock: new Date(utc.getTime() + offset), ticks, offset: () => offset };
  }
  const date = dateIn(text, zone);
  const serial = date ?? timeIn(text);
  return serial && readingAt(serial, date ? 'reading' : 'time', zone);
}

function readingAt(serial: Decimal, kind: Moment['kind'], zone: string): Moment {
  const seconds = serial.times(DAY_SECONDS).toDecimalPlaces(TICK_DIGITS);
  const reading = clockOf(seconds.floor().dividedBy(DAY_SECONDS));
  const clock = new Date(`${reading}Z`);
  return {
    kind,
    clock,
    ticks: seconds.minus(seconds.floor()).toFixed(TICK_DIGITS).slice(2),
    offset: () => clock.getTime() - Date.parse(toInstant(reading, zone) ?? `${reading}Z`),
  };
}

export function inUtc(moment: Moment): Moment {
  return { ...moment, clock: new Date(moment.clock.getTime() - moment.offset()), offset: () => 0 };
}
