import type { Cancellation } from '../model/cancellation.js';

/** Waits that long, or until `early` resolves. Throws as soon as the work is cancelled. */
export function pause(milliseconds: number, cancellation: Cancellation, early?: Promise<unknown>): Promise<void> {
  return new Promise((resolve, reject) => {
    cancellation.throwIfCancelled();
    const end = (reason?: Error): void => {
      clearTimeout(timer);
      stopListening();
      if (reason) reject(reason);
      else resolve();
    };
    const timer = setTimeout(end, milliseconds);
    const stopListening = cancellation.onCancel(end);
    void early?.then(() => end());
  });
}
