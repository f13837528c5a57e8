import type { Redis } from 'ioredis';
import type { SharedLeases } from '../../model/leases.js';
import { redisLeases } from './redis-leases.js';

/** Where replicas agree on who holds a permit. No method fails: a store that is out of reach grants every claim. */
export interface SharedPermits {
  /** Resolves to 0 when the claim is granted, otherwise to the milliseconds that the other holder has left. */
  claim(key: string, seconds: number): Promise<number>;
  renew(key: string, seconds: number): Promise<void>;
  release(key: string): Promise<void>;
  close(): void;
}

/** All that replicas share, over one connection. */
export interface SharedStore extends SharedPermits {
  leases: SharedLeases;
  /** Its commands fail at once while Redis is away. */
  client: Redis;
  /** Warns, once in an outage. */
  noteFailure(): void;
}

const PATIENCE_MS = 500;

export async function connectRedis(url: string, warn: (message: string) => void): Promise<SharedStore> {
  // Loaded on demand, as most gateways start without Redis.
  const [{ Redis }, { RateLimiterRedis, RateLimiterRes }] = await Promise.all([
    import('ioredis'),
    import('rate-limiter-flexible'),
  ]);
  const redis = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    connectTimeout: 4 * PATIENCE_MS,
    commandTimeout: PATIENCE_MS,
    // Drops a connection that has gone silent, so that later calls do not each wait for it.
    socketTimeout: PATIENCE_MS,
  });

  let hasWarned = false;
  const warnOnce = (): void => {
    if (!hasWarned) {
      warn('Redis is out of reach. This replica keeps to each budget, and locks entries, on its own until it is back.');
    }
    hasWarned = true;
  };
  redis.on('error', warnOnce).on('ready', () => (hasWarned = false));
  await redis.connect().catch(warnOnce);

  // One point per key makes each key a permit. A counter per minute would let twice the budget through at its turn.
  const limiter = new RateLimiterRedis({ storeClient: redis, keyPrefix: 'ecm-gateway', points: 1, duration: 60 });
  return {
    client: redis,
    leases: redisLeases(redis, warnOnce),
    noteFailure: warnOnce,
    async claim(key, seconds) {
      try {
        await limiter.consume(key, 1, { customDuration: seconds });
      } catch (refusal) {
        if (refusal instanceof RateLimiterRes) return Math.max(1, refusal.msBeforeNext);
        warnOnce();
      }
      return 0;
    },
    renew: (key, seconds) => limiter.set(key, 1, seconds).then(() => undefined, warnOnce),
    release: (key) => limiter.delete(key).then(() => undefined, warnOnce),
    close: () => redis.disconnect(),
  };
}
