import { checkNesting } from '../../limits.js';
import { readCharacters } from './characters.js';
import { Reader } from './reader.js';

/** A .NET regular expression for RE2, to run on a text with the marks that match.ts explains. */
export interface Translation {
  source: string;
  /** The numbers of its groups, from 1, in .NET's order: named ones last. */
  groups: number[];
  /** Whether `$` is the end of any line. */
  hasLineEnds: boolean;
  /** About how many instructions it becomes, with its repeats written out. */
  size: number;
  stepsToCompile: number;
}

interface Piece {
  source: string;
  size: number;
}

const MAX_SIZE = 2000;
const MAX_REPEAT = 1000;
const STEPS_PER_INSTRUCTION = 60;

/** Most of them cannot be matched in linear time. */
const UNSUPPORTED: readonly [form: RegExp, construct: string, example: string][] = [
  [/\(\?[=!]/y, 'Lookahead', '(?=…) or (?!…)'],
  [/\(\?<[=!]/y, 'Lookbehind', '(?<=…) or (?<!…)'],
  [/\(\?>/y, 'An atomic group', '(?>…)'],
  [/\(\?\(/y, 'A conditional', '(?(…)…)'],
  [/\(\?[<']\w*-/y, 'A balancing group', '(?<a-b>…)'],
  [/\(\?[<']\d/y, 'A group with a number for a name', '(?<1>…)'],
  [/\\(?:[1-9]|k|<\w+>|'\w+')/y, 'A backreference', '\\1 or \\k<name>'],
  [/\\G/y, 'The anchor at the previous match', '\\G'],
];

const QUANTIFIER = /(?:[*+?]|\{(\d+)(?:,(\d*))?\})\??/y;
const OPTIONS = /\(\?(?=[imnsx-])([imnsx]*)(?:-([imnsx]*))?([:)])/y;
const NAMED_GROUP = /\(\?(?:<([\p{L}\p{N}_]+)>|'([\p{L}\p{N}_]+)')/uy;
const COMMENTS = /(?:\(\?#[^)]*\))*/y;
const COMMENTS_AND_SPACE = /(?:\(\?#[^)]*\)|[ \t\n\f\r]|#[^\n]*)*/y;

export function translate(text: string, position: number): Translation {
  return new Translator(text, position).translation();
}

class Translator {
  private readonly reader: Reader;
  private readonly unnamed: number[] = [];
  private readonly named = new Map<string, number>();
  private readonly ends = new Set<'line' | 'text'>();
  private options = new Set<string>();
  private depth = 0;

  constructor(
    text: string,
    private readonly position: number,
  ) {
    this.reader = new Reader(text, position);
  }

  translation(): Translation {
    const { reader } = this;
    const { source, size } = this.alternatives();
    if (!reader.isDone) throw reader.error('No "(" for the ")"');
    if (this.ends.size > 1) throw reader.unsupported('The end of a line beside that of the text', '(?m:$) and \\Z', 0);
    if (size > MAX_SIZE) {
      throw reader.error(
        `With its repeats written out, the regular expression passes the limit of ${MAX_SIZE} parts`,
        0,
      );
    }
    return {
      source,
      groups: [...this.unnamed, ...this.named.values()],
      hasLineEnds: this.ends.has('line'),
      size,
      stepsToCompile: reader.steps + size * STEPS_PER_INSTRUCTION,
    };
  }

  /** Up to the end of the group. */
  private alternatives(): Piece {
    const whole = { source: '', size: 1 };
    for (this.skipComments(); !this.reader.isDone && !this.reader.isAt(/\)/y); this.skipComments()) {
      const { source, size } = this.reader.accept(/\|/y) ? { source: '|', size: 1 } : this.repeated(this.atom());
      whole.source += source;
      whole.size += size;
    }
    return whole;
  }

  private skipComments(): void {
    this.reader.accept(this.options.has('x') ? COMMENTS_AND_SPACE : COMMENTS);
  }

  private repeated(atom: Piece): Piece {
    this.skipComments();
    const start = this.reader.index;
    const [quantifier, least, most] = (atom.source ? this.reader.accept(QUANTIFIER) : undefined) ?? [];
    if (!quantifier) return atom;
    const count = Number(most || least || 1);
    if (count > MAX_REPEAT) throw this.reader.error(`A repeat passes the limit of ${MAX_REPEAT}`, start);
    if (count < Number(least)) throw this.reader.error('A repeat does not run from low to high', start);
    // RE2 would take {01} for text.
    const source = `(?:${atom.source})${quantifier.replace(/\d+/g, (digits) => String(Number(digits)))}`;
    return { source, size: atom.size * Math.max(count, 1) + 1 };
  }

  private atom(): Piece {
    const { reader, options } = this;
    const [, construct, example = ''] = UNSUPPORTED.find(([form]) => reader.isAt(form)) ?? [];
    if (construct) throw reader.unsupported(construct, example);
    if (reader.isAt(QUANTIFIER)) throw reader.error('Nothing to repeat');
    if (reader.isAt(/\(/y)) return this.group();

    const anchor = reader.accept(/[$^]|\\[AZzbB]/y)?.[0];
    if (anchor) return { source: this.anchor(anchor), size: 1 };
    if (reader.accept(/\./y)) return { source: options.has('s') ? '...' : '.[^\\n].', size: 1 };
    const characters = readCharacters(reader);
    return { source: options.has('i') ? `.(?i:${characters}).` : `.${characters}.`, size: 1 };
  }

  private anchor(written: string): string {
    const isByLine = this.options.has('m');
    if (written === '^') return isByLine ? '(?m:^)' : '\\A';
    if (written !== '$' && written !== '\\Z') return written;
    this.ends.add(isByLine && written === '$' ? 'line' : 'text');
    return '(?m:$)';
  }

  private group(): Piece {
    const { reader, options: outer } = this;
    const start = reader.index;
    const [, on = '', off = '', closer] = reader.accept(OPTIONS) ?? [];
    this.options = new Set([...outer, ...on].filter((option) => !off.includes(option)));
    if (closer === ')') return { source: '', size: 0 };

    const opener = closer || !this.opensCapture() ? '(?:' : '(';
    checkNesting(++this.depth, this.position + start);
    const { source, size } = this.alternatives();
    if (!reader.accept(/\)/y)) throw reader.error('No closing ")" for the group that starts', start);
    this.depth--;
    this.options = outer;
    return { source: `${opener}${source})`, size };
  }

  private opensCapture(): boolean {
    const { reader, unnamed, named } = this;
    const start = reader.index;
    const number = unnamed.length + named.size + 1;
    const match = reader.accept(NAMED_GROUP);
    const name = match?.[1] ?? match?.[2];
    if (name) {
      if (named.has(name)) throw reader.unsupported('A second group of one name', `(?<${name}>…)`, start);
      named.set(name, number);
      return true;
    }
    const opener = reader.accept(/\(\?:|\((?!\?)/y)?.[0];
    if (!opener) throw reader.error('Unknown kind of group');
    const captures = opener === '(' && !this.options.has('n');
    if (captures) unnamed.push(number);
    return captures;
  }
}
