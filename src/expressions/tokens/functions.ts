import type { Decimal } from 'decimal.js';
import { average, digitsOf, sum } from '../numbers.js';
import { amountIn, numberIn, refuseAmbiguous } from '../numeric-text.js';
import { contenders, sorted } from './order.js';

export type TokenFunction = (values: readonly string[], zone: string) => readonly string[];

const XML_ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;', '&': '&amp;' };
const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}'’]*/gu;

/** All but Split, which alone has an argument. */
export const TOKEN_FUNCTIONS: Readonly<Record<string, TokenFunction>> = {
  Average: (values, zone) => {
    const numbers = numbersIn(values, zone);
    return numbers.length > 0 ? [digitsOf(average(numbers))] : [];
  },
  EncodeURI: each((value) => encodeURI(wellFormed(value))),
  EncodeURL: each((value) => encodeURIComponent(wellFormed(value)).replace(/[!'()*]/g, percentEncode)),
  EncodeXML: each((value) => value.replace(/[<>"'&]/g, (character) => XML_ENTITIES[character] ?? character)),
  EscapeSearchName: each((value) => value.replace(/[\\"[\]]/g, '\\$&')),
  EscapeSearchPhrase: each((value) => value.replace(/[\\"]/g, '\\$&')),
  Max: (values, zone) => contenders(values, zone).slice(-1),
  Min: (values, zone) => contenders(values, zone).slice(0, 1),
  RemoveDuplicates: (values) => [...new Set(values)],
  RemoveEmptyItems: (values) => values.filter((value) => value !== ''),
  SortAscending: sorted,
  SortDescending: (values, zone) => sorted(values, zone).reverse(),
  Sum: (values, zone) => [digitsOf(sum(numbersIn(values, zone)))],
  TextLength: (values) => (values.length > 0 ? values.map((value) => String([...value].length)) : ['0']),
  ToLower: each((value) => value.toLowerCase()),
  ToTitleCase: each((value) => value.replace(WORD, capitalize)),
  ToUpper: each((value) => value.toUpperCase()),
  Trim: each((value) => value.trim()),
  ValueCount: (values) => [String(values.length)],
};

/** A delimiter at the very end closes the last value; it does not open an empty one. */
export function split(value: string, delimiter: string): string[] {
  const parts = delimiter === '' ? [value] : value.split(delimiter);
  return parts.at(-1) === '' ? parts.slice(0, -1) : parts;
}

function each(change: (value: string) => string): TokenFunction {
  return (values) => values.map(change);
}

/** Dates, times and words are left out. */
function numbersIn(values: readonly string[], zone: string): Decimal[] {
  return values.flatMap((value) => amountIn(value) ?? (numberIn(value, zone) ? [] : refuseAmbiguous(value)) ?? []);
}

function capitalize(word: string): string {
  if (word === word.toUpperCase()) return word;
  const [first = ''] = word;
  return first.toUpperCase() + word.slice(first.length).toLowerCase();
}

/** The URI encoders throw on half a surrogate pair. */
function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\uFFFD');
}

function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}
