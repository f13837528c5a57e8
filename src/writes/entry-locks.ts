import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Cancellation } from '../model/cancellation.js';
import { GatewayError } from '../model/errors.js';
import { sourceIdOf } from '../model/ids.js';
import { CHANGED, type SharedLeases } from '../model/leases.js';
import { pause } from './pause.js';

const PATIENCE_MS = 60_000;
/** How long a replica that dies keeps its locks. */
const LEASE_MS = 10_000;
const POLL_MS = 10;
/** One slow answer or a dropped connection is no outage yet, and no reason to write without the shared lock. */
const OUTAGE_MS = 1500;
/** Each failed try counts for at most this much of that, or a replica that stalls would take its own delay for an outage. */
const MOST_PER_TRY_MS = 30;
/** The longest that a source's search is taken to lag behind a write. */
const MARK_MS = 5 * 60_000;

export interface Lock {
  /** What recent holders said of the entry as they left it. Empty when there were none. */
  readonly marks: readonly string[];
  /** Without a mark, the earlier ones stay. */
  release(mark?: string): Promise<void>;
}

/**
 * Changes to one entry take turns. Many are a read and then a write, and side by side one would undo the other.
 *
 * A lock is a place in this replica's line for the entry and then, with Redis, a lease. Whoever waits for several takes
 * them in the order of their keys, and `tryTake` never waits, so no two holders can wait for each other.
 */
export class EntryLocks {
  private readonly lines = new Map<string, Promise<unknown>>();
  private readonly marks = new LRUCache<string, string>({ max: 100_000, ttl: MARK_MS });
  private outage?: { lastedMs: number; triedAt: number };

  constructor(private readonly leases?: SharedLeases) {}

  /** Throws LOCKED when other writes keep one of the entries for too long. `markOf` describes the first entry. */
  async holding<T>(
    ids: readonly string[],
    cancellation: Cancellation,
    change: () => Promise<T>,
    markOf?: (result: T) => string,
  ): Promise<T> {
    const deadline = performance.now() + PATIENCE_MS;
    const keys = ids.map(lockKeyOf);
    const held = new Map<string, Lock>();
    let marking: (key: string) => string | undefined = () => undefined;
    try {
      for (const key of [...new Set(keys)].sort()) {
        const lock = await this.take(key, deadline, cancellation);
        if (!lock) throw stillLocked(ids[keys.indexOf(key)] ?? key);
        held.set(key, lock);
      }
      marking = () => CHANGED;
      const result = await change();
      marking = (key) => (markOf && key === keys[0] ? markOf(result) : CHANGED);
      return result;
    } finally {
      await Promise.all([...held].map(([key, lock]) => lock.release(marking(key))));
    }
  }

  /** Undefined when another write has the entry. */
  async tryTake(id: string, cancellation: Cancellation): Promise<Lock | undefined> {
    const key = lockKeyOf(id);
    return this.lines.has(key) ? undefined : this.take(key, 0, cancellation);
  }

  private async take(key: string, deadline: number, cancellation: Cancellation): Promise<Lock | undefined> {
    const { ahead, leave } = this.joinLine(key);
    const holder = randomUUID();
    let renewal: NodeJS.Timeout | undefined;
    const release = async (text?: string): Promise<void> => {
      clearInterval(renewal);
      if (text) this.marks.set(key, text);
      await this.leases?.release(key, holder, text ? { text, lastsMs: MARK_MS } : undefined);
      leave();
    };

    let lock: Lock | undefined;
    try {
      if (ahead && !(await endsBy(ahead, deadline, cancellation))) return undefined;
      const lease = await this.lease(key, holder, deadline, cancellation);
      if (!lease) return undefined;
      renewal = this.leases && setInterval(() => void this.leases?.take(key, holder, LEASE_MS), LEASE_MS / 4).unref();
      lock = { release, marks: [lease.mark, this.marks.get(key)].filter((mark) => mark !== undefined) };
      return lock;
    } finally {
      if (!lock) await release();
    }
  }

  /** One who leaves early does not let the next pass those who are still ahead. */
  private joinLine(key: string): { ahead?: Promise<unknown>; leave: () => void } {
    const ahead = this.lines.get(key);
    let leave!: () => void;
    const left = new Promise<void>((resolve) => (leave = resolve));
    const line: Promise<unknown> = (ahead ? ahead.then(() => left) : left).then(
      () => this.lines.get(key) === line && this.lines.delete(key),
    );
    this.lines.set(key, line);
    return { ahead, leave };
  }

  private async lease(
    key: string,
    holder: string,
    deadline: number,
    cancellation: Cancellation,
  ): Promise<{ mark?: string } | undefined> {
    if (!this.leases) return {};
    for (;;) {
      const answer = await this.leases.take(key, holder, LEASE_MS);
      const now = performance.now();
      const { lastedMs = 0, triedAt = now } = this.outage ?? {};
      this.outage =
        answer === 'away' ? { lastedMs: lastedMs + Math.min(now - triedAt, MOST_PER_TRY_MS), triedAt: now } : undefined;
      if (typeof answer === 'object') return answer;
      if (this.outage && lastedMs >= OUTAGE_MS) return { mark: CHANGED };
      if (answer === 'busy' && now >= deadline) return undefined;
      await pause(POLL_MS * (1 + Math.random()), cancellation);
    }
  }
}

/** A source may take one id in any case. */
export function lockKeyOf(id: string): string {
  return id.toLowerCase();
}

async function endsBy(work: Promise<unknown>, deadline: number, cancellation: Cancellation): Promise<boolean> {
  let hasEnded = false;
  const ended = work.then(() => (hasEnded = true));
  await pause(Math.max(0, deadline - performance.now()), cancellation, ended);
  return hasEnded;
}

function stillLocked(entryId: string): GatewayError {
  const message = `Other writes have kept ${entryId} for ${PATIENCE_MS / 1000} s. Nothing was written. Try again later.`;
  return new GatewayError('LOCKED', message, { source: sourceIdOf(entryId), entryId });
}
