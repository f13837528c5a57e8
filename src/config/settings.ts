import { IANAZone } from 'luxon';
import { z } from 'zod';
import { quote } from '../model/errors.js';
import { isRecord } from '../model/json.js';
import { nearestNames } from '../model/names.js';
import type { FieldType } from '../model/values.js';

// The building blocks of the configuration's schema. A file's scalars all arrive as text, so that an id such as
// 0123 or 12E4 stays as written; these blocks convert the ones that are not text.

const LOOSE = /[\s_-]/g;

/** A mapping with fixed keys. A key without a value counts as absent. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodPreprocess<z.ZodObject<Shape, z.core.$strict>> {
  const known = Object.keys(shape);
  const describeUnknown = (key: string): string =>
    `unknown key "${key}"; the nearest valid key is "${nearestNames(key, known, 1).join()}"`;
  return z.preprocess(
    withoutEmptyValues,
    z.strictObject(shape, {
      error: (issue) => (issue.code === 'unrecognized_keys' ? issue.keys.map(describeUnknown).join('; ') : undefined),
    }),
  );
}

function withoutEmptyValues(input: unknown): unknown {
  if (!isRecord(input)) return input;
  return Object.fromEntries(Object.entries(input).filter(([, value]) => value !== null && value !== ''));
}

/** One of some words, in any letter case. */
export function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  const error = ({ input }: { input?: unknown }): string =>
    `expected one of ${words.join(', ')}, but got ${quote(input)}`;
  return z.preprocess((input) => matchWord(words, input), z.enum(words, { error }));
}

export function matchWord(words: readonly string[], input: unknown): unknown {
  if (typeof input !== 'string') return input;
  const plain = (word: string): string => word.replace(LOOSE, '').toLowerCase();
  return words.find((word) => plain(word) === plain(input)) ?? input;
}

/** Its error never repeats the value, which may be a secret. */
export const secret = z.preprocess(
  (input) => (typeof input === 'number' ? String(input) : input),
  z.string().min(1, 'expected some text, but it is empty'),
);

export const text = z.preprocess((input) => (typeof input === 'string' ? input.trim() : input), secret);

/** YAML editors read an all-digit id as a number. The gateway keeps its digits. */
export const identifier = text.meta({ type: ['string', 'number'] });

export const flag = z.preprocess((input) => {
  if (typeof input !== 'string') return input;
  if (/^(true|yes|on)$/i.test(input.trim())) return true;
  return /^(false|no|off)$/i.test(input.trim()) ? false : input;
}, z.boolean());

function toNumber(input: unknown): unknown {
  return typeof input === 'string' && /^\s*\d+(\.\d{1,2})?\s*$/.test(input) ? Number(input) : input;
}

export function wholeNumber(min = 1, max = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  const error = ({ input }: { input?: unknown }): string => `expected a whole number ${range}, but got ${quote(input)}`;
  return z.preprocess(toNumber, z.int({ error }).min(min, { error }).max(max, { error }));
}

const secondsError = ({ input }: { input?: unknown }): string =>
  `expected a number of seconds above 0 and up to 86400, such as 30 or 0.5, but got ${quote(input)}`;

export const seconds = z.preprocess(
  toNumber,
  z.number({ error: secondsError }).positive({ error: secondsError }).max(86_400, { error: secondsError }),
);

/** An http or https address, without its trailing slash. */
export const httpUrl = text
  .refine(isPlainHttpUrl, 'expected an http:// or https:// address with no password, query or fragment in it')
  .transform((url) => new URL(url).href.replace(/\/+$/, ''));

function isPlainHttpUrl(url: string): boolean {
  if (!URL.canParse(url) || /[?#]/.test(url)) return false;
  const { protocol, username, password } = new URL(url);
  return /^https?:$/.test(protocol) && !username && !password;
}

export const timeZone = text.refine((zone) => IANAZone.isValidZone(zone), {
  error: ({ input }) => `expected an IANA time zone such as Europe/Rome, but got ${quote(input)}`,
});

export const TYPE_NAMES = {
  text: 'TEXT',
  integer: 'INTEGER',
  decimal: 'DECIMAL',
  boolean: 'BOOLEAN',
  date: 'DATE',
  dateTime: 'DATE_TIME',
  time: 'TIME',
  reference: 'REFERENCE',
} as const satisfies Record<string, FieldType>;

export const fieldType = oneOf(Object.keys(TYPE_NAMES) as (keyof typeof TYPE_NAMES)[]).transform(
  (name): FieldType => TYPE_NAMES[name],
);
