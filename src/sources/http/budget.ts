import { LRUCache } from 'lru-cache';
import { Cancellation } from '../../model/cancellation.js';
import { remember } from '../../model/collections.js';
import { GatewayError } from '../../model/errors.js';
import type { SharedPermits } from './redis-permits.js';
import { PermitPool, type Permit, type PermitRequest } from './permit-pool.js';

/** A minute, and a second for the time that a call spends on its way. */
const WINDOW_SECONDS = 61;
/** This share of the calls is kept for light callers, so that one caller's burst does not shut everyone out for a minute. */
const RESERVED_SHARE = 0.1;
/** A caller is light until it has made this many calls within the window. */
const LIGHT_CALLS = 10;
/** Long enough to ask Redis. */
const AT_ONCE_MS = 100;
const PARTY_BYTES = 300;

export interface Allowances {
  /** Names what is rationed. Sources and replicas with the same scope draw on one budget in Redis. */
  scope: string;
  /** Sources with the same account share their calls and transfers a minute, at the lowest of their figures. */
  account?: string;
  callsPerMinute?: number;
  transfersPerMinute?: number;
  openSearches?: number;
  longTasks?: number;
}

export type SlotKind = 'openSearches' | 'longTasks';

/** Calls that were taken ahead of their use. */
export interface HeldCalls {
  /** False when none is left. */
  spend(): boolean;
  /** Gives back those that were not used. */
  release(): void;
}

/** Keeps one source within what it allows. */
export class Budget {
  private readonly calls?: PermitPool;
  private readonly reserve?: PermitPool;
  private readonly transfers?: PermitPool;
  private readonly latestCalls = new LRUCache<string, number[]>({
    maxSize: 4 * 2 ** 20,
    sizeCalculation: (_, party) => PARTY_BYTES + party.length,
  });
  private readonly slots = new Map<string, PermitPool>();

  constructor(
    private readonly sourceId: string,
    private readonly allowances: Allowances,
    private readonly sharedPermits?: SharedPermits,
    private readonly accountPools = new Map<string, PermitPool>(),
  ) {
    const { callsPerMinute = 0, transfersPerMinute } = allowances;
    const reserved = Math.floor(callsPerMinute * RESERVED_SHARE);
    if (callsPerMinute) this.calls = this.ratePool('callsPerMinute', '', callsPerMinute - reserved);
    if (reserved) this.reserve = this.ratePool('callsPerMinute', 'reserve', reserved);
    if (transfersPerMinute) this.transfers = this.ratePool('transfersPerMinute', '', transfersPerMinute);
  }

  async spendCall(request: PermitRequest, isTransfer: boolean, held?: HeldCalls): Promise<void> {
    const transfer = isTransfer ? await this.transfers?.take(request) : undefined;
    // A transfer's minute starts when it is sent, which may be after a wait.
    const startWindow = transfer?.suspend();
    try {
      if (this.calls && !held?.spend()) await this.takeCall(this.calls, request);
      startWindow?.();
    } catch (error) {
      transfer?.release();
      throw error;
    }
  }

  /**
   * Takes all of that many calls, or none. A held call comes back after the window like any other, so those who each
   * hold some and wait for more cannot block each other for good.
   */
  async holdCalls(count: number, request: PermitRequest): Promise<HeldCalls | undefined> {
    const { calls } = this;
    if (!calls) return undefined;
    let held: { permit: Permit; endsAt: number }[] = [];
    const unexpired = (): typeof held => (held = held.filter(({ endsAt }) => endsAt > performance.now()));
    const release = (): void => {
      for (const { permit } of unexpired().splice(0)) permit.release();
    };

    const refusal = new Cancellation();
    const stopListening = request.cancellation?.onCancel((reason) => refusal.cancel(reason));
    const takeOne = (): Promise<unknown> =>
      this.takeCall(calls, { ...request, cancellation: refusal }).then(
        (permit) => held.push({ permit, endsAt: performance.now() + (WINDOW_SECONDS - 1) * 1000 }),
        (error: Error) => refusal.cancel(error),
      );
    await Promise.all(Array.from({ length: Math.min(count, calls.size) }, takeOne));
    stopListening?.();
    if (refusal.reason) release();
    refusal.throwIfCancelled();
    return {
      release,
      spend() {
        const startWindow = unexpired().shift()?.permit.suspend();
        startWindow?.();
        return startWindow !== undefined;
      },
    };
  }

  get isRationed(): boolean {
    return this.calls !== undefined;
  }

  /** The most calls that one party can make in a row, when none may wait longer than `patienceMs` for its turn. */
  longestBurst(patienceMs: number): number {
    return this.calls && patienceMs < WINDOW_SECONDS * 1000 ? this.calls.size : Infinity;
  }

  /** Throws RATE_LIMITED if one of that many calls in a row would wait longer than `patienceMs`. */
  checkBurst(party: string, calls: number, patienceMs: number): void {
    if (patienceMs < WINDOW_SECONDS * 1000) {
      this.calls?.checkFreeWithin({ source: this.sourceId, party }, calls, patienceMs);
    }
  }

  /** Waits for one of a user's slots, and resolves to the function that gives it back. */
  async takeSlot(kind: SlotKind, user: string, request: PermitRequest): Promise<() => void> {
    const size = this.allowances[kind];
    if (!size) return () => undefined;
    const key = `${kind}:${user}`;
    const pool = remember(this.slots, key, () => this.newPool(kind, user, size));
    const forgetIfIdle = (): void => {
      if (pool.isIdle) this.slots.delete(key);
    };
    try {
      const permit = await pool.take(request);
      return () => {
        permit.release();
        forgetIfIdle();
      };
    } catch (error) {
      forgetIfIdle();
      throw error;
    }
  }

  private async takeCall(calls: PermitPool, request: PermitRequest): Promise<Permit> {
    const latest = remember(this.latestCalls, request.party, (): number[] => []);
    const isLight = (latest.at(-LIGHT_CALLS) ?? -Infinity) < performance.now() - WINDOW_SECONDS * 1000;
    if (latest.push(performance.now()) > LIGHT_CALLS) latest.shift();

    const ifFree = (pool: PermitPool): Promise<Permit | undefined> =>
      pool.take({ ...request, deadline: performance.now() + AT_ONCE_MS }).catch(() => undefined);
    const mayUseReserve = this.reserve && (isLight || request.isUrgent);
    const atOnce = mayUseReserve ? ((await ifFree(calls)) ?? (await ifFree(this.reserve))) : undefined;
    return atOnce ?? calls.take(request);
  }

  private ratePool(setting: keyof Allowances, part: string, size: number): PermitPool {
    const { account } = this.allowances;
    const make = (): PermitPool => this.newPool(setting, part, size, WINDOW_SECONDS);
    return account ? remember(this.accountPools, `${account}:${setting}:${part}`, make).shrinkTo(size) : make();
  }

  private newPool(setting: keyof Allowances, part: string, size: number, windowSeconds?: number): PermitPool {
    const { sharedPermits, sourceId, allowances } = this;
    const scope = (windowSeconds ? allowances.account : undefined) ?? allowances.scope;
    return new PermitPool({
      size,
      windowSeconds,
      shared: sharedPermits && { permits: sharedPermits, key: `${scope}:${setting}:${part}` },
      refuse(retryAfterMs, source = sourceId) {
        const retryAfterSeconds = Math.max(1, Math.ceil(retryAfterMs / 1000));
        const message = `Source "${source}" is at its limit (${setting}: ${allowances[setting]}). Try again in ${retryAfterSeconds} s.`;
        return new GatewayError('RATE_LIMITED', message, { source, retryAfterSeconds });
      },
    });
  }
}
