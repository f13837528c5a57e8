import { isSafeNumber, parse } from 'lossless-json';

/** A number in value position with more digits than a double is sure to keep. */
const LONG_NUMBER = /[:,[]\s*-?[\d.]{16}/;
/** Written out in full, this lets V8 skip through the text, ten times as fast as with `{16}`. */
const LONG_DIGITS = new RegExp('[\\d.]'.repeat(16));

/** Like `JSON.parse`, but a number that a double would round becomes a string of its digits. */
export function parseJson(text: string): unknown {
  // The exact parser is several times slower, so it runs only where it can matter.
  if (!LONG_DIGITS.test(text) || !LONG_NUMBER.test(text)) return JSON.parse(text);
  return parse(text, null, (digits) => (isSafeNumber(digits) ? Number(digits) : digits));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
