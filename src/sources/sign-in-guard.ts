import { LRUCache } from 'lru-cache';
import type { Caller } from '../model/caller.js';
import { remember } from '../model/collections.js';
import { GatewayError, hasCode } from '../model/errors.js';
import { fold } from '../model/names.js';
import { digest } from './http/call.js';
import { blamePassword } from './http/failures.js';

const WINDOW_MS = 5 * 60_000;
/** One address may be a whole office, or a router. */
const USERS_PER_ADDRESS = 10;
const TALLY_BYTES = 300;

interface Tally {
  key: string;
  max: number;
  failed: number;
  pending: Set<Promise<unknown>>;
}

/** Stops password guessing through the gateway, and keeps one request from trying a refused password twice. */
export class SignInGuard {
  private readonly tallies = new LRUCache<string, Tally>({
    maxSize: 16 * 2 ** 20,
    sizeCalculation: ({ key }) => TALLY_BYTES + key.length,
    ttl: WINDOW_MS,
  });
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

    const user = this.tallyOf(digest([caller.address, fold(login.username)]), this.maxFailures);
    const tallies = [user, this.tallyOf(caller.address, this.maxFailures * USERS_PER_ADDRESS)];

    // Attempts in progress count as failures to come, or a burst of guesses would all get through.
    for (let full; (full = tallies.find(({ failed, pending, max }) => failed + pending.size >= max));) {
      if (full.failed >= full.max) throw this.tooMany(full.key);
      await Promise.race(full.pending);
    }

    const result = signIn().catch(blamePassword);
    const counted: Promise<unknown> = result
      .then(
        () => (user.failed = 0),
        (error: unknown) => {
          if (!hasCode(error, 'UNAUTHENTICATED')) return;
          remember(this.refusals, caller, () => new Map<string, Error>()).set(loginKey, error);
          for (const tally of tallies) tally.failed++;
        },
      )
      .finally(() => tallies.forEach(({ pending }) => pending.delete(counted)));
    for (const { pending } of tallies) pending.add(counted);
    await counted;
    return result;
  }

  private tallyOf(key: string, max: number): Tally {
    return remember<string, Tally>(this.tallies, key, () => ({ key, max, failed: 0, pending: new Set() }));
  }

  private tooMany(key: string): GatewayError {
    const source = this.sourceId;
    const retryAfterSeconds = Math.max(1, Math.ceil(this.tallies.getRemainingTTL(key) / 1000));
    const message = `Too many failed sign-ins to source "${source}". Try again in ${retryAfterSeconds} s.`;
    return new GatewayError('RATE_LIMITED', message, { source, retryAfterSeconds });
  }
}
