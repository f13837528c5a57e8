import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Cancellation } from '../../src/model/cancellation.js';
import { Budget } from '../../src/sources/http/budget.js';

const MINUTE = 60_000;
const range = (length: number) => Array.from({ length }, (_, index) => index);
const request = (party = 'a', patienceMs = 10 * MINUTE, more = {}) => ({
  party,
  isUrgent: false,
  deadline: performance.now() + patienceMs,
  ...more,
});

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

it('lets no more than the allowance through in any minute', async () => {
  const budget = new Budget('s', { scope: 's', callsPerMinute: 10, transfersPerMinute: 3 });
  const times = { all: [] as number[], transfers: [] as number[] };
  for (const index of range(60)) {
    const isTransfer = index % 3 === 0;
    void budget
      .spendCall(request(`party ${index % 4}`), isTransfer)
      .then(() => [times.all, ...(isTransfer ? [times.transfers] : [])].forEach((list) => list.push(Date.now())));
    await vi.advanceTimersByTimeAsync(index === 4 ? 55_000 : 700);
  }
  await vi.advanceTimersByTimeAsync(10 * MINUTE);
  const busiest = (list: number[]) =>
    Math.max(...list.map((start) => list.filter((time) => time >= start && time <= start + MINUTE).length));
  expect([times.all.length, busiest(times.all), busiest(times.transfers)]).toEqual([60, 10, 3]);
});

it('serves callers in turn, and the closing of searches first', async () => {
  const budget = new Budget('s', { scope: 's', callsPerMinute: 1 });
  await budget.spendCall(request(), false);
  const served: string[] = [];
  for (const party of ['busy', 'busy', 'busy', 'quiet', 'closing']) {
    void budget
      .spendCall(request(party, 10 * MINUTE, { isUrgent: party === 'closing' }), false)
      .then(() => served.push(party));
  }
  await vi.advanceTimersByTimeAsync(6 * MINUTE);
  expect(served).toEqual(['closing', 'busy', 'quiet', 'busy', 'busy']);
});

it("keeps a tenth for others, which one caller's burst cannot take", async () => {
  const budget = new Budget('s', { scope: 's', callsPerMinute: 100 });
  const served = async (party: string, count: number) => {
    const outcomes = await Promise.allSettled(range(count).map(() => budget.spendCall(request(party, 30_000), false)));
    return outcomes.filter(({ status }) => status === 'fulfilled').length;
  };
  expect([await served('batch', 500), await served('ann', 4), await served('bob', 20)]).toEqual([90, 4, 6]);
});

it('refuses at once what it cannot serve in time, and says when to try again', async () => {
  const budget = new Budget('s', { scope: 's', callsPerMinute: 1 });
  await budget.spendCall(request(), false);
  await vi.advanceTimersByTimeAsync(20_000);
  await expect(budget.spendCall(request('a', 30_000), false)).rejects.toMatchObject({
    extensions: { code: 'RATE_LIMITED', retryAfterSeconds: 41 },
  });
});

it("keeps each user's slots apart, bounds the wait, and forgets a caller who leaves", async () => {
  const budget = new Budget('s', { scope: 's', openSearches: 1 });
  const release = await budget.takeSlot('openSearches', 'ann', request());
  await budget.takeSlot('openSearches', 'bob', request());

  const leave = new Cancellation();
  const outcomes = [request('a', 1000), request('a', MINUTE, { cancellation: leave }), request()].map((asked) =>
    budget.takeSlot('openSearches', 'ann', asked).then(
      () => 'granted',
      (error) => error.code,
    ),
  );
  leave.cancel(Object.assign(new Error('Gone.'), { code: 'left' }));
  await vi.advanceTimersByTimeAsync(2000);
  release();
  expect(await Promise.all(outcomes)).toEqual(['RATE_LIMITED', 'left', 'granted']);
});

it('bounds its queue', async () => {
  const budget = new Budget('s', { scope: 's', openSearches: 1 });
  for (const index of range(1001)) void budget.takeSlot('openSearches', 'ann', request(String(index)));
  await expect(budget.takeSlot('openSearches', 'ann', request())).rejects.toMatchObject({ code: 'RATE_LIMITED' });
});
