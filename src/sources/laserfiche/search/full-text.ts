import { badInput, quote } from '../../../model/errors.js';
import type { TextSearch } from '../../../model/filter.js';
import type { WordMatch } from '../filter-language.js';
import { and, or, type Clause } from './command.js';
import { indexedWords, isPlainWord } from './text.js';

export function fullTextClause({ words = [], phrase, near }: TextSearch): Clause {
  const clauses = words.map(term);
  if (phrase !== undefined) clauses.push(`"${searchable(phrase)}"`);
  if (near) clauses.push(proximityClause([near.a], [near.b], near.within));
  return and(clauses);
}

export function proximityClause(a: readonly string[], b: readonly string[], within: number): Clause {
  if (within < 1) throw badInput(`near.within expects a number of words from 1, but got ${within}.`);
  if (a.length === 0 || b.length === 0) throw badInput('near expects at least one word on each side.');
  return `(${or(a.map(term))} ^${within} ${or(b.map(term))})`;
}

/** The quoted right side of `~=`. Inside it, a phrase takes single quotes. */
export function wordsValue({ words = [], phrase, prefix }: WordMatch): string {
  const inner = (text: string): string => searchable(text.replaceAll("'", ' '));
  const terms = words.map(inner).map((word) => (isPlainWord(word) ? word : `'${word}'`));
  if (phrase !== undefined) terms.push(`'${inner(phrase)}'`);
  if (prefix !== undefined) {
    if (!/^[\p{L}\p{N}]+$/u.test(prefix)) {
      throw badInput(`prefix expects the start of one word, but got ${quote(prefix)}.`);
    }
    terms.push(`${prefix}*`);
  }
  if (terms.length === 0) throw badInput('A word search expects words, phrase or prefix, but got none.');
  return `"${terms.join(' ')}"`;
}

function term(text: string): Clause {
  const words = searchable(text);
  return isPlainWord(words) ? words : `"${words}"`;
}

function searchable(text: string): string {
  const words = indexedWords(text);
  if (!words) throw badInput(`A word search expects a letter or a digit, but got ${quote(text)}.`);
  return words;
}
