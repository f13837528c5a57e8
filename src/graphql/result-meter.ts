import {
  GraphQLError,
  locatedError,
  responsePathAsArray,
  type ExecutionResult,
  type GraphQLResolveInfo,
} from 'graphql';
import type { Limits } from '../config/schema.js';
import { GatewayError } from '../model/errors.js';
import { nextTurn } from '../model/give-way.js';
import { HeapShare, Overloaded } from '../model/heap-share.js';
import type { MaybePromise } from '../model/maybe-promise.js';

/** What a request resolves before other requests get a turn. */
const VALUES_PER_TURN = 20_000;
/** The rows that the lists of one request may be waiting for at a time. They fill memory before they can be counted. */
const ROWS_AT_A_TIME = 20_000;
/** What a value takes while it is being resolved, and a character until it is sent. */
const HEAP_PER_VALUE = 400;
const HEAP_PER_CHARACTER = 4;

type ResultLimit = 'maxResultValues' | 'maxResultBytes' | 'maxResultErrors';

/**
 * Counts one request's result as it grows, and spreads a large one over turns of the event loop.
 *
 * At the first overrun the answer is that one error. An executor cannot be stopped, and failing each of its pending
 * fields would take as long as resolving them. So from then on every field is given a promise that never settles, and
 * the whole execution is left to the garbage collector. Mutations run one after another, each once the result of the
 * last is complete, so this never stops a write halfway.
 */
export class ResultMeter {
  /** Set once the result is no longer wanted. */
  halted?: Promise<never>;
  /** The response keys of the mutations that have begun. */
  readonly mutations: string[] = [];
  /** An error that any field may have before its resolver is called, and so uncounted. It ends a result that grows. */
  unseenError?: GatewayError;

  private values = 0;
  private characters = 0;
  private errors = 0;
  private readonly reported: GraphQLError[] = [];
  private readonly heap = new HeapShare();
  private valuesThisTurn = 0;
  private lastTurn?: Promise<void>;
  private rowsAwaited = 0;
  private readonly waitingLists: { rows: number; begin: () => void }[] = [];
  private answer?: (result: ExecutionResult) => void;

  constructor(private readonly limits: Limits) {}

  async measure(execute: () => MaybePromise<ExecutionResult>): Promise<ExecutionResult> {
    try {
      return await new Promise((resolve, reject) => {
        this.answer = resolve;
        Promise.resolve(execute())
          .then((result) => {
            if (this.reported.length > 0) result.errors = [...(result.errors ?? []), ...this.reported];
            this.checkWhole(result);
            resolve(result);
          })
          .catch(reject);
      });
    } finally {
      this.halted ??= new Promise(() => undefined);
      this.answer = undefined;
      this.heap.giveBack();
    }
  }

  count(values: number, characters: number): void {
    if (this.halted) return;
    if ((this.values += values) > this.limits.maxResultValues) this.exceed('values', 'maxResultValues');
    else if ((this.characters += characters) > this.limits.maxResultBytes) this.exceed('bytes', 'maxResultBytes');
    else if (this.unseenError && this.values > this.limits.maxResultErrors) void this.halt(this.unseenError);
    else if (!this.heap.grow(values * HEAP_PER_VALUE + characters * HEAP_PER_CHARACTER)) {
      void this.halt(new Overloaded('memory for large results'));
    }
  }

  countError(error: unknown): void {
    // Nobody sees this stack, and an executor would spend most of its time on an error in writing it out.
    if (error instanceof GatewayError) error.stack = error.message;
    this.count(0, error instanceof GatewayError ? error.message.length : 0);
    if (++this.errors <= this.limits.maxResultErrors) return;
    this.exceed(
      'errors',
      'maxResultErrors',
      error instanceof GatewayError ? `One of them: ${error.message}` : undefined,
    );
  }

  /** It has no `locations`, as the field nodes of a compiled query have lost their source text. */
  report(error: GatewayError, { path }: GraphQLResolveInfo): void {
    this.countError(error);
    if (!this.halted) this.reported.push(locatedError(error, undefined, responsePathAsArray(path)));
  }

  /** Undefined if so many values may be resolved at once. Those that wait for one turn go on together, and so still batch. */
  turnFor(values: number): Promise<void> | undefined {
    if (this.valuesThisTurn > 0 && this.valuesThisTurn + values > VALUES_PER_TURN) {
      const turn = (this.lastTurn ?? Promise.resolve()).then(nextTurn).then(() => {
        if (this.lastTurn === turn) this.lastTurn = undefined;
        return this.halted;
      });
      this.lastTurn = turn;
      this.valuesThisTurn = 0;
    }
    this.valuesThisTurn += values;
    return this.lastTurn;
  }

  async withRoomFor<T>(wanted: number, read: () => MaybePromise<T>): Promise<T> {
    const rows = Math.min(wanted, ROWS_AT_A_TIME);
    if (this.rowsAwaited + rows <= ROWS_AT_A_TIME) this.rowsAwaited += rows;
    else await new Promise<void>((begin) => this.waitingLists.push({ rows, begin }));
    try {
      return await (this.halted ?? read());
    } finally {
      this.rowsAwaited -= rows;
      for (let next; (next = this.waitingLists[0]) && this.rowsAwaited + next.rows <= ROWS_AT_A_TIME;) {
        this.rowsAwaited += next.rows;
        this.waitingLists.shift()?.begin();
      }
    }
  }

  /** Makes `error` the whole answer. The promise is for the field that is being resolved. */
  halt(error: GatewayError): Promise<never> {
    if (this.halted) return this.halted;
    const run =
      this.mutations.length > 0 ? ` These mutations were run, and no others: ${this.mutations.join(', ')}.` : '';
    this.answer?.({ data: null, errors: [new GraphQLError(error.message + run, { originalError: error })] });
    return (this.halted = new Promise(() => undefined));
  }

  /** For what no resolver sees: the plain properties of a large result. */
  private checkWhole({ data }: ExecutionResult): void {
    if (this.values > VALUES_PER_TURN / 4 && charactersIn(data) > this.limits.maxResultBytes) {
      this.exceed('bytes', 'maxResultBytes');
    }
  }

  private exceed(what: string, limit: ResultLimit, advice = 'Ask for smaller pages or fewer fields.'): void {
    const problem = `The result has more than ${this.limits[limit]} ${what} (limits.${limit}).`;
    void this.halt(new GatewayError('TOO_LARGE', `${problem} ${advice}`));
  }
}

/** Roughly its length as JSON. */
export function charactersIn(value: unknown): number {
  if (typeof value === 'string') return value.length + 3;
  if (typeof value !== 'object' || value === null) return 5;
  let sum = 2;
  if (Array.isArray(value)) for (const item of value) sum += charactersIn(item);
  else for (const key in value) sum += key.length + 3 + charactersIn((value as Record<string, unknown>)[key]);
  return sum;
}
