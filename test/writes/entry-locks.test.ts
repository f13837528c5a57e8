import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Cancellation } from '../../src/model/cancellation.js';
import { connectRedis } from '../../src/sources/http/redis-permits.js';
import { EntryLocks } from '../../src/writes/entry-locks.js';
import { signal, skippableClock } from '../clock.js';
import { range } from '../end-to-end/samples.js';
import { hasRedis, sharedRedis } from './scene.js';

const staying = new Cancellation();
const done = () => Promise.resolve('done');

it.each(['LOCKED', 'cancelled'])('a waiter that ends as %s lets nobody pass, and leaves no lock', async (how) => {
  const [locks, clock, held, leaving] = [new EntryLocks(), skippableClock(), signal(), new Cancellation()];
  const first = locks.holding(['a:2'], staying, () => held.given);
  const second = locks.holding(['a:1', 'A:2'], leaving, done);
  await sleep(0);
  if (how === 'LOCKED') clock.skip(61_000);
  else leaving.cancel(new Error(how));
  await expect(second).rejects.toMatchObject(how === 'LOCKED' ? { code: how } : { message: how });
  expect(await locks.tryTake('a:2', staying)).toBeUndefined();
  held.give();
  await first;
  expect(await locks.holding(['a:1', 'a:2'], staying, done)).toBe('done');
});

it('a stall of the replica itself is not taken for an outage of Redis', async () => {
  const clock = skippableClock();
  const answers = ['away', 'away', 'away', 'busy'] as const;
  let tries = 0;
  const take = () => (clock.skip(2000), Promise.resolve(answers[tries++] ?? {}));
  const locks = new EntryLocks({ take, release: () => Promise.resolve() });
  expect(await locks.holding(['a:1'], staying, () => Promise.resolve(tries))).toBe(5);
});

describe.runIf(hasRedis)('with Redis', () => {
  const redis = sharedRedis();
  async function connect() {
    const store = await connectRedis(redis.url, () => undefined);
    onTestFinished(() => store.close());
    return store;
  }

  it('holders that name the same entries in opposite orders all get their turn, alone', async () => {
    const replicas = [new EntryLocks((await connect()).leases), new EntryLocks((await connect()).leases)];
    let count = 0;
    const add = async () => void (count = await sleep(1, count + 1));
    const orders = [
      ['b:1', 'b:2'],
      ['b:2', 'b:1'],
    ];
    await Promise.all(range(12).map((turn) => replicas[turn % 2]!.holding(orders[turn % 3 ? 0 : 1]!, staying, add)));
    expect(count).toBe(12);
    expect(await (await connect()).client.keys('*{b:*:lease')).toEqual([]);
  });

  it("a dead replica's lock ends with its lease, and the entry counts as changed", async () => {
    const { leases } = await connect();
    await leases.take('c:1', 'dead', 60_000);
    const locks = new EntryLocks(leases);
    expect(await locks.tryTake('c:1', staying)).toBeUndefined();
    // Renewing sets the time that is left.
    await leases.take('c:1', 'dead', 1);
    await expect.poll(() => leases.take('c:1', 'next', 1)).toEqual({ mark: '?' });
    expect(await locks.holding(['c:1'], staying, done)).toBe('done');
  });
});
