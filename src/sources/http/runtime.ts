import type { Limits } from '../../config/schema.js';
import type { CallRecord } from '../../model/caller.js';
import { Connections } from './connections.js';
import type { PermitPool } from './permit-pool.js';
import { Proxies } from './proxies.js';
import type { SharedPermits } from './redis-permits.js';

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
  readonly callConnections: Connections;
  /** A transfer holds its connection for as long as its caller likes, so it must never make another wait for one. */
  readonly transferConnections: Connections;
  /** The rates that the sources of one account share. */
  readonly accountPools = new Map<string, PermitPool>();
  readonly meter?: Meter;
  readonly sharedPermits?: SharedPermits;
  private readonly chores = new Set<Promise<unknown>>();

  constructor(
    readonly limits: Limits,
    private readonly options: RuntimeOptions,
  ) {
    const proxies = new Proxies(process.env);
    this.callConnections = new Connections(proxies, CONNECTIONS_PER_ORIGIN);
    this.transferConnections = new Connections(proxies);
    this.meter = options.meter;
    this.sharedPermits = options.sharedPermits;
  }

  warn(message: string): void {
    this.options.warn(message);
  }

  /** Lets work outlive its request. The returned promise never fails; a failure is logged. */
  inBackground(description: string, work: Promise<unknown>): Promise<unknown> {
    const chore = work
      .catch((error: Error) => this.warn(`Could not ${description}: ${error.message}`))
      .finally(() => this.chores.delete(chore));
    this.chores.add(chore);
    return chore;
  }

  async finishChores(): Promise<void> {
    while (this.chores.size > 0) await Promise.all(this.chores);
  }

  async close(): Promise<void> {
    this.sharedPermits?.close();
    await Promise.all([this.callConnections.close(), this.transferConnections.close()]);
  }
}
