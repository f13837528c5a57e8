import { remember } from '../../model/collections.js';
import { GatewayError } from '../../model/errors.js';
import type { Ledger } from './ledger.js';
import { Ration, type PermitRequest } from './ration.js';

/** A minute, and a second for the time that a call spends on its way. */
const WINDOW_SECONDS = 61;

export interface Allowances {
  /** Names what is rationed. Sources and replicas with the same scope draw on one budget in the ledger. */
  scope: string;
  callsPerMinute?: number;
  transfersPerMinute?: number;
  openSearches?: number;
  longTasks?: number;
}

export type SlotKind = 'openSearches' | 'longTasks';

/** Keeps one source within what it allows. */
export class Budget {
  private readonly calls?: Ration;
  private readonly transfers?: Ration;
  private readonly slots = new Map<string, Ration>();

  constructor(
    private readonly sourceId: string,
    private readonly allowances: Allowances,
    private readonly ledger?: Ledger,
  ) {
    const { callsPerMinute, transfersPerMinute } = allowances;
    if (callsPerMinute) this.calls = this.ration('callsPerMinute', '', callsPerMinute, WINDOW_SECONDS);
    if (transfersPerMinute) this.transfers = this.ration('transfersPerMinute', '', transfersPerMinute, WINDOW_SECONDS);
  }

  async spendCall(request: PermitRequest, isTransfer: boolean): Promise<void> {
    const transfer = isTransfer ? await this.transfers?.take(request) : undefined;
    try {
      await this.calls?.take(request);
      transfer?.renew();
    } catch (error) {
      transfer?.release();
      throw error;
    }
  }

  /** Waits for one of a user's slots, and resolves to the function that gives it back. */
  async takeSlot(kind: SlotKind, user: string, request: PermitRequest): Promise<() => void> {
    const size = this.allowances[kind];
    if (!size) return () => undefined;
    const key = `${kind}:${user}`;
    const ration = remember(this.slots, key, () => this.ration(kind, user, size));
    const forgetIfIdle = (): void => {
      if (ration.isIdle) this.slots.delete(key);
    };
    try {
      const permit = await ration.take(request);
      return () => {
        permit.release();
        forgetIfIdle();
      };
    } catch (error) {
      forgetIfIdle();
      throw error;
    }
  }

  private ration(setting: keyof Allowances, user: string, size: number, windowSeconds?: number): Ration {
    const { ledger, sourceId } = this;
    return new Ration({
      size,
      windowSeconds,
      shared: ledger && { ledger, key: `${this.allowances.scope}:${setting}:${user}` },
      refuse(retryAfterMs) {
        const retryAfterSeconds = Math.max(1, Math.ceil(retryAfterMs / 1000));
        const message = `Source "${sourceId}" is at its limit (${setting}: ${size}). Try again in ${retryAfterSeconds} s.`;
        return new GatewayError('RATE_LIMITED', message, { source: sourceId, retryAfterSeconds });
      },
    });
  }
}
