import type { Decimal } from 'decimal.js';
import { badInput, quote, type GatewayError } from '../../../model/errors.js';
import { checkListLength, joinWithinLimit, stepsToSearch } from '../../limits.js';
import { decimal, digitsOf, round, withCommas } from '../../numbers.js';
import { withFormatCode } from '../format-codes.js';
import { Dual, List, toText } from '../operands.js';
import { Wildcards } from '../wildcards.js';
import { anything, atLeast, integer, list, number, optional, text, truth } from './parameters.js';
import { define, variadic, type Context } from './signature.js';

const MAX_FIXED_PLACES = 15;
/** The codes 128 to 159, where Windows-1252 differs from Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const count = atLeast(0);
const position = atLeast(1);

export const TEXT = {
  CONCATENATE: variadic((lists) => joinWithinLimit(lists.flat().map(toText))),
  JOIN: define([text, list], ([delimiter, items]) => joinWithinLimit(items.map(toText), delimiter)),
  SPLIT: define([text, text], searching(split)),
  LEFT: define([text, optional(count, 1)], ([whole, length]) => [...whole].slice(0, length).join('')),
  RIGHT: define([text, optional(count, 1)], ([whole, length]) => (length ? [...whole].slice(-length).join('') : '')),
  MID: define([text, position, count], ([whole, start, length]) =>
    [...whole]
      .slice(start - 1)
      .slice(0, length)
      .join(''),
  ),
  LEN: define([text], ([whole]) => [...whole].length),
  LOWER: define([text], ([whole]) => whole.toLowerCase()),
  UPPER: define([text], ([whole]) => whole.toUpperCase()),
  PROPER: define([text], ([whole]) => proper(whole)),
  TRIM: define([text], ([whole]) => whole.trim()),
  FIND: define([text, text, optional(position, 1)], searching(find)),
  SEARCH: define([text, text, optional(position, 1)], (args, context) => search(...args, context)),
  REPLACE: define([text, position, count, text], (args) => replace(...args)),
  SUBSTITUTE: define([text, text, text, optional(position, undefined)], searching(substitute)),
  CHAR: define([integer], ([code]) => character(code)),
  TEXT: define([anything, optional(text, undefined)], ([value, code], { zone, budget }) => {
    return code === undefined ? toText(value) : withFormatCode(value, code, zone, budget);
  }),
  FIXED: define([number, optional(integer, 2), optional(truth, false)], (args) => fixed(...args)),
  VALUE: define([number], ([value]) => value),
};

export const AMPERSAND = define([text, text], (parts) => joinWithinLimit(parts));

/** Pays for a function that looks for one of its first two arguments in the other. */
function searching<T extends [string, string, ...unknown[]], R>(
  look: (...args: T) => R,
): (args: T, context: Context) => R {
  return (args, { budget }) => {
    budget.spend(stepsToSearch(args[0], args[1]));
    return look(...args);
  };
}

function split(whole: string, delimiter: string): List {
  if (whole === '') return new List([]);
  const parts = delimiter === '' ? [...whole] : whole.split(delimiter);
  checkListLength(parts.length);
  return new List(parts);
}

function proper(whole: string): string {
  return whole.replace(/(\p{L})([\p{L}\p{M}]*)/gu, (_, first: string, rest: string) => {
    return first.toUpperCase() + rest.toLowerCase();
  });
}

function find(part: string, whole: string, start: number): number {
  const skipped = [...whole].slice(0, start - 1).join('');
  const index = part === '' ? -1 : whole.indexOf(part, skipped.length);
  if (index < 0) throw absent(part, whole, start);
  return [...whole.slice(0, index)].length + 1;
}

function search(part: string, whole: string, start: number, { budget }: Context): number {
  const index = part === '' ? undefined : new Wildcards(part, budget).search(whole, start - 1);
  if (index === undefined || index >= [...whole].length) throw absent(part, whole, start);
  return index + 1;
}

function absent(part: string, whole: string, start: number): GatewayError {
  return badInput(`${quote(part)} is not in ${quote(whole)} from character ${start} on.`);
}

function replace(whole: string, start: number, length: number, replacement: string): string {
  return [...whole].toSpliced(start - 1, length, replacement).join('');
}

function substitute(whole: string, old: string, replacement: string, occurrence: number | undefined): string {
  if (old === '') return whole;
  const parts = whole.split(old);
  if (occurrence === undefined) return joinWithinLimit(parts, replacement);
  if (occurrence >= parts.length) return whole;
  return parts.slice(0, occurrence).join(old) + replacement + parts.slice(occurrence).join(old);
}

function character(code: number): string {
  if (code < 1 || code > 255) throw badInput(`Expected a code from 1 to 255, but got ${code}.`);
  return WINDOWS_1252[code - 128] ?? String.fromCharCode(code);
}

function fixed(value: Decimal, places: number, omitsCommas: boolean): Dual {
  if (Math.abs(places) > MAX_FIXED_PLACES) {
    throw badInput(`Expected from -${MAX_FIXED_PLACES} to ${MAX_FIXED_PLACES} places, but got ${places}.`);
  }
  const rounded = decimal(digitsOf(round(value, places)));
  const digits = rounded.toFixed(Math.max(places, 0));
  return new Dual(omitsCommas ? digits : withCommas(digits), rounded, 'text');
}
