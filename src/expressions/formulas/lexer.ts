import { quote } from '../../model/errors.js';
import { errorAt } from '../position.js';

export interface Lexeme {
  kind: (typeof KINDS)[number] | 'end';
  /** As written, so a string has its quotes. */
  text: string;
  position: number;
}

const KINDS = ['number', 'string', 'word', 'symbol'] as const;
const SPACE = /\s*/y;
const FORMS = {
  number: /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/iy,
  string: /"(?:[^"]|"")*"(?!")/y,
  word: /[\p{L}_][\p{L}\p{M}\p{N}_]*(?:\.[\p{L}\p{M}\p{N}_]+)*/uy,
  symbol: /<>|<=|>=|[-+*/^&%=<>()[\]{},;|]/y,
};

export function lex(source: string): Lexeme[] {
  const lexemes: Lexeme[] = [];
  let index = matchAt(SPACE, source, 0).length;
  while (index < source.length) {
    const lexeme = lexemeAt(source, index);
    lexemes.push(lexeme);
    index += lexeme.text.length;
    index += matchAt(SPACE, source, index).length;
  }
  return lexemes;
}

function lexemeAt(source: string, index: number): Lexeme {
  const position = index + 1;
  for (const kind of KINDS) {
    const text = matchAt(FORMS[kind], source, index);
    if (text) return { kind, text, position };
  }
  const [character] = source.slice(index);
  if (character === '"') throw errorAt(position, 'No closing quote for the text that starts');
  throw errorAt(position, `Unexpected character ${quote(character)}`);
}

function matchAt(form: RegExp, source: string, index: number): string {
  form.lastIndex = index;
  return form.exec(source)?.[0] ?? '';
}
