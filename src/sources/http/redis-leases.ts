import type { Redis } from 'ioredis';
import type { SharedLeases } from '../../model/leases.js';

/** A holder that was refused keeps its place for this long without asking again. */
const PLACE_MS = 250;
/** How long a mark outlives a lease that was never released. */
const ORPHAN_MARK_MS = 120_000;

// `next` names the first holder that was refused. Without it, a replica with a queue of its own would never let go.
// `last` outlives the lease and is deleted on release, so to find another's there means that its holder died.
const TAKE = `
local lease, next, mark, last = unpack(KEYS)
local holder, leaseMs, placeMs, orphanMs = unpack(ARGV)
local owner, first = redis.call('GET', lease), redis.call('GET', next)
if owner ~= holder then
  if first and first ~= holder then return 'busy' end
  if owner then
    redis.call('SET', next, holder, 'PX', placeMs)
    return 'busy'
  end
  redis.call('DEL', next)
  if redis.call('EXISTS', last) == 1 then redis.call('SET', mark, 1, 'PX', orphanMs) end
end
redis.call('SET', lease, holder, 'PX', leaseMs)
redis.call('SET', last, 1, 'PX', orphanMs)
return redis.call('EXISTS', mark) == 1 and 'marked' or 'taken'`;

const RELEASE = `
local lease, _, mark, last = unpack(KEYS)
local holder, markMs = unpack(ARGV)
if markMs ~= '0' then redis.call('SET', mark, 1, 'PX', markMs) end
if redis.call('GET', lease) == holder then redis.call('DEL', lease, last) end`;

export function redisLeases(redis: Redis, noteFailure: () => void): SharedLeases {
  const run = (script: string, key: string, ...values: (string | number)[]): Promise<unknown> => {
    const keys = ['lease', 'next', 'mark', 'last'].map((part) => `ecm-gateway:entry:{${key}}:${part}`);
    return redis.eval(script, keys.length, ...keys, ...values).catch(() => {
      noteFailure();
      return 'away';
    });
  };
  return {
    take: (key, holder, leaseMs) =>
      run(TAKE, key, holder, leaseMs, PLACE_MS, ORPHAN_MARK_MS) as ReturnType<SharedLeases['take']>,
    release: async (key, holder, markMs) => void (await run(RELEASE, key, holder, markMs)),
  };
}
