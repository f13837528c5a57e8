import { getHeapStatistics } from 'node:v8';
import { GatewayError } from './errors.js';

const FOR_REQUESTS = 0.6 * getHeapStatistics().heap_size_limit;
/** A share up to this size is never refused. */
const SMALL_BYTES = 2 ** 20;

/** It is one for the process, as the heap is. */
let takenByAll = 0;

export class Overloaded extends GatewayError {
  constructor(shortage: string) {
    super('RATE_LIMITED', `The gateway is short of ${shortage}. Try again shortly.`, { retryAfterSeconds: 1 });
  }
}

/** An estimate of the heap that a body or a result takes. Many that are each within the limits could fill it together. */
export class HeapShare {
  private bytes = 0;

  /** False when its request has to be refused. One that has the heap to itself never is. */
  grow(bytes: number): boolean {
    this.bytes += bytes;
    takenByAll += bytes;
    return takenByAll <= FOR_REQUESTS || this.bytes <= SMALL_BYTES || takenByAll - this.bytes <= FOR_REQUESTS / 10;
  }

  giveBack(): void {
    takenByAll -= this.bytes;
    this.bytes = 0;
  }
}
