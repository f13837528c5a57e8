import { Agent } from 'undici';
import type { Limits } from '../../config/schema.js';
import type { CallRecord } from '../../model/caller.js';
import type { SharedPermits } from './redis-permits.js';

const CONNECT_TIMEOUT_MS = 5000;
const CONNECTIONS_PER_ORIGIN = 256;

export interface Meter {
  called(record: CallRecord): void;
  queued(source: string, seconds: number): void;
  retried(source: string): void;
}

export interface RuntimeOptions {
  meter?: Meter;
  warn(message: string): void;
  sharedPermits?: SharedPermits;
}

/** What all the sources of one gateway share. */
export class Runtime {
  readonly dispatcher = new Agent({ connections: CONNECTIONS_PER_ORIGIN, connect: { timeout: CONNECT_TIMEOUT_MS } });
  readonly meter?: Meter;
  readonly sharedPermits?: SharedPermits;
  private readonly chores = new Set<Promise<unknown>>();

  constructor(
    readonly limits: Limits,
    private readonly options: RuntimeOptions,
  ) {
    this.meter = options.meter;
    this.sharedPermits = options.sharedPermits;
  }

  /** Lets work outlive its request. The returned promise never fails; a failure is logged. */
  inBackground(description: string, work: Promise<unknown>): Promise<unknown> {
    const chore = work
      .catch((error: Error) => this.options.warn(`Could not ${description}: ${error.message}`))
      .finally(() => this.chores.delete(chore));
    this.chores.add(chore);
    return chore;
  }

  async finishChores(): Promise<void> {
    while (this.chores.size > 0) await Promise.all(this.chores);
  }

  async close(): Promise<void> {
    this.sharedPermits?.close();
    await this.dispatcher.destroy();
  }
}
