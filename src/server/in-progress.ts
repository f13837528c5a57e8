import type { RequestState } from './request-state.js';

/**
 * The requests that a shutdown waits for. A `Set` would do, but the tables that it outgrows still point to their
 * members, which keeps each request's memory until a full garbage collection.
 */
export class InProgress {
  private readonly slots: (RequestState | undefined)[] = [];
  private readonly free: number[] = [];

  /** Returns the function that removes it. */
  add(state: RequestState): () => void {
    const slot = this.free.pop() ?? this.slots.length;
    this.slots[slot] = state;
    return () => {
      this.slots[slot] = undefined;
      this.free.push(slot);
    };
  }

  all(): RequestState[] {
    return this.slots.filter((state) => state !== undefined);
  }
}
