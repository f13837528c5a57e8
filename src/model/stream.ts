import type { Condition } from './condition.js';
import type { Entry, Wants } from './entry.js';
import type { GatewayError } from './errors.js';
import type { OrderOperator, SortKey, Subject, Test } from './filter.js';
import type { FieldDefinition } from './template.js';

/** One list that a source can filter and page by itself. `Clause` is a test in the source's own language. */
export interface Stream<Clause = unknown> {
  /** Tells the streams of one source apart, in cursors and in `explain`. */
  readonly name: string;
  /** Whether the source's negation of a clause is its plain complement. */
  readonly negates: boolean;
  /** Whether calls are rationed, so that the gateway should read few rows by itself. */
  readonly hasCallBudget?: boolean;
  /** Whether an open list holds nothing that another would wait for, such as a search slot. */
  readonly readsSideBySide?: boolean;
  /** The fields that its rows can have. `expected` names make a stale list be read again. */
  fields(expected: readonly string[]): Promise<readonly FieldDefinition[]>;
  translate(test: Test): Promise<Translation<Clause>>;
  /**
   * Throws UNSUPPORTED when the rows lack a value that the order needs. With `isLeadFilled`, the list will have only
   * rows that have a value for the first key.
   */
  sorting(order: readonly SortKey[], isLeadFilled?: boolean): Sorting;
  /** Whether all its rows are alike in this, so that an order passes on to its next key. */
  isConstant?(subject: Subject): boolean;
  /** Without it, a list that the source cannot sort is read whole for each page. */
  readonly ranges?: RangeSearch<Clause>;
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
  /** For `inFolder`: the test itself, where the source has learnt enough to tell it from a row alone. */
  passes?: (entry: Entry) => boolean;
}

export function exactly<Clause>(condition: Condition<Clause>): Bounds<Clause> {
  return { superset: condition, subset: condition };
}

/** `true` sends nothing, and leaves the whole test to the gateway. */
export function atMost<Clause>(superset: Condition<Clause>): Bounds<Clause> {
  return { superset, subset: false };
}

/**
 * How far a source sorts a list. It may use any collation for text, but the same one each time. Whatever it says, two
 * reads of a list that has not changed have to agree; the gateway refuses a list in which it meets a row twice.
 */
export type Sorting =
  /** By every key, blanks last, then by id. A page is read at its offset. */
  | 'total'
  /** By the first key, with ties in any order and blanks at either end. The gateway reads each run of ties whole. */
  | 'firstKey'
  /** No order was asked for, and the source has a steady one of its own. */
  | 'natural'
  /** The gateway sorts: by `ranges` if it can, and else by reading every row. */
  | 'none';

/** A value at which a list can be cut in two. */
export type Bound = string | number;

/** What it takes to sort by searching: a cheap look at any condition, and clauses that cut a list by value. */
export interface RangeSearch<Clause> {
  /** The most rows that a glance brings whole. */
  readonly glanceRows: number;
  /** Ids have to be numbers. `highIdsFirst` is a wish: a glance that is cut may bring any of the rows. */
  glance(condition: Condition<Clause>, wants: Wants, highIdsFirst: boolean): Promise<Glance>;
  /** Undefined when the source cannot tell exactly which rows have a value. */
  cutsOf(subject: Subject): Promise<Cuts<Clause> | undefined>;
  byId(): Promise<Comparisons<Clause> | undefined>;
  /** Kept for this credential alone. */
  readonly hints: { get(key: string): string | undefined; set(key: string, hints: string): void };
}

export interface Glance {
  entries: Entry[];
  isWhole: boolean;
}

export interface Cuts<Clause> {
  filled: Condition<Clause>;
  /** Absent where a row may have several values, or the source cannot compare them. */
  comparisons?: Comparisons<Clause>;
}

export interface Comparisons<Clause> {
  /** Whether the source is sure to order the values as the gateway does. If not, any steady order of its own will do. */
  isExact: boolean;
  /** Undefined for a bound that cannot be written. `gt` and `lte` have to be complements, as have `gte` and `lt`. */
  compare(operator: OrderOperator, bound: Bound): Condition<Clause> | undefined;
  /** The value itself if it can be written, and else bounds on either side of it. */
  near?(value: Bound): Bound[];
}

export interface PreparedQuery {
  /** What goes to the source, as `explain` shows it. */
  sent(): unknown;
  /** `lastTotal` is how many rows an earlier page of the same list found. */
  open(wants: Wants, lastTotal?: number): RowReader;
}

export interface RowReader {
  /** At least the row at `offset` if there is one; about `count` rows from it; and `earlier` before it, as far as that is free. */
  read(offset: number, count: number, earlier: number): Promise<Batch>;
  /** Throws SCAN_LIMIT or RATE_LIMITED if the calls for that many more rows are not to be had. */
  checkAffords?(rows: number): void;
  /** Never fails. */
  close(): Promise<void>;
}

export interface Batch {
  start: number;
  entries: Entry[];
  /** The length of the whole list. Always known in the batch that ends it. */
  total?: number;
}
