import type { Redis } from 'ioredis';
import { CHANGED, type SharedLeases } from '../../model/leases.js';

/** A holder that was refused keeps its place for this long without asking again. */
const PLACE_MS = 250;
/** How long it is remembered that a lease was never released. */
const UNRELEASED_MS = 120_000;

// `next` names the first holder that was refused. Without it, a replica with a queue of its own would never let go.
// `unreleased` outlives the lease, so a new holder that finds it knows that the last one died.
const TAKE = `
local lease, next, mark, unreleased = unpack(KEYS)
local holder, leaseMs = unpack(ARGV)
local owner, first = redis.call('GET', lease), redis.call('GET', next)
if owner ~= holder then
  if first and first ~= holder then return false end
  if owner then
    redis.call('SET', next, holder, 'PX', ${PLACE_MS})
    return false
  end
  redis.call('DEL', next)
  if redis.call('EXISTS', unreleased) == 1 then redis.call('SET', mark, '${CHANGED}', 'PX', ${UNRELEASED_MS}) end
end
redis.call('SET', lease, holder, 'PX', leaseMs)
redis.call('SET', unreleased, 1, 'PX', ${UNRELEASED_MS})
return redis.call('GET', mark) or ''`;

const RELEASE = `
local lease, next, mark, unreleased = unpack(KEYS)
local holder, text, lastsMs = unpack(ARGV)
if text then redis.call('SET', mark, text, 'PX', lastsMs) end
if redis.call('GET', next) == holder then redis.call('DEL', next) end
if redis.call('GET', lease) == holder then redis.call('DEL', lease, unreleased) end`;

export function redisLeases(redis: Redis, noteFailure: () => void): SharedLeases {
  const run = (script: string, key: string, ...values: (string | number)[]): Promise<unknown> => {
    const keys = ['lease', 'next', 'mark', 'unreleased'].map((part) => `ecm-gateway:entry:{${key}}:${part}`);
    return redis.eval(script, keys.length, ...keys, ...values).catch(noteFailure);
  };
  return {
    async take(key, holder, leaseMs) {
      const mark = await run(TAKE, key, holder, leaseMs);
      if (typeof mark === 'string') return { mark: mark || undefined };
      return mark === null ? 'busy' : 'away';
    },
    async release(key, holder, mark) {
      await run(RELEASE, key, holder, ...(mark ? [mark.text, mark.lastsMs] : []));
    },
  };
}
