import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../common/random.js';
import type { Exchange, Interceptor } from './exchange.js';
import { HttpError, type App, type Reply } from './messages.js';
import { jsonTextOf } from './send.js';

/** Trouble that both servers make on purpose. A change takes effect with the next call. */
export interface Faults {
  /** Added to every call. */
  latencyMs: number;
  /** The share of calls, from 0 to 1, that get a 5xx, an HTML page or cut-off JSON, or are dropped before or after their work. */
  errorRate: number;
  /** The share of calls, from 0 to 1, that get a 429 with `Retry-After: 1`. */
  rateLimitRate: number;
  /** Laserfiche Cloud's limits: 100 calls and 30 transfers a minute, and 1 long task per user. */
  cloudLimits: boolean;
  /** Decides which calls fail. */
  seed: number;
}

export const NO_FAULTS: Faults = { latencyMs: 0, errorRate: 0, rateLimitRate: 0, cloudLimits: false, seed: 1 };

type Failure = (exchange: Exchange, app: App) => ReturnType<Interceptor>;

const FAILURES: Failure[] = [
  ({ call }, app) => app.errorReply(new HttpError(500, 'An injected fault stopped the call.'), call.path),
  () => htmlPage(502, 'Bad Gateway'),
  () => htmlPage(503, 'Service Unavailable'),
  () => htmlPage(504, 'Gateway Timeout'),
  () => htmlPage(200, 'Down for maintenance'),
  ({ drop }) => drop(),
  async ({ handle, drop }) => {
    await handle();
    drop();
  },
  async ({ handle, drop }) => {
    const { status, ...reply } = await handle();
    const text = jsonTextOf({ status, ...reply });
    if (text === undefined) return drop();
    return { status, headers: { 'content-type': 'application/json' }, body: text.slice(0, text.length / 2) };
  },
];

export function faultInjector(faults: Faults, app: App): Interceptor {
  let seed = faults.seed;
  let random = new Random(seed);
  return async (exchange) => {
    if (faults.seed !== seed) random = new Random((seed = faults.seed));
    if (faults.latencyMs > 0) await sleep(faults.latencyMs, undefined, { ref: false });
    if (faults.rateLimitRate > 0 && random.chance(faults.rateLimitRate)) {
      const reply = app.errorReply(new HttpError(429, 'Too many calls.'), exchange.call.path);
      return { ...reply, headers: { ...reply.headers, 'retry-after': '1' } };
    }
    if (faults.errorRate > 0 && random.chance(faults.errorRate)) return random.pick(FAILURES)(exchange, app);
  };
}

function htmlPage(status: number, title: string): Reply {
  return { status, headers: { 'content-type': 'text/html' }, body: `<html><body><h1>${title}</h1></body></html>` };
}
