import { allOf, anyOf, leaf, negate, type Condition } from '../model/condition.js';
import type { EntryKind } from '../model/entry.js';
import { badInput, GatewayError } from '../model/errors.js';
import {
  NativeTest,
  TESTED_PROPERTIES,
  type Operator,
  type PlainTest,
  type Property,
  type Range,
  type TextMatch,
  type TextSearch,
} from '../model/filter.js';

const OPERATORS = ['eq', 'gt', 'gte', 'lt', 'lte', 'contains', 'startsWith', 'endsWith', 'refersTo'] as const;

type Operands = Partial<Record<Operator, unknown>> & { in?: unknown[]; isBlank?: boolean };

/** A filter as the API takes it. Any further member is named after a kind of source, and holds that kind's own criteria. */
export interface FilterInput {
  and?: FilterInput[];
  or?: FilterInput[];
  not?: FilterInput;
  kinds?: EntryKind[];
  name?: TextMatch;
  template?: string;
  fields?: (Operands & { name: string })[];
  createdAt?: Range<string>;
  modifiedAt?: Range<string>;
  createdBy?: TextMatch;
  tag?: string;
  inFolder?: { id: string; recursive: boolean };
  extension?: TextMatch;
  pageCount?: Range<number>;
  fileSize?: Range<number>;
  text?: TextSearch;
}

export type Target = { property: Property; field?: undefined } | { property?: undefined; field: string };

/** A test as the caller put it. What its field is, and so its operand, depends on the source. */
export type AskedTest =
  | { kind: 'compare'; target: Target; operator: Operator; operand: unknown }
  | { kind: 'filled'; target: Target }
  | { kind: 'inFolder'; id: string; recursive: boolean }
  | PlainTest;

export interface Filter {
  condition: Condition<AskedTest>;
  /** Every test and field that was written, including those that the condition turned out not to need. */
  tests: AskedTest[];
  fieldNames: string[];
}

/** A typed catalog's filter, in which each column's tests stand under the name of its `field`. */
export interface Where {
  input: WhereInput;
  columns: readonly { name: string; field: string }[];
}

type WhereInput = { and?: WhereInput[]; or?: WhereInput[]; not?: WhereInput } & Record<string, unknown>;

export interface FilterLimits {
  maxFilterDepth: number;
  maxFilterTests: number;
}

/** With `where`, both have to hold. */
export function parseFilter(input: FilterInput | null | undefined, limits: FilterLimits, where?: Where): Filter {
  const parser = new FilterParser(limits);
  const condition = allOf([
    where ? parser.parseWhere(where, 'where', 1) : true,
    input ? parser.parse(input, 'filter', 1) : true,
  ]);
  return { condition, tests: parser.tests, fieldNames: [...parser.fieldNames] };
}

export function narrow(filter: Filter, test: AskedTest): Filter {
  return { ...filter, condition: allOf([leaf(test), filter.condition]), tests: [test, ...filter.tests] };
}

class FilterParser {
  readonly tests: AskedTest[] = [];
  readonly fieldNames = new Set<string>();
  private size = 0;

  constructor(private readonly limits: FilterLimits) {}

  parse(input: FilterInput, path: string, depth: number): Condition<AskedTest> {
    if (depth > this.limits.maxFilterDepth) throw this.tooLarge('levels', 'maxFilterDepth');
    const {
      and = [],
      or,
      not,
      kinds,
      template,
      fields = [],
      tag,
      inFolder,
      text,
      ...others
    } = withoutNulls(input, path);
    const nested = (key: string) => (inner: FilterInput, index: number) =>
      this.parse(inner, `${path}.${key}[${index}]`, depth + 1);
    const properties = Object.keys(TESTED_PROPERTIES) as (keyof typeof TESTED_PROPERTIES)[];

    const parts = and.map(nested('and'));
    if (or) parts.push(anyOf(or.map(nested('or'))));
    if (not) parts.push(negate(this.parse(not, `${path}.not`, depth + 1)));
    if (kinds) parts.push(anyOf([...new Set(kinds)].map((is) => this.test({ kind: 'entryKind', is }))));
    if (template !== undefined) parts.push(this.test({ kind: 'template', name: template }));
    for (const property of properties) {
      const operands = input[property];
      if (operands) parts.push(this.comparisons({ property }, operands, `${path}.${property}`));
    }
    for (const [index, { name, ...operands }] of fields.entries()) {
      this.fieldNames.add(name);
      parts.push(this.comparisons({ field: name }, operands, `${path}.fields[${index}]`));
    }
    if (tag !== undefined) parts.push(this.test({ kind: 'tag', name: tag }));
    if (inFolder) parts.push(this.test({ kind: 'inFolder', id: inFolder.id, recursive: inFolder.recursive }));
    if (text) parts.push(this.test({ kind: 'text', search: this.complete(text, `${path}.text`) }));
    for (const [name, criteria] of Object.entries<object | undefined>(others)) {
      if (!criteria || name in TESTED_PROPERTIES) continue;
      parts.push(this.test(new NativeTest(name, this.complete(criteria, `${path}.${name}`))));
    }
    // A member without a test of its own still counts, or a filter could be any size.
    if (parts.length === 0) this.count();
    return allOf(parts);
  }

  parseWhere({ input, columns }: Where, path: string, depth: number): Condition<AskedTest> {
    if (depth > this.limits.maxFilterDepth) throw this.tooLarge('levels', 'maxFilterDepth');
    const { and = [], or, not } = withoutNulls(input, path);
    const nested = (inner: WhereInput, at: string): Condition<AskedTest> =>
      this.parseWhere({ input: inner, columns }, `${path}.${at}`, depth + 1);

    const parts = and.map((inner, index) => nested(inner, `and[${index}]`));
    if (or) parts.push(anyOf(or.map((inner, index) => nested(inner, `or[${index}]`))));
    if (not) parts.push(negate(nested(not, 'not')));
    for (const { name, field } of columns) {
      const operands = input[field];
      if (operands) parts.push(this.comparisons({ field: name }, operands, `${path}.${field}`));
    }
    if (parts.length === 0) this.count();
    return allOf(parts);
  }

  private comparisons(target: Target, input: Operands, path: string): Condition<AskedTest> {
    const operands = withoutNulls(input, path);
    const compare = (operator: Operator, operand: unknown): Condition<AskedTest> =>
      this.test({ kind: 'compare', target, operator, operand });

    const parts = OPERATORS.filter((operator) => operands[operator] !== undefined).map((operator) =>
      compare(operator, operands[operator]),
    );
    if (operands.in) parts.push(anyOf(operands.in.map((operand) => compare('eq', operand))));
    if (operands.isBlank !== undefined) {
      const filled = this.test({ kind: 'filled', target });
      parts.push(operands.isBlank ? negate(filled) : filled);
    }
    if (parts.length === 0) throw noOperator(path);
    return allOf(parts);
  }

  /** A copy with only what was given, once it is known that no part of it is null or empty. */
  private complete<Input extends object>(input: Input, path: string): Input {
    const given = Object.entries(withoutNulls(input, path)).filter(([, value]) => value !== undefined);
    if (given.every(([key, value]) => key === 'words' && (value as unknown[]).length === 0)) throw noOperator(path);
    const members = given.map(([key, value]: [string, unknown]) => {
      if (Array.isArray(value)) this.count(value.length);
      const isNested = typeof value === 'object' && !Array.isArray(value);
      return [key, isNested ? this.complete(value as object, `${path}.${key}`) : value];
    });
    return Object.fromEntries(members) as Input;
  }

  private test(test: AskedTest): Condition<AskedTest> {
    this.count();
    this.tests.push(test);
    return leaf(test);
  }

  private count(tests = 1): void {
    this.size += tests;
    if (this.size > this.limits.maxFilterTests) throw this.tooLarge('tests', 'maxFilterTests');
  }

  private tooLarge(what: string, limit: keyof FilterLimits): GatewayError {
    return new GatewayError('TOO_LARGE', `The filter has more than ${this.limits[limit]} ${what} (limits.${limit}).`);
  }
}

function withoutNulls<Input extends object>(input: Input, path: string): Input {
  const key = Object.keys(input).find((name) => input[name as keyof Input] === null);
  if (key === undefined) return input;
  throw badInput(`${path}.${key} is null. Ignoring it would widen the result: leave it out, or use isBlank.`);
}

function noOperator(path: string): GatewayError {
  return badInput(`${path} has no operator, and would match everything. Was a variable not supplied?`);
}
