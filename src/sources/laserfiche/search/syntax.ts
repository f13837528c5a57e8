import { badInput, quote } from '../../../model/errors.js';
import type { Clause } from './command.js';

const LONGEST = 50_000;
const DEEPEST = 50;
const CURLY_QUOTES = '“”„';
const OPERATOR = /[&|-]|\^\s*\d+/y;
const COMPARISON = /~=|<>|<=|>=|[=<>]/y;
const WORD = /(?:[\p{L}\p{M}\p{N}#$%*?_]|\[[\p{L}\p{N}!-]+\])+/uy;
const KEY = /[A-Za-z]\w*/y;
const NAMESPACE = /LF[A-Za-z]*\s*:/iy;
const BARE_VALUE = /-?[A-Za-z0-9.]+/y;
/** The keys whose value may stand without quotes: letter codes and numbers. */
const BARE_KEYS = /^(type|subfolders|img|ocr|associatedpages|distance|version|hold|\w*(id|size|count|record))$/i;

/**
 * Checks search syntax that a caller wrote, and returns it in parentheses of its own, with typographic quotes made
 * straight. As every quote, bracket and parenthesis in it is closed, it cannot change the meaning of what is around it.
 */
export function checkedSyntax(syntax: string): Clause {
  if (syntax.length > LONGEST) throw badInput(`laserfiche.syntax is longer than ${LONGEST} characters.`);
  return `(${new SyntaxChecker(syntax).check()})`;
}

class SyntaxChecker {
  private readonly characters: string[];
  private at = 0;

  constructor(private readonly text: string) {
    this.characters = text.split('');
  }

  check(): string {
    this.expression(0);
    if (this.at < this.text.length) {
      const isStray = ')}'.includes(this.peek());
      this.fail('an operator or the end', isStray ? 'Nothing is open here: remove it.' : 'Join terms with &, | or -.');
    }
    return this.characters.join('').trim();
  }

  private expression(depth: number): void {
    if (depth > DEEPEST) this.fail(`at most ${DEEPEST} levels of parentheses`);
    do this.term(depth);
    while (this.match(OPERATOR));
  }

  private term(depth: number): void {
    if (this.skip('(')) {
      this.expression(depth + 1);
      if (!this.skip(')')) this.fail('an operator or ")"', 'Join terms with &, | or -, and close each "(".');
    } else if (this.skip('{')) {
      if (this.peek() === '[') this.fieldTests();
      else this.keyTests();
      if (!this.skip('}')) this.fail('"," or "}"', 'Close each "{", and write a quote inside a value as \\".');
    } else if (!this.quoted() && !this.match(WORD)) {
      const hint = this.peek() === '-' ? 'NOT needs a left side, as in {LF:Name="*", Type=DFS} - …' : '';
      this.fail('a word, a "phrase", a {clause} or "("', hint);
    }
  }

  /** `[Template]`, or `[Template]:[Field]="a", <="b", [Other]="c"`. */
  private fieldTests(): void {
    this.name();
    if (!this.skip(':')) return;
    if (this.peek() !== '[') this.fail('a [field name]');
    do {
      if (this.peek() === '[') this.name();
      this.comparison(false);
    } while (this.skip(','));
  }

  /** `LF:Key="a", Other=B`. */
  private keyTests(): void {
    if (!this.match(NAMESPACE)) this.fail('LF:, LFRM:, LFVER:, LFGEO: or a [template name]');
    do {
      const key = this.match(KEY) ?? this.fail('the name of a search, such as Name');
      this.comparison(BARE_KEYS.test(key));
    } while (this.skip(','));
  }

  private comparison(mayBeBare: boolean): void {
    if (!this.match(COMPARISON)) this.fail('one of = ~= <> < <= > >=');
    if (this.quoted() || (mayBeBare && this.match(BARE_VALUE))) return;
    this.fail('a value', 'Put it in double quotes.');
  }

  private name(): void {
    const start = this.at++;
    for (; this.text[this.at] !== ']'; this.at++) {
      const character = this.text[this.at];
      if (character === undefined) this.failAt(start, 'this "[" is never closed');
      if (character === '\\' && /[[\]"]/.test(this.text.charAt(this.at + 1))) this.at++;
      else if (`["\\${CURLY_QUOTES}`.includes(character)) this.fail('"]"', 'In a name, write \\[, \\] and \\".');
    }
    this.at++;
  }

  private quoted(): boolean {
    const opening = this.peek();
    if (opening === '' || !`"${CURLY_QUOTES}`.includes(opening)) return false;
    const closing = opening === '"' ? '"' : `"${CURLY_QUOTES}`;
    const start = this.at++;
    for (; !closing.includes(this.text[this.at] ?? '\0'); this.at++) {
      if (this.at >= this.text.length) {
        this.failAt(start, 'this quote is never closed', 'A value cannot end in a backslash, as \\" is a quote in it.');
      }
      if (this.text[this.at] === '\\' && closing.includes(this.text[this.at + 1] ?? '\0')) this.escapedQuote();
    }
    // Should a server end the value at a typographic quote, the rest must not be able to close our parentheses.
    if (/[“”„][^“”„)]*\)/.test(this.text.slice(start + 1, this.at))) {
      this.failAt(start, 'this value holds both a typographic quote and ")"', 'Write ? in place of the quote.');
    }
    this.characters[start] = this.characters[this.at++] = '"';
    return true;
  }

  private escapedQuote(): void {
    if (this.text[this.at - 1] === '\\') {
      this.failAt(this.at, 'servers may differ on whether \\\\" ends a value', 'Write ? in place of the backslash.');
    }
    this.characters[++this.at] = '"';
  }

  /** The next character that is no space; empty at the end. */
  private peek(): string {
    // Pasted text has no-break spaces, which the server may not know.
    for (; /\s/.test(this.text.charAt(this.at)); this.at++) this.characters[this.at] = ' ';
    return this.text.charAt(this.at);
  }

  private skip(character: string): boolean {
    const isNext = this.peek() === character;
    if (isNext) this.at++;
    return isNext;
  }

  private match(pattern: RegExp): string | undefined {
    this.peek();
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private fail(expected: string, hint?: string): never {
    const rest = this.text.slice(this.at, this.at + 20);
    this.failAt(this.at, `expected ${expected}, but found ${rest ? quote(rest) : 'the end'}`, hint);
  }

  private failAt(index: number, problem: string, hint = ''): never {
    const position = index + 1;
    throw badInput(`laserfiche.syntax, position ${position}: ${problem}. ${hint}`.trim(), { position });
  }
}
