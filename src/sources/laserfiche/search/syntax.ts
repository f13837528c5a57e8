import { badInput, quote } from '../../../model/errors.js';
import { ROOT } from '../ids.js';
import type { Clause } from './command.js';

const LONGEST = 50_000;
const DEEPEST = 50;
const CURLY_QUOTES = '“”„';
/** With the search hint that may follow it. */
const OPERATOR = /(?:-\s*)?\^\s*\d+|[&|-](?:\s*\/\*\+\s*\w+\s*\*\/)?/y;
const COMPARISON = /~=|<>|<=|>=|[=<>]/y;
const WORD = /(?:[\p{L}\p{M}\p{N}#$%*?_]|\[[\p{L}\p{N}!-]+\])+/uy;
const KEY = /[A-Za-z]\w*/y;
const NAMESPACE = /LF[A-Za-z]*\s*:/iy;
const BARE_NAME = /[\p{L}\p{M}\p{N}#$%_.'-]+/uy;
const POSITION = /\(\s*(?:all|\d+)\s*\)/iy;
const NUMBER = /-?\d+(?:\.\d+)?/y;
const NUMBER_OR_FLAG = /-?\d+(?:\.\d+)?|[YN]\b/iy;
const PATH_WITH_LAST_BACKSLASH = /"[^"“”„]*\\"(?=\s*[,}])/y;
const BARE_VALUE = /-?[A-Za-z0-9.]+/y;
/** The keys that take a letter code without quotes. */
const BARE_KEYS = /^(type|subfolders|img|ocr|associatedpages|distance|version|hold|\w*(id|size|count|record))$/i;

/**
 * Checks search syntax that a caller wrote, and returns it in parentheses of its own, with typographic quotes made
 * straight. As every quote, bracket and parenthesis in it is closed, it cannot change the meaning of what is around it.
 */
export function checkedSyntax(syntax: string): Clause {
  if (syntax.length > LONGEST) throw badInput(`laserfiche.syntax is longer than ${LONGEST} characters.`);
  return `(${new SyntaxChecker(syntax).check()})`;
}

export function withoutLastBackslashes(path: string): string {
  let end = path.length;
  while (path[end - 1] === '\\') end--;
  return path.slice(0, end);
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
    for (let isText = this.term(depth); this.match(OPERATOR) || (isText && this.isAtText());) isText = this.term(depth);
  }

  /** Words and phrases may stand side by side, and then all have to occur. */
  private isAtText(): boolean {
    const next = this.peek();
    WORD.lastIndex = this.at;
    return next !== '' && (`("${CURLY_QUOTES}`.includes(next) || WORD.test(this.text));
  }

  /** False when the term is a clause in braces. */
  private term(depth: number): boolean {
    const isClause = this.peek() === '{';
    if (this.skip('(')) {
      this.expression(depth + 1);
      if (!this.skip(')')) this.fail('an operator or ")"', 'Join terms with &, | or -, and close each "(".');
    } else if (this.skip('{')) {
      if (this.match(NAMESPACE)) this.keyTests();
      else this.fieldTests();
      if (!this.skip('}')) this.fail('"," or "}"', 'Close each "{", and write a quote inside a value as \\".');
    } else if (!this.quoted() && !this.match(WORD)) {
      const hint = this.peek() === '-' ? 'NOT needs a left side, as in {LF:Name="*", Type=DFS} - …' : '';
      this.fail('a word, a "phrase", a {clause} or "("', hint);
    }
    return !isClause;
  }

  /** `[Template]`, or `[Template]:[Field]="a", <="b", [Other](all)>1`. A name without spaces needs no brackets. */
  private fieldTests(): void {
    const start = this.at;
    if (!this.name() || /[=<>~]/.test(this.peek())) {
      this.at = start;
      this.fail('LF:, LFRM:, LFVER:, LFGEO: or a [template name]');
    }
    if (!this.skip(':')) return;
    if (!this.name()) this.fail('a [field name]');
    for (; ; this.name()) {
      this.match(POSITION);
      this.comparison(() => this.match(NUMBER));
      if (!this.skip(',')) return;
    }
  }

  /** What follows `LF:` in `LF:Key="a", Other=B`. */
  private keyTests(): void {
    do {
      const key = this.match(KEY) ?? this.fail('the name of a search, such as Name');
      const bare = BARE_KEYS.test(key) ? BARE_VALUE : NUMBER_OR_FLAG;
      this.comparison(() => this.match(bare) ?? (/^lookin$/i.test(key) ? this.pathWithLastBackslash() : undefined));
    } while (this.skip(','));
  }

  private comparison(otherValue: () => string | undefined): void {
    if (!this.match(COMPARISON)) this.fail('one of = ~= <> < <= > >=');
    if (!otherValue() && !this.quoted()) this.fail('a value', 'Put it in double quotes.');
  }

  /** A server may take that backslash as an escape, so it is left out, and the root goes by its id. */
  private pathWithLastBackslash(): string | undefined {
    const value = this.match(PATH_WITH_LAST_BACKSLASH);
    if (!value) return undefined;
    const path = withoutLastBackslashes(value.slice(1, -1));
    this.characters.fill('', this.at - value.length, this.at)[this.at - 1] = path ? `"${path}"` : String(ROOT);
    return value;
  }

  private name(): boolean {
    if (this.peek() !== '[') return this.match(BARE_NAME) !== undefined;
    const start = this.at++;
    for (; this.text[this.at] !== ']'; this.at++) {
      const character = this.text[this.at];
      if (character === undefined) this.failAt(start, 'this "[" is never closed');
      if (character === '\\' && /[[\]"]/.test(this.text.charAt(this.at + 1))) this.at++;
      else if (`["\\${CURLY_QUOTES}`.includes(character)) this.fail('"]"', 'In a name, write \\[, \\] and \\".');
    }
    this.at++;
    return true;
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

  /** The next character that is in no space or comment; empty at the end. */
  private peek(): string {
    // Both go as plain spaces: the server may not know a no-break space, or may heed a quote in a comment.
    for (let end; (end = this.endOfBlank()) > this.at; this.at = end) this.characters.fill(' ', this.at, end);
    return this.text.charAt(this.at);
  }

  private endOfBlank(): number {
    if (!this.text.startsWith('/*', this.at)) return this.at + Number(/\s/.test(this.text.charAt(this.at)));
    const end = this.text.indexOf('*/', this.at + 2);
    return end < 0 ? this.failAt(this.at, 'this comment is never closed') : end + 2;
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
