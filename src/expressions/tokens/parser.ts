import { quote, type GatewayError } from '../../model/errors.js';
import { sameName, suggest } from '../../model/names.js';
import { checkFormatLength, checkNesting, checkSourceLength } from '../limits.js';
import { errorAt } from '../position.js';
import type { FieldName } from '../scope.js';
import { ANY_LINE_BREAK, CONTROL_CHARACTERS } from './control-characters.js';
import { TOKEN_FUNCTIONS, type TokenFunction } from './functions.js';
import { translate, type Translation } from './regex/translate.js';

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
  | { kind: 'function'; apply: TokenFunction; sorts: boolean }
  | { kind: 'split'; delimiter: Argument }
  | { kind: 'indexOrDelimiter'; argument: Argument }
  | { kind: 'format'; format: string }
  | { kind: 'regex'; regex: Translation };

export interface Syntax {
  parts: Part[];
  names: FieldName[];
}

const ALL_SUFFIX = /_All$/i;
const FUNCTION_NAME = /[a-z][a-z ]*/iy;
const CONTROL_CHARACTER = /#[A-Z\\nrt]{2,7}#/y;
const END_OF_SPLIT = /\)(?=@#|; ?[a-z])/iy;
const END_OF_BRACKETS = /\]#/y;
const MODIFIER = /#[@["<]/y;
// A format or a regular expression can itself hold the marks that close it, so what follows them decides.
const FORMAT = /.*?(?="#(?:\)|#[@["<{]|$))/sy;
const REGEX = /.*?(?=>#(?:\)|#[@["<{]|$))/sy;
const SORTING = /^(?:Sort|Min|Max)/;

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
    while (!this.accept(')')) steps.push(...this.modifier());
    name.ignoresLength = steps.every(({ kind }) => kind === 'format' || kind === 'regex');
    this.depth--;
    return { name, steps };
  }

  private modifier(): Step[] {
    if (this.accept('#@')) return this.functions();
    if (this.accept('#[')) return [{ kind: 'indexOrDelimiter', argument: this.argument(END_OF_BRACKETS, ']#') }];
    if (this.accept('#"')) {
      const format = this.verbatim(FORMAT, '"#', 'a format');
      checkFormatLength(format);
      return [{ kind: 'format', format }];
    }
    if (this.accept('#<')) {
      const position = this.index + 1;
      return [{ kind: 'regex', regex: translate(this.verbatim(REGEX, '>#', 'a regular expression'), position) }];
    }
    if (this.isAt('#')) throw unknownModifier(this.peek(/#[^#)]*#?/y), this.index + 1);
    throw this.unexpected('")" or a modifier');
  }

  /** A text in which tokens and codes mean nothing. */
  private verbatim(form: RegExp, end: string, what: string): string {
    const text = this.peek(form);
    if (!text && this.isAt(end)) throw this.unexpected(what);
    if (!text) throw errorAt(this.index - 1, `No closing ${end}) for ${what} that starts`);
    this.accept(text + end);
    return text;
  }

  /** A name may hold parentheses, as long as they are balanced. */
  private name(position: number): FieldName {
    const start = this.index;
    for (let open = 0; !this.peek(MODIFIER) && !(open === 0 && this.isAt(')')); this.index++) {
      if (this.index === this.text.length) throw errorAt(position, 'No closing ")" for the token that starts');
      open += Number(this.isAt('(')) - Number(this.isAt(')'));
    }
    const written = this.text.slice(start, this.index).trim();
    if (written === '') throw this.unexpected('a name');
    const name: FieldName = {
      written,
      spellings: [...new Set([written, written.replace(ALL_SUFFIX, '') || written])],
      position,
    };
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
    const written = this.peek(FUNCTION_NAME);
    if (!written) throw this.unexpected('a function name');
    this.accept(written);
    // The vendor prints the names with spaces, such as Value Count.
    const name = written.replaceAll(' ', '');
    if (sameName(name, 'Split')) return this.split();

    const names = Object.keys(TOKEN_FUNCTIONS);
    const [found = '', apply] = Object.entries(TOKEN_FUNCTIONS).find(([known]) => sameName(known, name)) ?? [];
    if (!apply) throw errorAt(position, `Unknown function ${quote(written)}`, suggest(name, [...names, 'Split']));
    return { kind: 'function', apply, sorts: SORTING.test(found) };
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

export function unknownModifier(modifier: string, position: number): GatewayError {
  const known = ' The modifiers are #@function@#, #[index or delimiter]#, #"format"# and #<regular expression>#.';
  return errorAt(position, `Unknown modifier ${quote(modifier)}`, known);
}

function appendText(parts: Part[], text: string): void {
  const last = parts.at(-1);
  if (typeof last === 'string') parts[parts.length - 1] = last + text;
  else parts.push(text);
}
