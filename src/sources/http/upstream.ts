import { setTimeout as sleep } from 'node:timers/promises';
import type { Cancellation } from '../../model/cancellation.js';
import type { CallRecord } from '../../model/caller.js';
import { GatewayError, readOnlyClient } from '../../model/errors.js';
import { Breaker } from './breaker.js';
import { Budget, type Allowances, type SlotKind } from './budget.js';
import { POLICIES, splitUrl, type Call, type Principal } from './call.js';
import { exchange, ExchangeFailure, headerOf, type Reply } from './exchange.js';
import { oddReply, unanswered } from './failures.js';
import type { PermitRequest } from './permit-pool.js';
import { Reservations } from './reservations.js';
import { pauseAfter } from './retry.js';
import type { Runtime } from './runtime.js';
import { SharedReads } from './shared-reads.js';
import { traceCall } from './tracing.js';

const MOST_REDIRECTS = 3;
const TIME_TO_ANSWER_MS = 2000;
/** Closing a search, or finishing a write, can wait out a spent budget. */
const FINISH_PATIENCE_MS = 90_000;

export interface UpstreamSettings extends Allowances {
  url: string;
  /** Answers cheaply, and without a credential. Default: `url`. */
  trialUrl?: string;
  timeoutSeconds: number;
  longTimeoutSeconds?: number;
  shareReads: boolean;
}

/** The way to one source: every call passes its budget, deadline and retry policy here. */
export class Upstream {
  readonly timeoutMs: number;
  readonly longTimeoutMs: number;
  private readonly budget: Budget;
  private readonly reservations: Reservations;
  private readonly breaker: Breaker;
  private readonly sharedReads?: SharedReads;

  constructor(
    readonly sourceId: string,
    settings: UpstreamSettings,
    readonly runtime: Runtime,
  ) {
    this.timeoutMs = settings.timeoutSeconds * 1000;
    this.longTimeoutMs = (settings.longTimeoutSeconds ?? settings.timeoutSeconds) * 1000;
    this.budget = new Budget(sourceId, settings, runtime.sharedPermits, runtime.accountPools);
    this.reservations = new Reservations(sourceId, this.budget, runtime.limits.maxUpstreamCalls);
    this.breaker = new Breaker(sourceId, () => this.timesOut(settings.trialUrl ?? settings.url));
    if (settings.shareReads) this.sharedReads = new SharedReads();
  }

  /** Resolves to the last reply, whatever its status. Throws when none came. */
  async send(principal: Principal, call: Call): Promise<Reply> {
    const { caller, key } = principal;
    if (call.purpose === 'close') return this.persist(principal, call);
    this.checkMayCall(principal, call);

    const send = (cancellation?: Cancellation): Promise<Reply> =>
      this.breaker.guard(() => this.persist(principal, call, cancellation));
    if (call.purpose === 'write') {
      if (caller.write) await this.reserve(principal, caller.write.expectedCalls);
      return send(caller.cancellation).finally(() => this.wrote());
    }
    // A read in flight may be older than the last write, on this replica or another, so a write makes its own.
    if (call.purpose !== 'read' || !this.sharedReads || caller.write) {
      return send(POLICIES[call.purpose].endsWithCaller ? caller.cancellation : undefined);
    }
    return this.sharedReads.join(
      key,
      JSON.stringify([call.method, call.path, call.headers, call.body]),
      caller.cancellation,
      send,
    );
  }

  /** From now on, no read shares a call that began earlier. */
  wrote(): void {
    this.sharedReads?.forget();
  }

  /**
   * Sets that many calls aside for the caller's write, or throws TOO_LARGE or RATE_LIMITED. Only the first reservation
   * counts. Should the write need more after all, those go first in the queue and wait as long as it takes.
   */
  reserve({ caller, party }: Principal, calls: number): Promise<void> {
    const deadline = performance.now() + (caller.write?.patienceMs ?? this.timeoutMs);
    return this.reservations.make(caller, calls, {
      source: this.sourceId,
      party,
      isUrgent: false,
      deadline,
      cancellation: caller.cancellation,
    });
  }

  takeSlot(kind: SlotKind, principal: Principal): Promise<() => void> {
    const request = this.turnFor(principal, performance.now() + this.timeoutMs, principal.caller.cancellation);
    return this.queued(this.budget.takeSlot(kind, principal.key, request));
  }

  get hasCallBudget(): boolean {
    return this.budget.isRationed;
  }

  /** Refuses a scan of that many calls before it starts, if it could not be finished. */
  checkAffordsScan({ caller, party }: Principal, calls: number): void {
    const source = this.sourceId;
    const burst = this.budget.longestBurst(this.timeoutMs);
    const left = this.reservations.callsLeft(caller);
    if (calls > Math.min(burst, left)) {
      const limit = burst < left ? "the source's callsPerMinute" : 'limits.maxUpstreamCalls';
      const message =
        `Reading every row would take ${calls} more calls to source "${source}", and ${limit} allows ` +
        `${Math.min(burst, left)}. Narrow the filter with tests that the source runs itself (\`explain\` shows which).`;
      throw new GatewayError('SCAN_LIMIT', message, { source });
    }
    this.budget.checkBurst(party, calls, this.timeoutMs);
  }

  checkMayWrite({ readOnly }: Principal): void {
    if (readOnly) throw readOnlyClient(this.sourceId);
  }

  private checkMayCall(principal: Principal, { purpose, cost }: Call): void {
    const { caller } = principal;
    if (purpose === 'write' || purpose === 'stage') return this.checkMayWrite(principal);
    if (purpose !== 'signIn') caller.cancellation.throwIfCancelled();
    const { maxUpstreamCalls } = this.runtime.limits;
    if (cost === 'none' || this.reservations.covers(caller) || this.reservations.callsLeft(caller) > 0) return;
    const message =
      `The request needs more than ${maxUpstreamCalls} upstream calls (limits.maxUpstreamCalls). ` +
      'Ask for fewer rows, or name the fields that you need.';
    throw new GatewayError('TOO_LARGE', message, { source: this.sourceId });
  }

  private async persist(principal: Principal, call: Call, cancellation?: Cancellation): Promise<Reply> {
    const deadline = performance.now() + (call.purpose === 'close' ? FINISH_PATIENCE_MS : this.timeoutOf(call));
    const lastRetry = call.isLong ? Math.min(deadline, performance.now() + this.timeoutMs) : deadline;
    for (let attempt = 1; ; attempt++) {
      const outcome = await this.attempt(principal, call, deadline, cancellation);
      const pause = pauseAfter(outcome, call, attempt);
      if (pause !== undefined && performance.now() + pause < lastRetry) {
        this.runtime.meter?.retried(this.sourceId);
        await sleep(pause);
        cancellation?.throwIfCancelled();
        continue;
      }
      if (outcome instanceof ExchangeFailure) throw unanswered(this.sourceId, call.purpose, outcome);
      return outcome;
    }
  }

  private async attempt(
    principal: Principal,
    call: Call,
    deadline: number,
    cancellation?: Cancellation,
    redirects = 0,
  ): Promise<Reply | ExchangeFailure> {
    const outcome = await this.callOnce(principal, call, deadline, cancellation);
    const location = outcome instanceof ExchangeFailure ? undefined : redirectOf(outcome, call);
    if (!location) return outcome;
    if (redirects === MOST_REDIRECTS) throw oddReply(this.sourceId, 'one redirect after another');

    // Behind a proxy that ends TLS, a server takes itself to be on plain http.
    if (call.origin.startsWith('https:') && location.origin === `http://${new URL(call.origin).hostname}`) {
      location.href = call.origin + location.pathname + location.search;
    }
    const isElsewhere = location.origin !== call.origin;
    if (isElsewhere && !call.isDownload) throw oddReply(this.sourceId, `a redirect to ${location.origin}`);
    const next: Call = { ...call, ...splitUrl(location), ...(isElsewhere && { headers: {}, cost: 'none' }) };
    return this.attempt(principal, next, deadline, cancellation, redirects + 1);
  }

  private async callOnce(
    principal: Principal,
    call: Call,
    deadline: number,
    cancellation?: Cancellation,
  ): Promise<Reply | ExchangeFailure> {
    const { caller, key, party } = principal;
    const { method, origin, path, body, cost, isDownload = false } = call;
    const isStorage = cost === 'none';
    // A storage address is itself a credential, and a query can hold what a caller searched for.
    const shown = isStorage ? '(storage)' : (path.split('?', 1)[0] ?? path);
    const record: CallRecord = { source: this.sourceId, method, path: shown, status: null, milliseconds: 0 };
    caller.calls.push(record);
    const held = isStorage ? undefined : this.reservations.draw(caller);

    // A call that left the queue at its deadline could only time out, and a write would then be in doubt.
    const timeToAnswer = Math.min(TIME_TO_ANSWER_MS, this.timeoutMs / 4);
    const longestWait = call.isLong ? this.timeoutMs : Infinity;
    const lastTurn = Math.min(deadline, performance.now() + longestWait) - timeToAnswer;
    const request =
      call.purpose === 'close'
        ? { source: this.sourceId, party, deadline: lastTurn, isUrgent: true }
        : this.turnFor(principal, lastTurn, cancellation);
    const release =
      cost === 'search' ? await this.queued(this.budget.takeSlot('openSearches', key, request)) : undefined;
    try {
      if (!isStorage) await this.queued(this.budget.spendCall(request, cost === 'transfer', held));
      cancellation?.throwIfCancelled();
      if (call.purpose === 'write') caller.onWrite?.();
      const start = performance.now();
      const answerBy = this.reservations.covers(caller) ? Infinity : deadline;
      const isTransfer = isDownload || typeof body === 'object';
      const connections = isTransfer ? this.runtime.transferConnections : this.runtime.callConnections;
      const trace = traceCall(caller, this.sourceId, call);
      const headers = isStorage ? call.headers : { 'x-request-id': caller.requestId, ...call.headers };
      if (trace && !isStorage) headers.traceparent = trace.traceparent;
      const outcome = await exchange(connections.to(origin), {
        method,
        origin,
        path,
        body,
        cancellation,
        isDownload,
        headers,
        maxReplyBytes: this.runtime.limits.maxReplyBytes,
        patience: isTransfer
          ? { idleMs: this.timeoutOf(call) }
          : { deadline: Math.min(answerBy, start + this.timeoutOf(call)) },
      }).catch((failure: ExchangeFailure) => failure);
      record.milliseconds = Math.round(performance.now() - start);
      this.note(record, outcome, isStorage);
      trace?.end(outcome instanceof ExchangeFailure ? outcome.reason : outcome.status);
      return outcome;
    } finally {
      release?.();
    }
  }

  /** A write that has reserved its calls goes first, and outwaits the budget. */
  private turnFor({ caller, party }: Principal, deadline: number, cancellation?: Cancellation): PermitRequest {
    const source = this.sourceId;
    if (this.reservations.covers(caller)) {
      return { source, party, isUrgent: true, deadline: performance.now() + FINISH_PATIENCE_MS, cancellation };
    }
    const patienceMs = caller.write?.patienceMs ?? Infinity;
    return {
      source,
      party,
      isUrgent: false,
      deadline: Math.min(deadline, performance.now() + patienceMs),
      cancellation,
    };
  }

  private timeoutOf({ isLong, extraPatienceMs = 0 }: Call): number {
    return (isLong ? this.longTimeoutMs : this.timeoutMs) + extraPatienceMs;
  }

  private timesOut(url: string): Promise<boolean> {
    const target = splitUrl(url);
    return exchange(this.runtime.transferConnections.to(target.origin), {
      ...target,
      method: 'GET',
      headers: {},
      isDownload: false,
      maxReplyBytes: this.runtime.limits.maxReplyBytes,
      patience: { deadline: performance.now() + this.timeoutMs },
    }).then(
      () => false,
      ({ reason }: ExchangeFailure) => reason === 'timeout',
    );
  }

  private note(record: CallRecord, outcome: Reply | ExchangeFailure, isStorage: boolean): void {
    if (!(outcome instanceof ExchangeFailure)) {
      record.status = outcome.status;
      if (!isStorage) this.breaker.answered();
    } else if (outcome.reason === 'timeout' && !isStorage) this.breaker.timedOut();
    this.runtime.meter?.called(record);
  }

  private async queued<T>(turn: Promise<T>): Promise<T> {
    const start = performance.now();
    const granted = await turn;
    this.runtime.meter?.queued(this.sourceId, (performance.now() - start) / 1000);
    return granted;
  }
}

/** Only a GET follows a redirect. */
function redirectOf(reply: Reply, { method, origin, path, isFinal }: Call): URL | undefined {
  if (isFinal?.(reply)) return undefined;
  const location = method === 'GET' && reply.status >= 301 && reply.status <= 308 && headerOf(reply, 'location');
  return location && URL.canParse(location, origin + path) ? new URL(location, origin + path) : undefined;
}
