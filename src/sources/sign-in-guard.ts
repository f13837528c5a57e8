import { LRUCache } from 'lru-cache';
import type { Caller } from '../model/caller.js';
import { remember } from '../model/collections.js';
import { GatewayError, hasCode } from '../model/errors.js';
import { fold } from '../model/names.js';
import { digest } from './http/call.js';

const WINDOW_MS = 5 * 60_000;
/** One address may be a whole office, or a router. */
const USERS_PER_ADDRESS = 10;

interface Tally {
  failed: number;
  pending: Set<Promise<unknown>>;
}

/** Stops password guessing through the gateway, and keeps one request from trying a refused password twice. */
export class SignInGuard {
  private readonly tallies = new LRUCache<string, Tally>({ max: 100_000, ttl: WINDOW_MS });
  private readonly refusals = new WeakMap<Caller, Map<string, Error>>();

  constructor(
    private readonly sourceId: string,
    private readonly maxFailures: number,
  ) {}

  async attempt<T>(
    caller: Caller,
    login: { username: string; password: string },
    signIn: () => Promise<T>,
  ): Promise<T> {
    const loginKey = digest([login.username, login.password]);
    const refusal = this.refusals.get(caller)?.get(loginKey);
    if (refusal) throw refusal;

    const limits = [
      { key: digest([caller.address, fold(login.username)]), max: this.maxFailures },
      { key: caller.address, max: this.maxFailures * USERS_PER_ADDRESS },
    ].map((limit) => ({
      ...limit,
      tally: remember<string, Tally>(this.tallies, limit.key, () => ({ failed: 0, pending: new Set() })),
    }));

    // Attempts in progress count as failures to come, or a burst of guesses would all get through.
    for (let full; (full = limits.find(({ tally, max }) => tally.failed + tally.pending.size >= max));) {
      if (full.tally.failed >= full.max) throw this.tooMany(full.key);
      await Promise.race(full.tally.pending);
    }

    const result = signIn();
    const counted: Promise<unknown> = result
      .catch((error: unknown) => {
        if (!hasCode(error, 'UNAUTHENTICATED')) return;
        remember(this.refusals, caller, () => new Map<string, Error>()).set(loginKey, error);
        for (const { tally } of limits) tally.failed++;
      })
      .finally(() => limits.forEach(({ tally }) => tally.pending.delete(counted)));
    for (const { tally } of limits) tally.pending.add(counted);
    await counted;
    return result;
  }

  private tooMany(key: string): GatewayError {
    const source = this.sourceId;
    const retryAfterSeconds = Math.max(1, Math.ceil(this.tallies.getRemainingTTL(key) / 1000));
    const message = `Too many failed sign-ins to source "${source}". Try again in ${retryAfterSeconds} s.`;
    return new GatewayError('RATE_LIMITED', message, { source, retryAfterSeconds });
  }
}
