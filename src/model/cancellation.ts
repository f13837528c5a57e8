/**
 * Tells work that nobody waits for it any more. This is what AbortSignal is for, but on Node 20 each of those keeps
 * its request's memory until a full garbage collection.
 */
export class Cancellation {
  reason?: Error;
  private listeners: ((reason: Error) => void)[] = [];

  cancel(reason: Error): void {
    this.reason ??= reason;
    for (const listener of this.listeners.splice(0)) listener(this.reason);
  }

  throwIfCancelled(): void {
    if (this.reason) throw this.reason;
  }

  /** Returns the function that stops listening. */
  onCancel(listener: (reason: Error) => void): () => void {
    this.listeners.push(listener);
    return () => {
      const index = this.listeners.indexOf(listener);
      if (index >= 0) this.listeners.splice(index, 1);
    };
  }
}
