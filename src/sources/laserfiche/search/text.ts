import type { TextOperator } from '../../../model/filter.js';

// How a caller's text becomes part of a search command, and stays text there.

/** Wildcards, and characters that might end a value early. No escape is documented for any of them. */
const UNWRITABLE = /[*?[\]\\“”„\p{Cc}]/gu;
const PLAIN_WORD = /^(?!(?:and|or|not)$)[\p{L}\p{N}]+$/iu;

export interface Pattern {
  /** With its quotes. */
  quoted: string;
  /** False when it matches more than was asked, so that rows have to be rechecked. */
  isExact: boolean;
}

/** Stands `?` in for each character that cannot be written. */
export function patternOf(operator: 'eq' | TextOperator, text: string, escapesQuotes: boolean): Pattern {
  const widened = text.replace(UNWRITABLE, '?');
  const escaped = widened.replaceAll('"', escapesQuotes ? '\\"' : '?');
  const isWidened = text.search(UNWRITABLE) >= 0 || (!escapesQuotes && text.includes('"'));
  // The database under Laserfiche may ignore spaces at the end of a value.
  const quoted = anchor(operator, escaped);
  return { quoted, isExact: !isWidened && !quoted.endsWith(' "') };
}

/** For a search that cannot be rechecked. Undefined when the text cannot be written exactly. */
export function exactPatternOf(operator: 'eq' | TextOperator, text: string): string | undefined {
  // A backslash before a letter is plain text, as in DOMAIN\user.
  if (text.replace(/\\(?=[\p{L}\p{N}])/gu, '').search(UNWRITABLE) >= 0) return undefined;
  return anchor(operator, text.replaceAll('"', '\\"'));
}

/** As much of a text as can stand in a comparison, where a wildcard would mean nothing sure. */
export function writablePrefix(text: string, escapesQuotes: boolean): string {
  const end = (escapesQuotes ? text : text.replaceAll('"', '?')).search(UNWRITABLE);
  return end < 0 ? text : text.slice(0, end);
}

function anchor(operator: 'eq' | TextOperator, text: string): string {
  const before = operator === 'contains' || operator === 'endsWith' ? '*' : '';
  const after = operator === 'contains' || operator === 'startsWith' ? '*' : '';
  return `"${before}${text}${after}"`;
}

/** A field's or template's name in its brackets. Undefined when it cannot be written. */
export function bracketed(name: string, escapesQuotes = true): string | undefined {
  if (/[\\“”„\p{Cc}]/u.test(name) || (!escapesQuotes && /[[\]"]/.test(name))) return undefined;
  return `[${name.replace(/[[\]"]/g, '\\$&')}]`;
}

/** Paths have no escapes at all, and the root's would end in a backslash before its quote. */
export function isWritablePath(path: string): boolean {
  return !path.endsWith('\\') && !path.includes('"') && path.replaceAll('\\', '').search(UNWRITABLE) < 0;
}

/** Text for the word index, which ignores punctuation: a space loses nothing. Undefined when no word is left. */
export function indexedWords(text: string): string | undefined {
  const words = text.replace(UNWRITABLE, ' ').replaceAll('"', ' ').replace(/\s+/g, ' ').trim();
  return /[\p{L}\p{N}]/u.test(words) ? words : undefined;
}

export function isPlainWord(words: string): boolean {
  return PLAIN_WORD.test(words);
}
