import type { Decimal } from 'decimal.js';
import { compareValues } from '../../model/values.js';
import { average, digitsOf, parseNumber, sum } from '../numbers.js';

export type TokenFunction = (values: readonly string[]) => readonly string[];

const XML_ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;', '&': '&amp;' };
const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}'’]*/gu;

/** All but Split, which alone has an argument. */
export const TOKEN_FUNCTIONS: Readonly<Record<string, TokenFunction>> = {
  Average: (values) => {
    const numbers = numbersIn(values);
    return numbers.length > 0 ? [digitsOf(average(numbers))] : [];
  },
  EncodeURI: each((value) => encodeURI(wellFormed(value))),
  EncodeURL: each((value) => encodeURIComponent(wellFormed(value)).replace(/[!'()*]/g, percentEncode)),
  EncodeXML: each((value) => value.replace(/[<>"'&]/g, (character) => XML_ENTITIES[character] ?? character)),
  EscapeSearchName: each((value) => value.replace(/[\\"[\]]/g, '\\$&')),
  EscapeSearchPhrase: each((value) => value.replace(/[\\"]/g, '\\$&')),
  Max: (values) => sorted(contenders(values)).slice(-1),
  Min: (values) => sorted(contenders(values)).slice(0, 1),
  RemoveDuplicates: (values) => [...new Set(values)],
  RemoveEmptyItems: (values) => values.filter((value) => value !== ''),
  SortAscending: (values) => sorted(values),
  SortDescending: (values) => sorted(values).reverse(),
  Sum: (values) => [digitsOf(sum(numbersIn(values)))],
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

function numbersIn(values: readonly string[]): Decimal[] {
  return values.flatMap((value) => parseNumber(value) ?? []);
}

/** The numbers if there are any, and otherwise whatever is not empty. */
function contenders(values: readonly string[]): string[] {
  const numbers = values.filter((value) => parseNumber(value));
  return numbers.length > 0 ? numbers : values.filter((value) => value !== '');
}

/** Numbers by size, then text by the alphabet. */
function sorted(values: readonly string[]): string[] {
  return values
    .map((text) => ({ text, number: parseNumber(text) }))
    .sort((a, b) => {
      if (a.number && b.number) return a.number.comparedTo(b.number);
      return Number(!a.number) - Number(!b.number) || compareValues(a.text, b.text, 'TEXT');
    })
    .map(({ text }) => text);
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
