import type { Caller, CallRecord } from '../../model/caller.js';
import { GatewayError } from '../../model/errors.js';
import type { PendingWrite } from '../../model/pending-write.js';
import type { Budget, HeldCalls } from './budget.js';
import type { PermitRequest } from './permit-pool.js';

interface Reservation {
  left: number;
  held?: HeldCalls;
}

/**
 * The calls that writes in progress still need. They are set aside before a write's first change, in the request's
 * `maxUpstreamCalls` and in the source's budget, so that either refuses the whole write or none of it.
 */
export class Reservations {
  private readonly byWrite = new WeakMap<PendingWrite, Reservation>();
  /** A request is known by its list of calls, which the callers of all its writes share. */
  private readonly byRequest = new WeakMap<CallRecord[], Set<Reservation>>();

  constructor(
    private readonly sourceId: string,
    private readonly budget: Budget,
    private readonly maxUpstreamCalls: number,
  ) {}

  covers({ write }: Caller): boolean {
    return write !== undefined && this.byWrite.has(write);
  }

  /** What the request has neither made nor set aside. */
  callsLeft({ calls }: Caller): number {
    let left = this.maxUpstreamCalls - calls.length;
    for (const reservation of this.byRequest.get(calls) ?? []) left -= reservation.left;
    return left;
  }

  async make(caller: Caller, count: number, request: PermitRequest): Promise<void> {
    const { write, calls } = caller;
    if (!write || this.covers(caller)) return;
    if (count > this.callsLeft(caller)) {
      const message =
        `This write would take the request past ${this.maxUpstreamCalls} upstream calls (limits.maxUpstreamCalls), ` +
        'so it was not started. Send it in another request.';
      throw new GatewayError('TOO_LARGE', message, { source: this.sourceId });
    }
    const reservation: Reservation = { left: count };
    const ofRequest = this.byRequest.get(calls) ?? new Set();
    this.byRequest.set(calls, ofRequest.add(reservation));
    write.onEnd(() => {
      ofRequest.delete(reservation);
      this.byWrite.delete(write);
      reservation.held?.release();
    });
    reservation.held = await this.budget.holdCalls(count, request);
    this.byWrite.set(write, reservation);
  }

  /** Counts a call against the caller's reservation, and gives the budget's part of that. */
  draw({ write }: Caller): HeldCalls | undefined {
    const reservation = write && this.byWrite.get(write);
    if (reservation?.left) reservation.left--;
    return reservation?.held;
  }
}
