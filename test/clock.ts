import { onTestFinished, vi } from 'vitest';

/** Shorter timers belong to connection pools, which outlive a test. */
const SHORTEST_MS = 1000;

// The steady clock may never go back, so it keeps what every test of the worker has skipped.
const realSteadyNow = performance.now.bind(performance);
let skippedInAll = 0;
performance.now = () => realSteadyNow() + skippedInAll;

/**
 * Lets the running test skip time, in place of waiting for a deadline. Between skips the clock runs as usual:
 * Vitest's fake timers would also stop those of the sockets, which the worker's other tests go on using.
 */
export function skippableClock() {
  const { setTimeout, clearTimeout } = globalThis;
  const realNow = Date.now;
  const pending = new Map<unknown, { dueAt: number; fire: () => void }>();
  let skipped = 0;

  Date.now = () => realNow() + skipped;
  vi.stubGlobal('setTimeout', (callback: (...args: unknown[]) => void, delay = 0, ...args: unknown[]) => {
    const fire = () => {
      pending.delete(timer);
      callback(...args);
    };
    const timer = setTimeout(fire, delay);
    if (delay >= SHORTEST_MS) pending.set(timer, { dueAt: Date.now() + delay, fire });
    return timer;
  });
  vi.stubGlobal('clearTimeout', (timer?: NodeJS.Timeout) => {
    pending.delete(timer);
    clearTimeout(timer);
  });
  onTestFinished(() => {
    Date.now = realNow;
    vi.unstubAllGlobals();
  });

  return {
    /** Moves the clocks on, and fires the timers that were set since this clock was made and are then due. */
    skip(milliseconds: number) {
      skipped += milliseconds;
      skippedInAll += milliseconds;
      for (const [timer, { dueAt, fire }] of [...pending].sort(([, a], [, b]) => a.dueAt - b.dueAt)) {
        if (dueAt > Date.now() || !pending.has(timer)) continue;
        clearTimeout(timer as NodeJS.Timeout);
        fire();
      }
    },
  };
}

export const never = () => new Promise<never>(() => undefined);

/** Something that one side of a test waits for, and the other brings about. */
export function signal() {
  let give = () => {};
  const given = new Promise<void>((resolve) => (give = resolve));
  return { give, given };
}
