import { quote, type GatewayError } from '../../model/errors.js';
import { sameName, suggest } from '../../model/names.js';
import { checkNesting, checkSourceLength } from '../limits.js';
import { errorAt } from '../position.js';
import type { FieldName } from '../scope.js';
import { ANY_LINE_BREAK, CONTROL_CHARACTERS } from './control-characters.js';
import { TOKEN_FUNCTIONS, type TokenFunction } from './functions.js';

export interface Token {
  name: FieldName;
  steps: Step[];
}

export type Part = string | Token;

export interface Argument {
  parts: Part[];
  hasAnyLineBreak: boolean;
}

export type Step =
  | { kind: 'function'; apply: TokenFunction }
  | { kind: 'split'; delimiter: Argument }
  | { kind: 'indexOrDelimiter'; argument: Argument };

export interface Syntax {
  parts: Part[];
  names: FieldName[];
}

const ALL_SUFFIX = /_All$/i;
const FUNCTION_NAME = /[a-z][a-z ]*/iy;
const CONTROL_CHARACTER = /#[A-Z\\nrt]{2,7}#/y;
const END_OF_SPLIT = /\)(?=@#|; ?[a-z])/iy;
const END_OF_BRACKETS = /\]#/y;

export function parse(text: string): Syntax {
  checkSourceLength('pattern', text);
  return new Parser(text).pattern();
}

class Parser {
  private readonly names: FieldName[] = [];
  private index = 0;
  private depth = 0;

  constructor(private readonly text: string) {}

  pattern(): Syntax {
    const parts: Part[] = [];
    while (this.index < this.text.length) this.readPart(parts);
    return { parts, names: this.names };
  }

  private readPart(parts: Part[]): void {
    if (this.isAt('%(')) parts.push(this.token());
    else appendText(parts, this.text.charAt(this.index++));
  }

  private token(): Token {
    const position = this.index + 1;
    checkNesting(++this.depth, position);
    this.accept('%(');
    const name = this.name(position);
    const steps: Step[] = [];
    while (!this.accept(')')) {
      if (this.accept('#@')) steps.push(...this.functions());
      else if (this.accept('#[')) {
        steps.push({ kind: 'indexOrDelimiter', argument: this.argument(END_OF_BRACKETS, ']#') });
      } else throw this.unexpected('")", "#@" or "#["');
    }
    this.depth--;
    return { name, steps };
  }

  /** A name may hold parentheses, as long as they are balanced. */
  private name(position: number): FieldName {
    const start = this.index;
    for (let open = 0; !this.isAt('#@') && !this.isAt('#[') && !(open === 0 && this.isAt(')')); this.index++) {
      if (this.index === this.text.length) throw errorAt(position, 'No closing ")" for the token that starts');
      open += Number(this.isAt('(')) - Number(this.isAt(')'));
    }
    const written = this.text.slice(start, this.index).trim();
    if (written === '') throw this.unexpected('a name');
    const name = { written, spellings: [...new Set([written, written.replace(ALL_SUFFIX, '') || written])], position };
    this.names.push(name);
    return name;
  }

  private functions(): Step[] {
    const steps = [this.function()];
    while (this.accept('; ') || this.accept(';')) steps.push(this.function());
    if (!this.accept('@#')) throw this.unexpected('"@#"');
    return steps;
  }

  private function(): Step {
    const position = this.index + 1;
    const name = this.peek(FUNCTION_NAME);
    if (!name) throw this.unexpected('a function name');
    this.accept(name);
    if (sameName(name, 'Split')) return this.split();

    const names = Object.keys(TOKEN_FUNCTIONS);
    const [, apply] = Object.entries(TOKEN_FUNCTIONS).find(([known]) => sameName(known, name)) ?? [];
    if (!apply) throw errorAt(position, `Unknown function ${quote(name)}`, suggest(name, [...names, 'Split']));
    return { kind: 'function', apply };
  }

  private split(): Step {
    if (!this.accept('(')) throw this.unexpected('"(" and a delimiter');
    if (this.peek(END_OF_SPLIT)) throw this.unexpected('a delimiter');
    return { kind: 'split', delimiter: this.argument(END_OF_SPLIT, ')@#') };
  }

  private argument(end: RegExp, expectedEnd: string): Argument {
    const argument: Argument = { parts: [], hasAnyLineBreak: false };
    while (!this.peek(end)) {
      if (this.index === this.text.length) throw this.unexpected(quote(expectedEnd));
      const code = this.peek(CONTROL_CHARACTER);
      const characters = CONTROL_CHARACTERS.get(code);
      if (characters) {
        this.accept(code);
        appendText(argument.parts, characters);
        argument.hasAnyLineBreak ||= code === ANY_LINE_BREAK;
      } else {
        this.readPart(argument.parts);
      }
    }
    this.accept(this.peek(end));
    return argument;
  }

  private isAt(expected: string): boolean {
    return this.text.startsWith(expected, this.index);
  }

  private accept(expected: string): boolean {
    if (!this.isAt(expected)) return false;
    this.index += expected.length;
    return true;
  }

  private peek(form: RegExp): string {
    form.lastIndex = this.index;
    return form.exec(this.text)?.[0] ?? '';
  }

  private unexpected(expected: string): GatewayError {
    const [character] = this.text.slice(this.index);
    const found = character ? quote(character) : 'the end of the pattern';
    return errorAt(this.index + 1, `Expected ${expected}, but found ${found}`);
  }
}

function appendText(parts: Part[], text: string): void {
  const last = parts.at(-1);
  if (typeof last === 'string') parts[parts.length - 1] = last + text;
  else parts.push(text);
}
