import { Cancellation } from '../../model/cancellation.js';
import { remember } from '../../model/collections.js';
import type { Reply } from './exchange.js';

interface Flight {
  reply: Promise<Reply>;
  abandoned: Cancellation;
  riders: number;
}

/** Lets identical reads that are in flight under one credential share a call. */
export class SharedReads {
  private readonly byCredential = new Map<string, Map<string, Flight>>();

  /** `start` gets a cancellation for when every caller that waits for the reply has left. */
  async join(
    credential: string,
    read: string,
    cancellation: Cancellation,
    start: (cancellation: Cancellation) => Promise<Reply>,
  ): Promise<Reply> {
    const flights = remember(this.byCredential, credential, () => new Map<string, Flight>());
    const flight = remember(flights, read, () => {
      const abandoned = new Cancellation();
      return { abandoned, riders: 0, reply: start(abandoned) };
    });
    const land = (): void => {
      if (flights.get(read) === flight) flights.delete(read);
      if (flights.size === 0 && this.byCredential.get(credential) === flights) this.byCredential.delete(credential);
    };
    const leave = (reason: Error): void => {
      if (--flight.riders > 0) return;
      land();
      flight.abandoned.cancel(reason);
    };

    flight.riders++;
    const stopListening = cancellation.onCancel(leave);
    try {
      return await flight.reply;
    } finally {
      stopListening();
      land();
    }
  }

  /** After this, no new read joins one that began before it. */
  forget(): void {
    this.byCredential.clear();
  }
}
