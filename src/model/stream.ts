import type { Condition } from './condition.js';
import type { Entry, Wants } from './entry.js';
import type { GatewayError } from './errors.js';
import type { SortKey, Test } from './filter.js';
import type { FieldDefinition } from './template.js';

/** One list that a source can filter and page by itself. `Clause` is a test in the source's own language. */
export interface Stream<Clause = unknown> {
  /** Tells the streams of one source apart, in cursors and in `explain`. */
  readonly name: string;
  /** Whether the source's negation of a clause is its plain complement. */
  readonly negates: boolean;
  /** The fields that its rows can have. `expected` names make a stale list be read again. */
  fields(expected: readonly string[]): Promise<readonly FieldDefinition[]>;
  translate(test: Test): Promise<Translation<Clause>>;
  /** Throws UNSUPPORTED when the rows lack a value that the order needs. */
  sorting(order: readonly SortKey[]): Sorting;
  prepare(condition: Condition<Clause>, order: readonly SortKey[]): PreparedQuery;
  /** For a test that a row does not answer: a query for the rows within `condition` that pass it. */
  probe?(test: Test, condition: Condition<Clause>): Promise<{ query: PreparedQuery; isExact: boolean }>;
}

/**
 * How closely a source can say a test. `superset` matches every row that passes it, `subset` only such rows.
 * The gateway sends the first for the test, the complement of the second for its negation,
 * and rechecks the rows unless the two are the same object.
 */
export type Translation<Clause> = Bounds<Clause> | { refusal: GatewayError };

export interface Bounds<Clause> {
  superset: Condition<Clause>;
  subset: Condition<Clause>;
}

export function exactly<Clause>(condition: Condition<Clause>): Bounds<Clause> {
  return { superset: condition, subset: condition };
}

/** `true` sends nothing, and leaves the whole test to the gateway. */
export function atMost<Clause>(superset: Condition<Clause>): Bounds<Clause> {
  return { superset, subset: false };
}

export type Sorting =
  /** By every key, then by id. */
  | 'total'
  /** By the first key, with ties in any order and blanks at either end. */
  | 'firstKey'
  /** No order was asked for, and the source has a steady one of its own. */
  | 'natural'
  | 'none';

export interface PreparedQuery {
  /** What goes to the source, as `explain` shows it. */
  sent(): unknown;
  /** `lastTotal` is how many rows an earlier page of the same list found. */
  open(wants: Wants, lastTotal?: number): RowReader;
}

export interface RowReader {
  /** At least the row at `offset` if there is one; about `count` rows from it; and, if it is free, `earlier` before it. */
  read(offset: number, count: number, earlier: number): Promise<Batch>;
  /** Never fails. */
  close(): Promise<void>;
}

export interface Batch {
  start: number;
  entries: Entry[];
  /** The length of the whole list. Always known in the batch that ends it. */
  total?: number;
}
