import { median } from './statistics.js';
import type { Upstream } from './upstream/index.js';

const FEWEST_TURNS = 5;

/** Does the jobs one at a time and in turn, first to warm up. Gives each one's median time and upstream calls. */
export async function timeInTurn(upstream: Upstream, seconds: number, jobs: (() => Promise<unknown>)[]) {
  await takeTurns(seconds, jobs);
  const durations = await takeTurns(seconds, jobs);
  const timings = [];
  for (const [index, job] of jobs.entries()) {
    timings.push({ ms: median(durations[index]), calls: (await upstream.callsDuring(job)).calls });
  }
  return timings;
}

async function takeTurns(seconds: number, jobs: (() => Promise<unknown>)[]) {
  const durations = jobs.map((): number[] => []);
  const end = performance.now() + seconds * 1000;
  for (let turn = 0; turn < FEWEST_TURNS || performance.now() < end; turn++) {
    for (const [index, job] of jobs.entries()) {
      const began = performance.now();
      await job();
      durations[index].push(performance.now() - began);
    }
  }
  return durations;
}
