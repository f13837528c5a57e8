import { sameName } from '../../common/ordering.js';
import { ErrorCode } from '../error-codes.js';
import type { LaserficheDeviations } from '../settings.js';
import { refuse, type Condition, type Operator, type Query } from './syntax.js';

const DEEPEST_NESTING = 200;

const WORD = /(?:[\p{L}\p{N}\p{M}#$%*?]|\[[^\]]+\])+/uy;
const NAME = /[a-z]+/iy;
const BRACKETED_NAME = /\[(?:\\[[\]"]|[^[\]"])*\]/y;
const BARE_NAME = /[^\s()[\]{}":,=<>~]+/y;
const NAMESPACE = /LF[a-z]*(?=\s*:)/iy;
const POSITION = /\(\s*(?:all|\d+)\s*\)/iy;
const NOT_NEAR = /-\s*\^/y;
/** Search hints are comments too, as they change no result. */
const SPACE = /(?:\s|\/\*[^]*?\*\/)*/y;
const OPERATOR = /~=|<>|<=|>=|=|<|>/y;
const BARE_VALUE = /[\w.-]+/y;
const END_OF_VALUE = /\s*[,}]/y;

// A backslash escapes a quote and nothing else, so a value that ends in one swallows its closing quote.
const QUOTED = /"(?:\\"|\\(?!")|[^"\\])*"/y;
const QUOTED_WITHOUT_ESCAPES = /"[^"]*"/y;
// A path may end in a backslash, as the root's does.
const QUOTED_PATH = /"(?:\\"(?!\s*[,}])|[^"])*"/y;

export function parse(command: string, deviations: LaserficheDeviations): Query {
  return new Parser(command, deviations).command();
}

/** Recursive descent. From the tightest binding to the loosest: `()`, `^`, `-`, `&`, `|`. */
class Parser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly deviations: LaserficheDeviations,
  ) {}

  command(): Query {
    const query = this.alternatives();
    this.skipSpace();
    return this.position === this.text.length ? query : this.expected('an operator');
  }

  private alternatives(): Query {
    return this.chain('or', '|', () => this.chain('and', '&', () => this.difference()));
  }

  private difference(): Query {
    const query = this.chain('except', '-', () => this.words());
    return query.kind === 'except' && this.deviations.refusesNot ? refuse('"-" is not an operator here') : query;
  }

  private chain(kind: 'and' | 'or' | 'except', symbol: string, operand: () => Query): Query {
    const first = operand();
    const operands = [first];
    while (this.accept(symbol)) operands.push(operand());
    return operands.length === 1 ? first : { kind, operands };
  }

  private proximity(): Query {
    let left = this.primary();
    for (let isFar; (isFar = this.match(NOT_NEAR) !== undefined) || this.accept('^');) {
      const distance = Number(this.match(/\d+/y) ?? this.expected('a distance'));
      const right = this.primary();
      const near: Query = { kind: 'near', left, distance, right };
      left = isFar ? { kind: 'except', operands: [{ kind: 'and', operands: [left, right] }, near] } : near;
    }
    return left;
  }

  /** Words side by side must all occur. */
  private words(): Query {
    const operands = [this.proximity()];
    while (this.isAt('"') || this.isAt('(') || this.isAhead(WORD)) operands.push(this.proximity());
    return operands.length === 1 && operands[0] ? operands[0] : { kind: 'and', operands };
  }

  private primary(): Query {
    if (this.accept('(')) {
      if (++this.depth > DEEPEST_NESTING) refuse('it is nested too deeply');
      const query = this.alternatives();
      this.depth--;
      return this.closedBy(')', query);
    }
    if (this.accept('{')) {
      return this.closedBy('}', this.isAhead(NAMESPACE) ? this.keywordClause() : this.templateClause());
    }
    const text = this.isAt('"') ? this.quoted(QUOTED) : this.match(WORD);
    return { kind: 'phrase', text: text ?? this.expected('a clause, a word or a phrase') };
  }

  private keywordClause(): Query {
    const namespace = this.closedBy(':', this.name());
    const conditions: [Condition, ...Condition[]] = [this.condition(this.name())];
    while (this.accept(',')) conditions.push(this.condition(this.name()));
    return { kind: 'keyword', namespace, conditions };
  }

  private templateClause(): Query {
    const template = this.definedName();
    if (!this.accept(':')) return { kind: 'template', template, conditions: [] };
    let field = this.definedName();
    const conditions = [this.fieldCondition(field)];
    while (this.accept(',')) {
      if (!this.isAhead(OPERATOR)) field = this.definedName();
      conditions.push(this.fieldCondition(field));
    }
    return { kind: 'template', template, conditions };
  }

  private fieldCondition(field: string): Condition {
    const position = this.match(POSITION)?.slice(1, -1).trim().toLowerCase();
    const condition = this.condition(field);
    // Quotes around a number are optional.
    const quoted = condition.quoted || /^-?\d+(\.\d+)?$/.test(condition.value);
    return {
      ...condition,
      quoted,
      position: position === undefined || position === 'all' ? position : Number(position),
    };
  }

  private condition(name: string): Condition {
    const operator = (this.match(OPERATOR) ?? this.expected('a comparison')) as Operator;
    if (!this.isAt('"')) {
      return { name, operator, quoted: false, value: this.match(BARE_VALUE) ?? this.expected('a value') };
    }
    const value = this.quoted(sameName(name, 'LookIn') ? QUOTED_PATH : QUOTED);
    END_OF_VALUE.lastIndex = this.position;
    if (!END_OF_VALUE.test(this.text)) this.expected('"," or "}" after the quote', ErrorCode.searchQuote);
    if (this.deviations.refusesOtherIsoDates && /^\d{4}-\d\d-\d\d/.test(value) && !/^(created|modified)$/i.test(name)) {
      refuse(`"${value}" is not a date`);
    }
    return { name, operator, quoted: true, value };
  }

  private quoted(pattern: RegExp): string {
    const text = this.match(this.deviations.noQuoteEscaping ? QUOTED_WITHOUT_ESCAPES : pattern);
    return text?.slice(1, -1).replaceAll('\\"', '"') ?? this.expected('a closing quote', ErrorCode.searchQuote);
  }

  private name(): string {
    return this.match(NAME) ?? this.expected('a name');
  }

  private definedName(): string {
    if (!this.isAt('[')) return this.match(BARE_NAME) ?? this.expected('a name');
    const text = this.match(BRACKETED_NAME) ?? this.expected('a name in brackets');
    return text
      .slice(1, -1)
      .replace(/^ +$/, '')
      .replace(/\\([[\]"])/g, '$1');
  }

  private closedBy<T>(symbol: string, result: T): T {
    return this.accept(symbol) ? result : this.expected(`"${symbol}"`);
  }

  private accept(symbol: string): boolean {
    const found = this.isAt(symbol);
    if (found) this.position++;
    return found;
  }

  private isAt(symbol: string): boolean {
    this.skipSpace();
    return this.text[this.position] === symbol;
  }

  private isAhead(pattern: RegExp): boolean {
    this.skipSpace();
    pattern.lastIndex = this.position;
    return pattern.test(this.text);
  }

  private match(pattern: RegExp): string | undefined {
    this.skipSpace();
    pattern.lastIndex = this.position;
    const text = pattern.exec(this.text)?.[0];
    this.position += text?.length ?? 0;
    return text;
  }

  private skipSpace(): void {
    SPACE.lastIndex = this.position;
    this.position += SPACE.exec(this.text)?.[0].length ?? 0;
  }

  private expected(what: string, errorCode?: number): never {
    return refuse(`expected ${what} at position ${this.position + 1}`, errorCode);
  }
}
