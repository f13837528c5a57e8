import { chunk } from '../../model/collections.js';
import type { Condition } from '../../model/condition.js';
import { mergeWants, type Entry, type Wants } from '../../model/entry.js';
import type { SortKey } from '../../model/filter.js';
import { giveWay } from '../../model/give-way.js';
import { allResolved, andThen, type MaybePromise } from '../../model/maybe-promise.js';
import type { Glance, RowReader } from '../../model/stream.js';
import { isReference } from '../../model/values.js';
import { firstValue } from '../cells.js';
import type { Lookups } from '../lookups.js';
import type { Mark, Ordering, Row, RowKey } from '../order.js';
import type { LeveledKey, StreamPlan, Work } from '../plan.js';
import { wantsToEvaluate, type Evaluator } from '../recheck.js';
import type { Band, Bookmark, Hint, Hints, Position } from './position.js';
import { reversed } from './reversed.js';
import { RowWindow } from './row-window.js';
import type { ScanAllowance } from './scan-allowance.js';

/** A list this short is read whole and sorted here, so that every source orders it exactly alike. */
export const SHORT_LIST = 100;
const RECHECKED_AT_ONCE = 50;
const NO_KEY: RowKey = [];

export interface StreamRequest {
  lookups: Lookups;
  /** In the direction of reading. */
  ordering: Ordering;
  allowance: ScanAllowance;
  position: Position;
  /** The rows to pass over, and the rows wanted after them. */
  skip: number;
  count: number;
  wants: Wants;
  wantsTotal: boolean;
  /** Tells rows that have come since the cursor was made, and belong on an earlier page. */
  isLate?: (row: Row) => boolean;
  /** Names this page for hints. Absent when a cursor brings its own. */
  hintKey?: () => string;
}

/** Rows that follow one another in the list, and tie on every key before `level`. */
export interface Section {
  condition: Condition<unknown>;
  level: number;
  /** The cursor's row, if it is in this section. */
  mark?: Bookmark;
  trail: readonly Step[];
  /** Some of its rows, where an earlier call has shown that there are many. */
  sample?: readonly Row[];
}

/** How the rows were narrowed down by one key. */
export interface Step {
  level: number;
  band?: Band;
  hintForNextPage(): Hint;
  /** `isInOrder` when the page came in the gateway's order, so that wider bands would give the same one. */
  hintForSamePage(isInOrder: boolean): Hint;
}

/** Rows in the order of reading, and how they were found. */
export interface Stretch {
  rows: Row[];
  trail: readonly Step[];
  /** The length of the list in which their offsets count. */
  total?: number;
  isSourceOrder?: boolean;
  /** The rows have been rechecked, and rows beyond those that are wanted have been left out. */
  isFinal?: boolean;
}

export type Stretches = AsyncGenerator<Stretch, void>;

interface OpenList {
  condition: Condition<unknown>;
  reader: RowReader;
  window: RowWindow;
}

interface Opening {
  order?: readonly SortKey[];
  lastTotal?: number;
  isReversed?: boolean;
  /** In place of what the page and its order need, for rows that are only counted. */
  wants?: Wants;
}

/** One request's reading of one stream. It has one list open at a time, so it never waits for a slot that it holds. */
export class Reading {
  readonly ordering: Ordering;
  readonly allowance: ScanAllowance;
  hints: Hints;
  skip: number;
  /** How many rows to look for next. */
  demand: number;
  /** How many rows the source has sent. */
  received = 0;
  /** What has come out about the whole list on the way: that it is long, how many rows it has, how many match. */
  readonly known: { isLong?: boolean; rows?: Row[]; matches?: number } = {};

  private readonly wants: Wants;
  private current?: OpenList;

  constructor(
    readonly plan: StreamPlan,
    readonly work: Work,
    readonly request: StreamRequest,
    private readonly evaluator: Evaluator,
  ) {
    ({ ordering: this.ordering, allowance: this.allowance, skip: this.skip } = request);
    this.hints = request.position.hints ?? [];
    this.demand = request.skip + request.count;
    const sorted = plan.sortKeys.flatMap((key) => key?.subject ?? []);
    // The keys go first, as a glance that is cut may bring only the first few fields.
    this.wants = mergeWants([wantsToEvaluate(work.recheck, sorted), request.wants]);
  }

  /** The window on the whole list, if that is the one that is open. */
  get wholeList(): RowWindow | undefined {
    return this.current?.condition === this.work.send ? this.current.window : undefined;
  }

  /** Whether the cursor's own row is to be read again, as it is from the far side. */
  get includesMark(): boolean {
    return this.request.position.side === (this.ordering.isBackward ? 'after' : 'before');
  }

  keysOf({ level }: Section): LeveledKey[] {
    return this.work.keys.filter((key) => key.level >= level);
  }

  follows(row: Row, mark: Mark | undefined): boolean {
    return !mark || this.ordering.compare(row, mark) >= (this.includesMark ? 0 : Number.MIN_VALUE);
  }

  sortedAfter(rows: readonly Row[], mark: Mark | undefined): Row[] {
    return rows.filter((row) => this.follows(row, mark)).sort(this.ordering.compare);
  }

  async matching(rows: Row[]): Promise<Row[]> {
    const { recheck } = this.work;
    if (recheck === true) return rows;
    const verdicts: boolean[] = [];
    for (const some of chunk(rows, RECHECKED_AT_ONCE)) {
      await giveWay();
      verdicts.push(...(await Promise.all(some.map(({ entry }) => this.evaluator.matches(recheck, entry)))));
    }
    return rows.filter((_, index) => verdicts[index]);
  }

  async open(condition: Condition<unknown>, opening: Opening): Promise<RowWindow> {
    await this.close();
    this.current = this.listOf(condition, opening);
    return this.current.window;
  }

  /** Only for a stream that `readsSideBySide`. */
  async readBeside<T>(condition: Condition<unknown>, read: (window: RowWindow) => Promise<T>): Promise<T> {
    const { reader, window } = this.listOf(condition, {});
    return read(window).finally(() => reader.close());
  }

  /** The rows of a glance that is cut have only their key at `level`, as another could cost a call for each row. */
  async glance(look: (wants: Wants) => Promise<Glance>, level: number): Promise<{ rows: Row[]; isWhole: boolean }> {
    await this.close();
    const { entries, isWhole } = await look(this.wants);
    const keys = await allResolved(entries.map((entry) => this.keyOf(entry, isWhole ? undefined : level)));
    this.received += entries.length;
    return {
      rows: entries.map((entry, offset) => ({ entry, id: entry.id, key: keys[offset] ?? [], offset })),
      isWhole,
    };
  }

  async close(): Promise<void> {
    const { current } = this;
    this.current = undefined;
    await current?.reader.close();
  }

  private listOf(condition: Condition<unknown>, { order = [], lastTotal, isReversed, wants }: Opening): OpenList {
    const forward = this.plan.stream.prepare(condition, order).open(wants ?? this.wants, lastTotal);
    const reader = isReversed ? reversed(forward, this.allowance, lastTotal) : forward;
    const window = new RowWindow(this.plan.source.id, reader, (entry) => {
      this.received++;
      return wants ? NO_KEY : this.keyOf(entry);
    });
    return { condition, reader, window };
  }

  private readonly keyOf = (entry: Entry, onlyLevel?: number): MaybePromise<RowKey> => {
    const { sortKeys } = this.plan;
    if (sortKeys.length === 0) return NO_KEY;
    const cells = sortKeys.map((key, level) =>
      key && (onlyLevel ?? level) === level ? firstValue(this.request.lookups, entry, key.subject) : null,
    );
    return andThen(allResolved(cells), (values) => values.map((value) => (isReference(value) ? value.name : value)));
  };
}
