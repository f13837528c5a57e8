import type { Decimal } from 'decimal.js';
import { badInput, quote } from '../../../model/errors.js';
import { checkListLength, joinWithinLimit, stepsToSearch } from '../../limits.js';
import { decimal, digitsOf, round } from '../../numbers.js';
import { amountIn } from '../numeric-text.js';
import { Dual, List, toNumber, toText } from '../operands.js';
import { anything, atLeast, integer, list, number, optional, text, truth } from './parameters.js';
import { define, variadic, type Context } from './signature.js';

const MAX_FIXED_PLACES = 15;

const count = atLeast(0);
const position = atLeast(1);

export const TEXT = {
  CONCATENATE: variadic((lists) => joinWithinLimit(lists.flat().map(toText))),
  JOIN: define([text, list], ([delimiter, items]) => joinWithinLimit(items.map(toText), delimiter)),
  SPLIT: define([text, text], searching(split)),
  LEFT: define([text, optional(count, 1)], ([whole, length]) => [...whole].slice(0, length).join('')),
  RIGHT: define([text, optional(count, 1)], ([whole, length]) => (length ? [...whole].slice(-length).join('') : '')),
  LOWER: define([text], ([whole]) => whole.toLowerCase()),
  UPPER: define([text], ([whole]) => whole.toUpperCase()),
  PROPER: define([text], ([whole]) => proper(whole)),
  TRIM: define([text], ([whole]) => whole.trim()),
  FIND: define([text, text, optional(position, 1)], searching(find)),
  REPLACE: define([text, position, count, text], (args) => replace(...args)),
  SUBSTITUTE: define([text, text, text, optional(position, undefined)], searching(substitute)),
  CHAR: define([integer], ([code]) => character(code)),
  TEXT: define([text], ([whole]) => whole),
  FIXED: define([number, optional(integer, 2), optional(truth, false)], (args) => fixed(...args)),
  VALUE: define([anything], ([value], { zone }) => {
    return (typeof value === 'string' ? amountIn(value) : undefined) ?? toNumber(value, zone);
  }),
};

export const AMPERSAND = define([text, text], (parts) => joinWithinLimit(parts));

/** Pays for a function that looks for one of its first two arguments in the other. */
function searching<T extends [string, string, ...unknown[]], R>(
  search: (...args: T) => R,
): (args: T, context: Context) => R {
  return (args, { budget }) => {
    budget.spend(stepsToSearch(args[0], args[1]));
    return search(...args);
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
  if (index < 0) throw badInput(`${quote(part)} is not in ${quote(whole)} from character ${start} on.`);
  return [...whole.slice(0, index)].length + 1;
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
  return String.fromCharCode(code);
}

function fixed(value: Decimal, places: number, omitsCommas: boolean): Dual {
  if (Math.abs(places) > MAX_FIXED_PLACES) {
    throw badInput(`Expected from -${MAX_FIXED_PLACES} to ${MAX_FIXED_PLACES} places, but got ${places}.`);
  }
  const rounded = decimal(digitsOf(round(value, places)));
  const digits = rounded.toFixed(Math.max(places, 0));
  return new Dual(omitsCommas ? digits : digits.replace(/\d+/, withCommas), rounded, 'text');
}

function withCommas(whole: string): string {
  return BigInt(whole).toLocaleString('en-US');
}
