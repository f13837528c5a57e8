// One character of a .NET regular expression, as RE2 writes it.
import { quote } from '../../../model/errors.js';
import type { Reader } from './reader.js';

export const WORD = String.raw`\p{L}\p{Mn}\p{Nd}\p{Pc}`;
const NOT_WORD = 'Mc Me Nl No Pd Ps Pe Pi Pf Po S Z C'.replace(/(\w+) ?/g, String.raw`\p{$1}`);

/** In .NET these take in all of Unicode, and in RE2 only ASCII. */
const SHORTHANDS: Readonly<Record<string, string>> = {
  d: String.raw`\p{Nd}`,
  D: String.raw`\P{Nd}`,
  s: String.raw`\p{White_Space}`,
  S: String.raw`\P{White_Space}`,
  w: WORD,
  W: NOT_WORD,
};
const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const CATEGORY = /\\[pP]\{(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?|C[cfson]?)\}/y;

/** Compiling a set takes longer the more there is in it. */
const STEPS_PER_CATEGORY = 700;
const STEPS_PER_RANGE_MEMBER = 0.2;

/** A code point, or the contents of a class. */
type Member = number | string;

/** Reads a literal, an escape or a class in brackets. */
export function readCharacters(reader: Reader): string {
  if (!reader.accept(/\[/y)) return `[${write(readMember(reader))}]`;
  const start = reader.index - 1;
  const negation = reader.accept(/\^/y)?.[0] ?? '';
  let members = '';
  do {
    if (reader.isDone) throw reader.error('No closing "]" for the class that starts', start);
    if (members && reader.isAt(/-\[/y)) throw reader.unsupported('Class subtraction', '-[');
    members += readRange(reader);
  } while (!reader.accept(/\]/y));
  return `[${negation}${members}]`;
}

function readRange(reader: Reader): string {
  const start = reader.index;
  const first = readMember(reader);
  if (typeof first === 'string' || !reader.accept(/-(?=[^[\]])/y)) return write(first);
  const last = readMember(reader);
  if (typeof last === 'string' || last < first) throw reader.error('A range does not run from low to high', start);
  reader.steps += (last - first) * STEPS_PER_RANGE_MEMBER;
  return `${write(first)}-${write(last)}`;
}

function readMember(reader: Reader): Member {
  const start = reader.index;
  const set = reader.accept(CATEGORY)?.[0] ?? SHORTHANDS[reader.accept(/\\([dsw])/iy)?.[1] ?? ''];
  if (set) {
    reader.steps += STEPS_PER_CATEGORY * (set.split('{').length - 1);
    return set;
  }
  if (reader.isAt(/\\p\{Is/iy)) throw reader.unsupported('A named block', '\\p{Is…}');

  const hexadecimal = reader.accept(/\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4})/y);
  if (hexadecimal) return parseInt(hexadecimal[0].slice(2), 16);
  const octal = reader.accept(/\\[0-7]{1,3}/y);
  if (octal) return parseInt(octal[0].slice(1), 8) % 256;
  const control = reader.accept(/\\c[a-zA-Z@[\\\]^_]/y);
  if (control) return control[0].charCodeAt(2) % 32;

  const [written = '', isEscaped, character = ''] = reader.accept(/(\\)?(.?)/suy) ?? [];
  if (!isEscaped || /\W/.test(character)) return character.codePointAt(0) ?? 0;
  const code = CONTROLS[character];
  if (code === undefined) throw reader.error(`Unknown escape ${quote(written)}`, start);
  return code;
}

function write(member: Member): string {
  return typeof member === 'string' ? member : `\\x{${member.toString(16)}}`;
}
