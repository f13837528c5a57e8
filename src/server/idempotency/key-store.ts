import { LRUCache } from 'lru-cache';
import type { Config } from '../../config/schema.js';
import type { Cancellation } from '../../model/cancellation.js';
import type { Answer } from '../step.js';
import type { SharedKeys } from './shared-keys.js';

const ANSWERS_BYTES = 64 * 2 ** 20;
const LONGEST_ANSWER = 4 * 2 ** 20;
const MOST_REFUSALS = 1000;

/** What a key was used for. */
export interface Use {
  fingerprint: string;
  /** A digest of each file that was read, by its place in the request. Absent until the request has ended. */
  files?: Record<string, string>;
}

/** A key outlasts its answer when memory is short, so that its write is still not repeated. */
export type Kept = Use & { answer?: Answer };

export interface Outcome {
  answer: Answer;
  files: Record<string, string>;
  /** Undefined frees the key. */
  keeps?: 'write' | 'refusal';
}

interface Ways {
  first(): Promise<Outcome>;
  repeat(kept: Kept): Promise<Answer>;
}

/** The idempotency keys that this replica has run, and through `shared` those of the others. */
export class KeyStore {
  private readonly running = new Map<string, { fingerprint: string; answer: Promise<unknown> }>();
  /** Anyone can make a refusal, so those are counted apart, and cannot push out a write. */
  private readonly uses: Record<'write' | 'refusal', LRUCache<string, Use>>;
  /** As bytes, which are outside the heap. */
  private readonly answers: Record<'write' | 'refusal', LRUCache<string, Buffer>>;

  constructor(
    { server, limits }: Config,
    private readonly shared?: SharedKeys,
  ) {
    const ttl = Math.ceil(server.idempotencySeconds * 1000);
    // Bounded by size and not by `max`, which would allocate for all of them at the start.
    const uses = (most: number): LRUCache<string, Use> =>
      new LRUCache({
        ttl,
        maxSize: most,
        sizeCalculation: () => 1,
        dispose: (_, id, reason) => reason === 'evict' && void shared?.forget(id),
      });
    const answers = (maxSize: number): LRUCache<string, Buffer> =>
      new LRUCache({
        ttl,
        maxSize,
        sizeCalculation: ({ length }) => length + 200,
        dispose: (_, id, reason) => reason === 'evict' && void shared?.forgetAnswer(id),
      });
    const { maxIdempotencyKeys } = limits;
    this.uses = { write: uses(maxIdempotencyKeys), refusal: uses(Math.min(MOST_REFUSALS, maxIdempotencyKeys)) };
    this.answers = { write: answers(ANSWERS_BYTES), refusal: answers(2 * LONGEST_ANSWER) };
  }

  /** Goes the `first` way if the key is free. Otherwise it waits for the request that has it, and goes the other. */
  async once(id: string, fingerprint: string, cancellation: Cancellation, ways: Ways): Promise<Answer> {
    for (let running; (running = this.running.get(id));) {
      if (running.fingerprint !== fingerprint) return ways.repeat({ fingerprint: running.fingerprint });
      await Promise.allSettled([running.answer]);
      cancellation.throwIfCancelled();
    }
    const kept = this.find(id);
    if (kept) return ways.repeat(kept);

    const answer = this.claimAndRun(id, fingerprint, cancellation, ways).finally(() => this.running.delete(id));
    this.running.set(id, { fingerprint, answer });
    return answer;
  }

  close(): void {
    this.shared?.close();
  }

  private find(id: string): Kept | undefined {
    const kind = this.uses.write.has(id) ? 'write' : 'refusal';
    const [use, bytes] = [this.uses[kind].peek(id), this.answers[kind].peek(id)];
    return use && { ...use, answer: bytes && (JSON.parse(bytes.toString()) as Answer) };
  }

  private async claimAndRun(id: string, fingerprint: string, cancellation: Cancellation, ways: Ways): Promise<Answer> {
    const elsewhere = await this.shared?.claim(id, fingerprint, cancellation);
    if (elsewhere) return ways.repeat(elsewhere);
    try {
      const { answer, files, keeps } = await ways.first();
      if (keeps) await this.keep(id, keeps, { fingerprint, files }, answer);
      else await this.shared?.forget(id);
      return answer;
    } finally {
      await this.shared?.release(id);
    }
  }

  private async keep(id: string, kind: 'write' | 'refusal', use: Use, answer: Answer): Promise<void> {
    const bytes = Buffer.from(JSON.stringify(answer));
    const fits = bytes.length <= LONGEST_ANSWER;
    this.uses[kind].set(id, use);
    // A copy, as a small buffer is a slice of a pool, and would keep all of that.
    if (fits) this.answers[kind].set(id, Buffer.from(new Uint8Array(bytes).buffer));
    await this.shared?.keep(id, use, fits ? answer : undefined);
  }
}
