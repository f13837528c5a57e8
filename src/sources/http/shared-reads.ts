import { setMaxListeners } from 'node:events';
import { remember } from '../../model/collections.js';
import type { Reply } from './exchange.js';

interface Flight {
  reply: Promise<Reply>;
  controller: AbortController;
  riders: number;
}

/** Lets identical reads that are in flight under one credential share a call. */
export class SharedReads {
  private readonly byCredential = new Map<string, Map<string, Flight>>();

  /** `start` gets a signal that aborts once every caller that waits for the reply has left. */
  async join(
    credential: string,
    read: string,
    signal: AbortSignal,
    start: (signal: AbortSignal) => Promise<Reply>,
  ): Promise<Reply> {
    const flights = remember(this.byCredential, credential, () => new Map<string, Flight>());
    const flight = remember(flights, read, () => {
      const controller = new AbortController();
      setMaxListeners(0, controller.signal);
      return { controller, riders: 0, reply: start(controller.signal) };
    });
    const land = (): void => {
      if (flights.get(read) === flight) flights.delete(read);
      if (flights.size === 0 && this.byCredential.get(credential) === flights) this.byCredential.delete(credential);
    };
    const leave = (): void => {
      if (--flight.riders > 0) return;
      land();
      flight.controller.abort(signal.reason);
    };

    flight.riders++;
    signal.addEventListener('abort', leave);
    try {
      return await flight.reply;
    } finally {
      signal.removeEventListener('abort', leave);
      land();
    }
  }

  /** After this, no new read joins one that began before it. */
  forget(credential: string): void {
    this.byCredential.delete(credential);
  }
}
