import { quote, type GatewayError } from '../../model/errors.js';
import { suggest } from '../../model/names.js';
import { checkNesting, checkSourceLength } from '../limits.js';
import { decimal, parseNumber } from '../numbers.js';
import { errorAt } from '../position.js';
import type { FieldName } from '../scope.js';
import { FUNCTIONS, INFIX_LEVELS, NEGATE, PERCENT } from './functions/index.js';
import type { FormulaFunction } from './functions/signature.js';
import { lex, type Lexeme } from './lexer.js';
import type { Scalar } from './operands.js';

/** A function or an operator at its place in the formula. */
export interface Callee {
  name: string;
  definition: FormulaFunction;
  position: number;
}

export type Node =
  | { kind: 'literal'; value: Scalar; position: number }
  | { kind: 'field'; name: FieldName; isOptional: boolean }
  | { kind: 'computedField'; name: Node; position: number }
  | { kind: 'array'; items: Node[] }
  | { kind: 'call'; callee: Callee; args: Node[] }
  // Flat, so that a long sum does not make a deep tree.
  | { kind: 'chain'; first: Node; links: Link[] };

interface Link {
  callee: Callee;
  operand: Node;
}

export interface Syntax {
  root: Node;
  /** The fields that are named literally. */
  inputs: Extract<Node, { kind: 'field' }>[];
  readsAnyField: boolean;
  /** It asks whether something is blank, so it has an answer even while every input is. */
  testsBlanks: boolean;
}

export function parse(text: string): Syntax {
  checkSourceLength('formula', text);
  return new Parser(lex(text), { kind: 'end', text: '', position: text.length + 1 }).formula();
}

class Parser {
  private readonly inputs: Syntax['inputs'] = [];
  private readsAnyField = false;
  private testsBlanks = false;
  private index = 0;
  private depth = 0;

  constructor(
    private readonly lexemes: readonly Lexeme[],
    private readonly end: Lexeme,
  ) {}

  formula(): Syntax {
    this.accept('=');
    const root = this.expression();
    if (this.next !== this.end) throw this.unexpected('an operator or the end of the formula');
    return { root, inputs: this.inputs, readsAnyField: this.readsAnyField, testsBlanks: this.testsBlanks };
  }

  private expression(level = 0): Node {
    const operators = INFIX_LEVELS[level];
    if (!operators) return this.percentage();
    const first = this.expression(level + 1);
    const links: Link[] = [];
    for (let definition; (definition = operators.get(this.next.text));) {
      links.push({ callee: operator(this.take(), definition), operand: this.expression(level + 1) });
    }
    return chain(first, links);
  }

  private percentage(): Node {
    const first = this.signed();
    const links: Link[] = [];
    while (this.next.text === '%') {
      const hundred: Node = { kind: 'literal', value: decimal(100), position: this.next.position };
      links.push({ callee: operator(this.take(), PERCENT), operand: hundred });
    }
    return chain(first, links);
  }

  private signed(): Node {
    if (this.accept('+')) return this.nested(() => this.signed());
    if (this.next.text !== '-') return this.primary();
    return { kind: 'call', callee: operator(this.take(), NEGATE), args: [this.nested(() => this.signed())] };
  }

  private primary(): Node {
    const { kind, position } = this.next;
    if (kind === 'number') return numberLiteral(this.take());
    if (kind === 'string') return { kind: 'literal', value: unquote(this.take().text), position };
    if (kind === 'word') return this.word(this.take());
    if (this.accept('[')) return { kind: 'array', items: this.list(']') };
    if (this.accept('{')) return { kind: 'array', items: this.list('}') };
    if (!this.accept('(')) throw this.unexpected('a value');
    const inner = this.nested(() => this.expression());
    if (!this.accept(')')) throw this.unexpected('")"');
    return inner;
  }

  private word(word: Lexeme): Node {
    const { text, position } = word;
    if (this.accept('(')) return text === 'FIELD' ? this.fieldCall(word) : this.call(word);
    if (/^(?:true|false)$/i.test(text)) return { kind: 'literal', value: text.toLowerCase() === 'true', position };
    return this.field({ written: text, spellings: variableSpellings(text), position });
  }

  private call({ text: name, position }: Lexeme): Node {
    const definition = FUNCTIONS.get(name);
    if (!definition) {
      throw errorAt(position, `Unknown function ${quote(name)}`, suggest(name, [...FUNCTIONS.keys(), 'FIELD']));
    }
    const firstPosition = this.next.position;
    const args = this.list(')');
    if (!definition.arity.allows(args.length)) {
      throw errorAt(position, `${name} takes ${definition.arity.description}, but got ${args.length}`);
    }
    // The vendor's ABS(a) is blank. Anywhere else, a word that names no field is a mistake worth reporting.
    const [first] = args;
    if (name === 'ABS' && first?.kind === 'field' && first.name.position === firstPosition) first.isOptional = true;
    this.testsBlanks ||= name === 'ISBLANK';
    if (definition.skipsBlanks) args.forEach(ignoreLength);
    return { kind: 'call', callee: { name, definition, position }, args };
  }

  private fieldCall({ position }: Lexeme): Node {
    const items = this.list(')').map((name): Node => {
      if (name.kind === 'literal' && typeof name.value === 'string') {
        return this.field({ written: name.value, spellings: [name.value], position: name.position });
      }
      this.readsAnyField = true;
      return { kind: 'computedField', name, position };
    });
    const [first, second] = items;
    if (!first) throw errorAt(position, 'FIELD takes at least 1 argument, but got 0');
    return second ? { kind: 'array', items } : first;
  }

  private field(name: FieldName): Node {
    const node = { kind: 'field', name, isOptional: false } as const;
    this.inputs.push(node);
    return node;
  }

  private list(closer: string): Node[] {
    if (this.accept(closer)) return [];
    const isArgumentList = closer === ')';
    const items: Node[] = [];
    do {
      const { text, position } = this.next;
      const isOmitted = isArgumentList && [',', ';', ')'].includes(text);
      items.push(isOmitted ? { kind: 'literal', value: null, position } : this.nested(() => this.expression()));
    } while (this.accept(',') || this.accept(';') || (!isArgumentList && this.accept('|')));
    if (!this.accept(closer)) throw this.unexpected(`"," or "${closer}"`);
    return items;
  }

  private nested(read: () => Node): Node {
    checkNesting(++this.depth, this.next.position);
    const node = read();
    this.depth--;
    return node;
  }

  private get next(): Lexeme {
    return this.lexemes[this.index] ?? this.end;
  }

  private take(): Lexeme {
    return this.lexemes[this.index++] ?? this.end;
  }

  private accept(symbol: string): boolean {
    if (this.next.text !== symbol) return false;
    this.index++;
    return true;
  }

  private unexpected(expected: string): GatewayError {
    const found = this.next === this.end ? 'the end of the formula' : quote(this.next.text);
    return errorAt(this.next.position, `Expected ${expected}, but found ${found}`);
  }
}

function operator({ text, position }: Lexeme, definition: FormulaFunction): Callee {
  return { name: `"${text}"`, definition, position };
}

function chain(first: Node, links: Link[]): Node {
  return links.length > 0 ? { kind: 'chain', first, links } : first;
}

function ignoreLength(node: Node): void {
  if (node.kind === 'field') node.name.ignoresLength = true;
  if (node.kind === 'array') node.items.forEach(ignoreLength);
}

function numberLiteral({ text, position }: Lexeme): Node {
  const value = parseNumber(text);
  if (!value) throw errorAt(position, `The number ${quote(text)} is too large`);
  return { kind: 'literal', value, position };
}

function unquote(text: string): string {
  return text.slice(1, -1).replaceAll('""', '"');
}

/** A bare word cannot hold a space, and may name its table first: `Lines.Unit_Price` can be the field "Unit Price". */
function variableSpellings(word: string): string[] {
  const column = word.slice(word.indexOf('.') + 1);
  return [...new Set([word, column].flatMap((name) => [name, name.replaceAll('_', ' ')]))];
}
