import { LRUCache } from 'lru-cache';
import { hasCode } from '../model/errors.js';
import type { Session } from '../model/source.js';

const MOST_TOKENS = 10_000;
/** For a token whose lifetime the source does not state, counted from its last use. */
const IDLE_MS = 30 * 60_000;
const RENEW_EARLY_MS = 30_000;
/** Trying a service account's refused password on every request would lock the account. */
const REFUSAL_MS = 5 * 60_000;

interface Held {
  session: Promise<Session>;
  token?: string;
  usableUntil: number;
}

/** The tokens that the gateway got by signing in for callers, by credential. Simultaneous needs share one sign-in. */
export class Tokens {
  private readonly held: LRUCache<string, Held>;

  /** `end` signs a token out, once it has been unused for long or the gateway stops. */
  constructor(end?: (token: string) => void) {
    this.held = new LRUCache({
      max: MOST_TOKENS,
      ttl: IDLE_MS,
      updateAgeOnGet: true,
      ttlAutopurge: end !== undefined,
      dispose: ({ token }) => token && end?.(token),
    });
  }

  async tokenFor(key: string, isServiceAccount: boolean, signIn: () => Promise<Session>): Promise<string> {
    const known = this.held.get(key);
    if (known && known.usableUntil > Date.now()) return known.token ?? (await known.session).token;

    const held: Held = { session: signIn(), usableUntil: Infinity };
    this.held.set(key, held);
    try {
      const { token, expiresAt } = await held.session;
      const lifetime = expiresAt ? Date.parse(expiresAt) - Date.now() : Infinity;
      held.usableUntil = Date.now() + lifetime - Math.min(RENEW_EARLY_MS, lifetime / 10);
      held.token = token;
      return token;
    } catch (error) {
      held.usableUntil = isServiceAccount && hasCode(error, 'UNAUTHENTICATED') ? Date.now() + REFUSAL_MS : 0;
      throw error;
    }
  }

  /** The source no longer takes this token. Many calls may say so; only the first has an effect. */
  drop(key: string, token: string): void {
    const held = this.held.peek(key);
    if (held?.token !== token) return;
    held.token = undefined;
    this.held.delete(key);
  }

  /** Gives up a credential's token, if there is one, without ending it. */
  take(key: string): string | undefined {
    const token = this.held.peek(key)?.token;
    if (token) this.drop(key, token);
    return token;
  }

  endAll(): void {
    this.held.clear();
  }
}
