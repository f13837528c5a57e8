import type { Decimal } from 'decimal.js';
import { compareValues } from '../../model/values.js';
import { decimal } from '../numbers.js';
import { amountIn, refuseAmbiguous } from '../numeric-text.js';
import { inUtc, momentIn } from './formats/moment.js';

/** The kinds of value, in the order in which they sort. */
const NUMBER = 0;
const DATE = 1;
const TIME = 2;
const TEXT = 3;

interface Key {
  text: string;
  kind: number;
  size?: Decimal;
}

/** Numbers by size, then dates and times by the clock, then text by the alphabet. */
export function sorted(values: readonly string[], zone: string): string[] {
  return sortedKeys(values, zone).map(({ text }) => text);
}

/** Those that Min and Max choose from, in order: the values of the first kind that there is. */
export function contenders(values: readonly string[], zone: string): string[] {
  const keys = sortedKeys(values, zone).filter(({ text }) => text !== '');
  return keys.filter(({ kind }) => kind === keys[0]?.kind).map(({ text }) => text);
}

function sortedKeys(values: readonly string[], zone: string): Key[] {
  return values
    .map((text) => keyOf(text, zone))
    .sort(
      (a, b) =>
        a.kind - b.kind || (a.size && b.size ? a.size.comparedTo(b.size) : compareValues(a.text, b.text, 'TEXT')),
    );
}

function keyOf(text: string, zone: string): Key {
  const number = amountIn(text);
  if (number) return { text, kind: NUMBER, size: number };
  const moment = momentIn(text, zone);
  if (!moment) return refuseAmbiguous(text) ?? { text, kind: TEXT };
  // In UTC, because a clock shows one hour twice each autumn.
  const { clock, ticks } = moment.kind === 'time' ? moment : inUtc(moment);
  return { text, kind: moment.kind === 'time' ? TIME : DATE, size: decimal(clock.getTime() / 1000).plus(`0.${ticks}`) };
}
