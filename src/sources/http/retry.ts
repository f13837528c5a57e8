import { POLICIES, type Call } from './call.js';
import { ExchangeFailure, type Reply } from './exchange.js';
import { isGarbled, isSuccess, retryAfterMs } from './failures.js';

const ATTEMPTS = 4;
/** A search that stays open keeps its slot, so closing one tries harder. */
const CLOSE_ATTEMPTS = 8;
const BACKOFF_MS = 50;
const RATE_BACKOFF_MS = 250;

/** How long to wait before another attempt; undefined when there must be none. */
export function pauseAfter(outcome: Reply | ExchangeFailure, call: Call, attempt: number): number | undefined {
  const { repeat } = POLICIES[call.purpose];
  if (repeat === 'never' || attempt >= (call.purpose === 'close' ? CLOSE_ATTEMPTS : ATTEMPTS)) return undefined;
  const jittered = (base: number): number => base * 2 ** (attempt - 1) * (0.5 + Math.random());

  if (outcome instanceof ExchangeFailure) {
    const isDropped = outcome.reason === 'connection' || (outcome.reason === 'timeout' && call.purpose === 'close');
    return isDropped && (repeat === 'failures' || !outcome.wasSent) ? jittered(BACKOFF_MS) : undefined;
  }
  if (call.isFinal?.(outcome)) return undefined;
  const { status } = outcome;
  const mayStillBeOpen = call.purpose === 'close' && (status >= 500 || (isSuccess(outcome) && isGarbled(outcome)));
  const hasFailed = mayStillBeOpen || (status >= 502 && status <= 504);
  if (status !== 429 && !(hasFailed && repeat === 'failures')) return undefined;
  const asked = retryAfterMs(outcome);
  if (asked !== undefined) return asked + jittered(BACKOFF_MS);
  return jittered(status === 429 ? RATE_BACKOFF_MS : BACKOFF_MS);
}
