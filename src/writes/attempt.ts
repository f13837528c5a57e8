import { writingCaller } from '../model/caller.js';
import type { Entry } from '../model/entry.js';
import { GatewayError, hasCode, unsupported } from '../model/errors.js';
import { PendingWrite } from '../model/pending-write.js';
import type { Source, Writes } from '../model/source.js';
import { Lookups } from '../query/lookups.js';
import type { EntryLocks } from './entry-locks.js';
import type { Formulas } from './formulas.js';

export type WriteLog = Record<'info' | 'warn' | 'error', (details: object, message: string) => void>;

export interface WriteServices {
  formulas: Formulas;
  locks: EntryLocks;
  limits: { batchSeconds: number; maxIds: number };
  log?: WriteLog;
}

/** One mutation, or one item of a batch. It has reads of its own, and leaves a line in the log however it ends. */
export class Attempt {
  readonly write: PendingWrite;
  readonly lookups: Lookups;
  private readonly stopListening: () => void;

  constructor(
    private readonly request: Lookups,
    readonly services: WriteServices,
    private readonly mutation: string,
    expectedCalls: number,
  ) {
    this.write = new PendingWrite(expectedCalls);
    this.lookups = new Lookups(request.sources, writingCaller(request.caller, this.write));
    // The process may exit before the write has wound down.
    this.stopListening = request.caller.cancellation.onCancel(() =>
      services.log?.error(this.report(), 'write cut off'),
    );
  }

  /** Names the entry that is written to. Throws unless the id has the form of an entry's. */
  target(id: string): Source {
    const source = this.lookups.sourceOfEntry(id);
    this.write.entryId = id;
    return source;
  }

  /** Runs `change` with the entries locked. Nothing that was read before then is used. */
  holding<T>(ids: readonly string[], change: () => Promise<T>, markOf?: (result: T) => string): Promise<T> {
    const afresh = (): Promise<T> => {
      this.lookups.forget();
      return change();
    };
    return this.services.locks.holding(ids, this.lookups.caller.cancellation, afresh, markOf);
  }

  writesOf(source: Source): Writes {
    const { writes } = this.lookups.client(source.id);
    if (!writes) throw unsupported(source.id, 'is read-only.');
    return writes;
  }

  /** For a write whose source does not name its steps. */
  async step<T>(step: string, work: Promise<T>): Promise<T> {
    const result = await work;
    if (this.write.done.length === 0) this.write.done.push(step);
    return result;
  }

  /** Reads the entry itself, since a search may not show the write yet. A failure must not look as if the write had failed. */
  async readBack(entryId: string): Promise<Entry> {
    this.lookups.forget();
    try {
      return await this.lookups.existingEntry(entryId);
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      const message = `The write to ${entryId} succeeded, but the entry could not be read afterwards: ${error.message}`;
      throw new GatewayError('PARTIAL_WRITE', message, { ...error.extensions, entryId, done: ['wrote every change'] });
    }
  }

  end(error?: unknown): void {
    const outcome = error instanceof GatewayError ? error.code : error ? 'INTERNAL_SERVER_ERROR' : 'OK';
    const level = hasCode(error, 'PARTIAL_WRITE', 'OUTCOME_UNKNOWN') ? 'warn' : 'info';
    this.services.log?.[level]({ ...this.report(), outcome }, 'write');
    this.abandon();
  }

  /** Ends without a line in the log, for an attempt that wrote nothing and will be made again. */
  abandon(): void {
    this.stopListening();
    this.write.end();
    this.request.forget();
  }

  private report(): object {
    const { entryId, done } = this.write;
    return { requestId: this.request.caller.requestId, mutation: this.mutation, entryId, done };
  }
}
