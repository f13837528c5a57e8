import { within } from '../../model/waiting.js';
import { NeverSent } from './failures.js';

const TIMEOUTS_IN_A_ROW = 3;
const WAIT_FOR_TRIAL_MS = 1000;

/**
 * Tells callers quickly that a source has stopped answering. Timeouts only raise the doubt, as they may be one caller's
 * heavy work. What decides is a trial: a cheap call that is nobody's.
 */
export class Breaker {
  private timeouts = 0;
  private trial?: Promise<unknown>;

  constructor(
    private readonly sourceId: string,
    private readonly timesOut: () => Promise<boolean>,
  ) {}

  answered(): void {
    this.timeouts = 0;
  }

  timedOut(): void {
    this.timeouts++;
  }

  guard<T>(call: () => Promise<T>): Promise<T> {
    return this.isInDoubt() ? this.afterTrial(call) : call();
  }

  private isInDoubt(): boolean {
    return this.timeouts >= TIMEOUTS_IN_A_ROW;
  }

  private async afterTrial<T>(call: () => Promise<T>): Promise<T> {
    // A late answer still counts, so a source that is only slow gets its calls again.
    await (this.trial ??= within(WAIT_FOR_TRIAL_MS, this.try()).finally(() => (this.trial = undefined)));
    if (!this.isInDoubt()) return call();
    const message = `Source "${this.sourceId}" has stopped answering. Try again later.`;
    throw new NeverSent('SOURCE_UNAVAILABLE', message, { source: this.sourceId });
  }

  private async try(): Promise<void> {
    if (!(await this.timesOut())) this.answered();
  }
}
