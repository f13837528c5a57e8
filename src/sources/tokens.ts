import { LRUCache } from 'lru-cache';
import { GatewayError, hasCode } from '../model/errors.js';
import type { Session } from '../model/source.js';

const MOST_BYTES = 16 * 2 ** 20;
/** What an entry takes besides its token. */
const ENTRY_BYTES = 1000;
/** For a token whose lifetime the source does not state, counted from its last use. */
const IDLE_MS = 30 * 60_000;
const RENEW_EARLY_MS = 30_000;
/** After this a caller's password is tried anew, so one that has been changed stops working. */
const PASSWORD_AGE_MS = 5 * 60_000;
/** Trying a service account's refused password on every request would lock the account. */
const REFUSAL_MS = 5 * 60_000;

/** A refusal that locks no account and may have a passing cause, so it is not remembered. */
export class PassingRefusal extends GatewayError {}

interface Held {
  session: Promise<Session>;
  token?: string;
  isUsable: () => boolean;
}

/** The tokens that the gateway got by signing in for callers, by credential. Simultaneous needs share one sign-in. */
export class Tokens {
  private readonly held: LRUCache<string, Held>;

  /** `end` signs a token out, once it is too old, has been unused for long, or the gateway stops. */
  constructor(end?: (token: string) => void) {
    this.held = new LRUCache({
      maxSize: MOST_BYTES,
      sizeCalculation: ({ token = '' }) => ENTRY_BYTES + token.length,
      ttl: IDLE_MS,
      updateAgeOnGet: true,
      ttlAutopurge: end !== undefined,
      dispose: ({ token }) => token && end?.(token),
    });
  }

  async tokenFor(key: string, isServiceAccount: boolean, signIn: () => Promise<Session>): Promise<string> {
    const known = this.held.get(key);
    if (known?.isUsable()) return known.token ?? (await known.session).token;

    const session = signIn();
    const pending: Held = { session, isUsable: () => true };
    this.held.set(key, pending);
    try {
      const { token, expiresAt } = await session;
      const lifetime = expiresAt ? Date.parse(expiresAt) - Date.now() : Infinity;
      const usableMs = lifetime - Math.min(RENEW_EARLY_MS, lifetime / 10);
      const isUsable = trueFor(isServiceAccount ? usableMs : Math.min(usableMs, PASSWORD_AGE_MS));
      this.held.set(key, { session, token, isUsable });
      return token;
    } catch (error) {
      const isLasting = isServiceAccount && hasCode(error, 'UNAUTHENTICATED') && !(error instanceof PassingRefusal);
      if (isLasting) pending.isUsable = trueFor(REFUSAL_MS);
      else if (this.held.peek(key) === pending) this.held.delete(key);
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

/** By both clocks: the time of day can be set back, and the steady clock stands still while the machine sleeps. */
function trueFor(milliseconds: number): () => boolean {
  const [steadyEnd, end] = [performance.now() + milliseconds, Date.now() + milliseconds];
  return () => performance.now() < steadyEnd && Date.now() < end;
}
