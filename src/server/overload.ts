import { getHeapStatistics } from 'node:v8';
import { Overloaded } from '../model/heap-share.js';
import type { Dependencies } from './dependencies.js';
import type { Step } from './step.js';

const SAMPLE_MS = 100;
const FULL_HEAP = 0.8;
const LATE_MS = 500;
/** One late sample may be a single long step, or a machine that slept. */
const LATE_SAMPLES = 3;

/** Watches the heap and the event loop. */
export class LoadGauge {
  shortage?: 'memory' | 'processor time';
  private sampledAt = process.uptime() * 1000;
  private lateSamples = 0;
  private readonly timer = setInterval(() => this.sample(), SAMPLE_MS).unref();

  sample(): void {
    const now = process.uptime() * 1000;
    this.lateSamples = now - this.sampledAt > SAMPLE_MS + LATE_MS ? this.lateSamples + 1 : 0;
    this.sampledAt = now;
    const heap = getHeapStatistics();
    if (heap.used_heap_size > FULL_HEAP * heap.heap_size_limit) this.shortage = 'memory';
    else this.shortage = this.lateSamples >= LATE_SAMPLES ? 'processor time' : undefined;
  }

  stop(): void {
    clearInterval(this.timer);
  }
}

export function shedLoad({ load }: Dependencies): Step {
  let inProgress = 0;
  return async (exchange, next) => {
    // With nothing in progress a full heap is garbage, which only new work gets collected.
    if (load.shortage && inProgress > 0) throw new Overloaded(load.shortage);
    inProgress++;
    try {
      return await next(exchange);
    } finally {
      inProgress--;
    }
  };
}
