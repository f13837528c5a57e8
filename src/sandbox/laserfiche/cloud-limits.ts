import { fail } from '../http/messages.js';

const MINUTE = 60_000;
const CALLS_PER_MINUTE = 100;
const TRANSFERS_PER_MINUTE = 30;

/** Laserfiche Cloud's limits for a whole account, over a sliding minute. Refused calls do not count. */
export class CloudLimits {
  private calls: { at: number; transfer: boolean }[] = [];

  admit(transfer: boolean): void {
    const now = Date.now();
    this.calls = this.calls.filter(({ at }) => now - at < MINUTE);
    if (this.calls.length >= CALLS_PER_MINUTE) fail(429, `The limit is ${CALLS_PER_MINUTE} calls a minute.`);
    if (transfer && this.calls.filter((call) => call.transfer).length >= TRANSFERS_PER_MINUTE) {
      fail(429, `The limit is ${TRANSFERS_PER_MINUTE} imports and exports a minute.`);
    }
    this.calls.push({ at: now, transfer });
  }
}
