import { within } from '../../model/waiting.js';
import { NeverSent } from './failures.js';

const TIMEOUTS_IN_A_ROW = 3;
const WAIT_FOR_TRIAL_MS = 1000;

/** While a source has stopped answering, one call at a time tries it, and the others are told so quickly. */
export class Breaker {
  private timeouts = 0;
  private trial?: Promise<unknown>;

  constructor(private readonly sourceId: string) {}

  answered(): void {
    this.timeouts = 0;
  }

  timedOut(): void {
    this.timeouts++;
  }

  guard<T>(call: () => Promise<T>): Promise<T> {
    return this.isDown() ? this.whileDown(call) : call();
  }

  private isDown(): boolean {
    return this.timeouts >= TIMEOUTS_IN_A_ROW;
  }

  private async whileDown<T>(call: () => Promise<T>): Promise<T> {
    if (!this.trial) {
      const result = call();
      this.trial = Promise.allSettled([result]).then(() => (this.trial = undefined));
      return result;
    }
    await within(WAIT_FOR_TRIAL_MS, this.trial);
    if (!this.isDown()) return call();
    const message = `Source "${this.sourceId}" has stopped answering. Try again later.`;
    throw new NeverSent('SOURCE_UNAVAILABLE', message, { source: this.sourceId });
  }
}
