import type { Cancellation } from '../../model/cancellation.js';
import { FairQueue } from './fair-queue.js';
import type { SharedPermits } from './redis-permits.js';

const LONGEST_QUEUE = 1000;
/** How long a replica that dies keeps the slots it held. */
const LEASE_SECONDS = 15;
const SHARED_POLL_MS = 50;

export interface PermitPoolOptions {
  size: number;
  /** A permit comes back by itself after this long. Without it, a permit is a slot, held until released. */
  windowSeconds?: number;
  shared?: { permits: SharedPermits; key: string };
  refuse(retryAfterMs: number, source?: string): Error;
}

export interface PermitRequest {
  /** Who asks, where several sources share the pool. */
  source?: string;
  party: string;
  isUrgent: boolean;
  /** On the steady clock. */
  deadline: number;
  cancellation?: Cancellation;
}

export interface Permit {
  /** Stops the permit's window until the returned function starts it anew. */
  suspend(): () => void;
  release(): void;
}

interface Waiter extends PermitRequest {
  grant(permit: Permit): void;
  giveUp(): void;
}

interface Ticket {
  index: number;
  freeAt: number;
  isListed: boolean;
}

/** A fixed number of permits, and a fair queue for them. A rate is permits that each return after the window. */
export class PermitPool {
  /** The permits that have been used and are not held as slots, soonest free first. */
  private readonly tickets: Ticket[] = [];
  private readonly queue = new FairQueue<Waiter>();
  private issued = 0;
  private isServing = false;
  private timer?: NodeJS.Timeout;

  constructor(private readonly options: PermitPoolOptions) {}

  get size(): number {
    return this.options.size;
  }

  /** Only before the first permit is taken. */
  shrinkTo(size: number): this {
    this.options.size = Math.min(this.options.size, size);
    return this;
  }

  /** Throws unless that many permits are expected to be free within `patienceMs`. */
  checkFreeWithin(
    { source, party }: Pick<PermitRequest, 'source' | 'party'>,
    permits: number,
    patienceMs: number,
  ): void {
    const wait = this.expectedWait({ party, isUrgent: false }, permits);
    if (wait > patienceMs) throw this.options.refuse(wait, source);
  }

  get isIdle(): boolean {
    return this.queue.size === 0 && this.tickets.length === this.issued;
  }

  async take(request: PermitRequest): Promise<Permit> {
    const { cancellation, deadline } = request;
    cancellation?.throwIfCancelled();
    const ticket = this.queue.size === 0 && !this.options.shared ? this.freeTicket() : undefined;
    if (ticket) return this.hold(ticket);

    const wait = this.expectedWait(request);
    const isFull = this.queue.size >= LONGEST_QUEUE && !request.isUrgent;
    if (isFull || performance.now() + wait > deadline) throw this.options.refuse(wait, request.source);

    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.queue.remove(waiter);
        clearTimeout(timeout);
        stopListening?.();
      };
      const giveUp = (): void => {
        leave();
        reject(cancellation?.reason ?? this.options.refuse(this.expectedWait(request), request.source));
      };
      const grant = (permit: Permit): void => {
        leave();
        resolve(permit);
      };
      const waiter = { grant, giveUp, ...request };
      const timeout = setTimeout(giveUp, deadline - performance.now());
      const stopListening = cancellation?.onCancel(giveUp);
      this.queue.add(waiter);
      void this.serve();
    });
  }

  /** Until the last of `permits` is free. Zero for a slot, since nobody knows when one will be released. */
  private expectedWait(request: Pick<PermitRequest, 'party' | 'isUrgent'>, permits = 1): number {
    const { size, windowSeconds } = this.options;
    if (!windowSeconds) return 0;
    const ahead = this.queue.countAheadOf(request) + permits - 1;
    const ticket = this.tickets[(ahead % size) - (size - this.tickets.length)];
    return Math.max(0, (ticket?.freeAt ?? 0) - performance.now()) + Math.floor(ahead / size) * windowSeconds * 1000;
  }

  private async serve(): Promise<void> {
    if (this.isServing) return;
    this.isServing = true;
    clearTimeout(this.timer);
    for (let ticket; this.queue.size > 0 && (ticket = this.freeTicket());) {
      if (!(await this.claim(ticket))) continue;
      const waiter = this.queue.takeNext();
      const permit = this.hold(ticket);
      if (waiter) waiter.grant(permit);
      else permit.release();
    }
    this.isServing = false;
    const [next] = this.tickets;
    if (!next || this.queue.size === 0) return;
    // What other replicas have spent is learnt only by claiming, so some who were let in may now be too late.
    for (const waiter of this.queue.items()) if (waiter.deadline < next.freeAt) waiter.giveUp();
    this.timer = setTimeout(() => void this.serve(), next.freeAt - performance.now()).unref();
  }

  /** Whether no other replica holds the ticket. If one does, the ticket is put back until it may be free. */
  private async claim(ticket: Ticket): Promise<boolean> {
    const { shared, windowSeconds } = this.options;
    const heldMs = await shared?.permits.claim(this.keyOf(ticket), windowSeconds ?? LEASE_SECONDS);
    if (heldMs) this.putBack(ticket, windowSeconds ? heldMs : SHARED_POLL_MS);
    return !heldMs;
  }

  private freeTicket(): Ticket | undefined {
    const [soonest] = this.tickets;
    if (soonest && soonest.freeAt <= performance.now()) {
      soonest.isListed = false;
      return this.tickets.shift();
    }
    return this.issued < this.options.size ? { index: this.issued++, freeAt: 0, isListed: false } : undefined;
  }

  private hold(ticket: Ticket): Permit {
    const { shared, windowSeconds } = this.options;
    const seconds = windowSeconds ?? LEASE_SECONDS;
    const renewShared = (): void => void shared?.permits.renew(this.keyOf(ticket), seconds);
    if (windowSeconds) this.putBack(ticket, windowSeconds * 1000);
    const lease = shared && !windowSeconds ? setInterval(renewShared, (seconds * 1000) / 3).unref() : undefined;
    return {
      suspend: () => {
        this.unlist(ticket);
        return () => {
          this.putBack(ticket, seconds * 1000);
          renewShared();
          void this.serve();
        };
      },
      release: () => {
        clearInterval(lease);
        void shared?.permits.release(this.keyOf(ticket));
        this.putBack(ticket, 0);
        void this.serve();
      },
    };
  }

  private putBack(ticket: Ticket, afterMs: number): void {
    this.unlist(ticket);
    ticket.isListed = true;
    ticket.freeAt = performance.now() + afterMs;
    this.tickets.splice(this.tickets.findLastIndex(({ freeAt }) => freeAt <= ticket.freeAt) + 1, 0, ticket);
  }

  private unlist(ticket: Ticket): void {
    if (ticket.isListed) this.tickets.splice(this.tickets.lastIndexOf(ticket), 1);
    ticket.isListed = false;
  }

  private keyOf(ticket: Ticket): string {
    return `${this.options.shared?.key}:${ticket.index}`;
  }
}
