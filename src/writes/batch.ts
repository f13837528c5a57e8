import type { EntryChanges } from '../model/changes.js';
import { allFinished, remember } from '../model/collections.js';
import { mergeWants, NO_WANTS, type Entry, type Wants } from '../model/entry.js';
import { asError, badInput, GatewayError, hasCode } from '../model/errors.js';
import { sourceIdOf } from '../model/ids.js';
import { CHANGED } from '../model/leases.js';
import type { BulkUpdates } from '../model/source.js';
import type { Lookups } from '../query/lookups.js';
import { Attempt, type WriteServices } from './attempt.js';
import { lockKeyOf, type Lock } from './entry-locks.js';
import { EntryUpdate, markOf, UPDATE_CALLS } from './entry-update.js';
import type { BatchItem } from './inputs.js';
import { pause } from './pause.js';

const ROUND_SIZE = 100;
const AT_ONCE = 4;
/** An item waits only this long for the budget, since it holds locks. The batch does the longer waiting, with none. */
const ITEM_PATIENCE_MS = 2000;

export interface BatchResult {
  id: string;
  entry: Entry | null;
  code: string | null;
  message: string | null;
}

interface Item extends BatchItem {
  result?: BatchResult;
}

/** An item of a round that one search has read, and another will read back. */
interface Listed {
  item: Item;
  lock: Lock;
  /** For the lock. Absent while nothing has been sent. */
  mark?: string;
  sent?: { attempt: Attempt; changes: EntryChanges };
}

/**
 * Many updates, each with its own outcome.
 *
 * They go in rounds of different entries of one source. Where the source can, a round locks the entries that are free,
 * reads them with one search, writes each, and reads them back with another search. An item goes by itself, as
 * `updateEntry` does, if its entry is busy, the search lacks it, or its row is older than the gateway's last write.
 * When the source's budget runs out, the round ends, and the rest waits for the next with no lock held.
 */
export class Batch {
  private readonly deadline: number;
  private refusal?: GatewayError;

  constructor(
    private readonly request: Lookups,
    private readonly services: WriteServices,
    /** What the caller will ask of the entries afterwards. */
    private readonly wants: Wants,
  ) {
    this.deadline = performance.now() + services.limits.batchSeconds * 1000;
  }

  async run(inputs: readonly BatchItem[]): Promise<BatchResult[]> {
    const { maxIds } = this.services.limits;
    if (inputs.length > maxIds) {
      throw badInput(`updateEntries takes at most ${maxIds} items (limits.maxIds), but got ${inputs.length}.`);
    }
    // One error, and not one for each item, which would pass for an answer that a retry should get again.
    this.request.caller.cancellation.throwIfCancelled();
    const items: Item[] = inputs.map(({ id, input }) => ({ id, input }));
    const bySource = new Map<string, Item[]>();
    for (const item of items) {
      try {
        this.request.sourceOfEntry(item.id);
        remember(bySource, sourceIdOf(item.id), () => []).push(item);
      } catch (error) {
        this.settle(item, this.newAttempt(), asError(error));
      }
    }
    for (const [sourceId, ofSource] of bySource) await this.runAll(sourceId, ofSource);
    return items.flatMap(({ result }) => result ?? []);
  }

  private async runAll(sourceId: string, items: readonly Item[]): Promise<void> {
    const open = (): Item[] => items.filter(({ result }) => !result);
    try {
      while (open().length > 0) {
        const round = firstOfEachEntry(open()).slice(0, ROUND_SIZE);
        await this.runListed(sourceId, round).catch((error: unknown) => {
          if (!this.defers(error)) throw error;
        });
        await this.forEach(round, (item) => this.runAlone(item));
        await this.waitForBudget();
      }
    } catch (error) {
      this.refusal = undefined;
      for (const item of open()) this.settle(item, this.newAttempt(item), asError(error));
    }
  }

  private async runAlone(item: Item): Promise<void> {
    const attempt = this.newAttempt(item);
    try {
      this.settle(item, attempt, await new EntryUpdate(attempt, item.id, item.input).run());
    } catch (error) {
      if (this.defers(error)) attempt.abandon();
      else this.settle(item, attempt, asError(error));
    }
  }

  private async runListed(sourceId: string, round: readonly Item[]): Promise<void> {
    // A link needs the lock of its other end too.
    const candidates = round.filter(({ input }) => !input.addLinks?.length && !input.removeLinks?.length);
    const searches = this.newAttempt();
    const locked = new Map<Item, Listed>();
    try {
      const bulk = searches.lookups.client(sourceId).writes?.bulk;
      if (!bulk || candidates.length < 2) return;
      const lockIfFree = async (item: Item): Promise<void> => {
        const lock = await this.services.locks.tryTake(item.id, this.request.caller.cancellation);
        if (lock) locked.set(item, { item, lock });
      };
      await allFinished(candidates.map(lockIfFree));
      await this.writeListed(
        sourceId,
        bulk,
        candidates.flatMap((item) => locked.get(item) ?? []),
      );
    } finally {
      searches.abandon();
      await Promise.all([...locked.values()].map(({ lock, mark }) => lock.release(mark)));
    }
  }

  private async writeListed(sourceId: string, bulk: BulkUpdates, all: readonly Listed[]): Promise<void> {
    if (all.length === 0) return;
    const { formulas } = this.services;
    const inputs = all.map(({ item }) => item.input);
    const used = { ...NO_WANTS, fieldNames: formulas.namesUsedIn(sourceId) };
    const written = { ...NO_WANTS, fieldNames: inputs.flatMap(({ fields }) => (fields ?? []).map(({ name }) => name)) };
    const after = mergeWants([used, written, this.wants]);
    const tags = inputs.flatMap(({ addTags }) => addTags ?? []);
    const rows = await bulk.read(
      all.map(({ item }) => item.id),
      { before: used, after, tags },
    );

    const byItem = new Map(all.map((listed) => [listed.item, listed]));
    await this.forEach([...byItem.keys()], async (item) => {
      const [listed, row] = [byItem.get(item), rows.get(item.id)];
      const isCurrent = row && listed?.lock.marks.every((mark) => mark !== CHANGED && mark === markOf(row, formulas));
      if (listed && isCurrent) await this.send(listed, row);
    });

    const unconfirmed = all.flatMap((listed) => (listed.sent ? { listed, ...listed.sent } : []));
    const sent = unconfirmed.map(({ listed, attempt, changes }) => ({
      id: listed.item.id,
      changes,
      write: attempt.write,
    }));
    const outcomes = await bulk.confirm(sent, after);
    for (const [index, { listed, attempt }] of unconfirmed.entries()) {
      this.settleListed(listed, attempt, outcomes[index] ?? new Error('A source confirmed too few updates.'));
    }
  }

  private async send(listed: Listed, row: Entry): Promise<void> {
    const { item } = listed;
    const attempt = this.newAttempt(item);
    try {
      const update = new EntryUpdate(attempt, item.id, item.input);
      const { entry, changes } = await update.prepare(row);
      const { bulk } = attempt.writesOf(update.source);
      listed.mark = CHANGED;
      if (!bulk?.canConfirm(changes)) return this.settleListed(listed, attempt, await update.send({ entry, changes }));
      await bulk.send(entry, changes);
      attempt.write.end();
      listed.sent = { attempt, changes };
    } catch (error) {
      if (!this.defers(error)) return this.settle(item, attempt, asError(error));
      listed.mark = undefined;
      attempt.abandon();
    }
  }

  /** Visits the items that are still open, until the budget runs out. Names and folders change in the order given. */
  private async forEach(items: readonly Item[], visit: (item: Item) => Promise<void>): Promise<void> {
    const queue = items.values();
    const work = async (): Promise<void> => {
      for (const item of queue) if (!item.result && !this.refusal) await visit(item);
    };
    const isOrdered = items.some(({ input }) => input.name != null || input.parent != null);
    await allFinished(Array.from({ length: isOrdered ? 1 : AT_ONCE }, work));
  }

  /** RATE_LIMITED means that nothing was written, so the item can wait for the next round. */
  private defers(error: unknown): boolean {
    if (hasCode(error, 'RATE_LIMITED')) this.refusal = error;
    return error === this.refusal;
  }

  private async waitForBudget(): Promise<void> {
    const { refusal } = this;
    if (!refusal) return;
    const waitMs = Math.max(1, refusal.extensions.retryAfterSeconds ?? 1) * 1000;
    if (performance.now() + waitMs > this.deadline) {
      const message = `${refusal.message} A batch waits at most ${this.services.limits.batchSeconds} s (limits.batchSeconds), so this item was not written.`;
      throw new GatewayError('RATE_LIMITED', message, refusal.extensions);
    }
    await pause(waitMs, this.request.caller.cancellation);
    this.refusal = undefined;
  }

  private newAttempt(item?: Item): Attempt {
    const attempt = new Attempt(this.request, this.services, 'updateEntries', UPDATE_CALLS);
    attempt.write.entryId = item?.id;
    attempt.write.patienceMs = ITEM_PATIENCE_MS;
    return attempt;
  }

  private settleListed(listed: Listed, attempt: Attempt, outcome: Entry | Error): void {
    if (!(outcome instanceof Error)) listed.mark = markOf(outcome, this.services.formulas);
    this.settle(listed.item, attempt, outcome);
  }

  private settle(item: Item, attempt: Attempt, outcome: Entry | Error): void {
    const { id } = item;
    attempt.end(outcome instanceof Error ? outcome : undefined);
    if (outcome instanceof GatewayError) {
      item.result = { id, entry: null, code: outcome.code, message: outcome.message };
    } else if (outcome instanceof Error) {
      // Throwing would hide what became of the other items.
      this.services.log?.error({ stack: outcome.stack }, 'internal error');
      item.result = { id, entry: null, code: 'INTERNAL_SERVER_ERROR', message: 'Internal server error' };
    } else item.result = { id, entry: outcome, code: null, message: null };
  }
}

function firstOfEachEntry(items: readonly Item[]): Item[] {
  const seen = new Set<string>();
  return items.filter(({ id }) => !seen.has(lockKeyOf(id)) && seen.add(lockKeyOf(id)));
}
