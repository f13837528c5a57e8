import { isSafeNumber, parse } from 'lossless-json';
import { BadRequest } from '../errors.js';

const LONG_DIGITS = /[\d.]{16}/;

/** A number that a double would round becomes a string of its digits, and is noted in `longNumbers`. */
export function parseRequestJson(text: string, longNumbers: Set<string>, what: string): unknown {
  const toNumber = (digits: string): number | string =>
    isSafeNumber(digits) ? Number(digits) : (longNumbers.add(digits), digits);
  try {
    return LONG_DIGITS.test(text) ? parse(text, null, toNumber) : JSON.parse(text);
  } catch {
    throw new BadRequest(`${what} is not valid JSON.`);
  }
}
