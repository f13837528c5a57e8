import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { Cancellation } from '../../model/cancellation.js';
import { asError, GatewayError } from '../../model/errors.js';
import type { Download } from '../../model/source.js';
import { Spool } from '../reading/spool.js';

export type Fetch = (cancellation: Cancellation) => Promise<Download>;

/** What a copy needs of whoever keeps it. */
export interface Keeper {
  /** Whether the copy may grow to this many bytes. */
  makeRoom(bytes: number): boolean;
  /** No further request may use the copy. */
  forget(): void;
  /** Its bytes are off the disk. */
  freeRoom(): void;
}

/**
 * One download from a source, which any number of requests read while it arrives.
 *
 * It is written to a temporary file at the source's pace, and goes on when its readers leave: a PDF viewer drops its
 * first request as soon as it has the headers, and comes back for ranges. A reader follows the file as it grows.
 *
 * The room or the disk may give out, before the first byte or at any later one. The copy is then given up, and what is
 * still to come is left to the first reader who gets that far, straight from the source and at the reader's pace.
 * A copy that was given up, has failed or has expired lasts until its last user leaves.
 */
export class FileCopy {
  /** Another download may bring other bytes, so no two copies share a tag. */
  readonly tag = `"${randomUUID()}"`;
  /** Settles once the source has answered. */
  readonly opened: Promise<void>;
  /** Known from the start if the source says it, and else once the copy is whole. */
  size?: number;
  mediaType?: string;
  isKept = true;
  users = 0;

  private readonly cancellation = new Cancellation();
  private body?: Readable;
  private spool?: Spool;
  private arrived = 0;
  private outcome?: 'whole' | 'overflowed' | Error;
  private rest?: AsyncIterable<Buffer>;
  private waiting: (() => void)[] = [];

  constructor(
    fetch: Fetch,
    private readonly keeper: Keeper,
  ) {
    this.opened = this.open(fetch);
    this.opened.catch((error: unknown) => this.end(asError(error)));
  }

  /** Returns the function that ends the use. */
  use(): () => void {
    this.users++;
    return () => {
      if (--this.users === 0 && !(this.isKept && this.body)) this.giveUp();
    };
  }

  giveUp(): void {
    this.isKept = false;
    this.keeper.forget();
    if (this.users > 0) return;
    const reason = new GatewayError('SOURCE_UNAVAILABLE', 'The caller stopped waiting.');
    this.outcome = reason;
    this.cancellation.cancel(reason);
    this.body?.destroy();
    void this.spool?.close().catch(() => undefined);
    this.spool = undefined;
    this.keeper.freeRoom();
    this.wake();
  }

  /** Waits until the size is known, or it is clear that it will not be. */
  async measure(): Promise<void> {
    while (this.size === undefined && !this.outcome) await this.change();
    if (this.outcome instanceof Error) throw this.outcome;
  }

  async *read(start = 0, end = Infinity): AsyncGenerator<Buffer, void> {
    for (let at = start; at < end;) {
      const upTo = Math.min(this.arrived, end);
      if (this.spool && at < upTo) {
        yield* this.spool.read(at, upTo);
        at = upTo;
      } else if (this.outcome === 'whole') return;
      else if (this.outcome === 'overflowed') return yield* this.readRest(at, end);
      else if (this.outcome) throw this.outcome;
      else await this.change();
    }
  }

  private async *readRest(start: number, end: number): AsyncGenerator<Buffer, void> {
    const { rest } = this;
    this.rest = undefined;
    if (!rest) throw new GatewayError('SOURCE_UNAVAILABLE', 'The gateway ran out of room for the file. Try again.');
    let at = this.arrived;
    for await (const chunk of rest) {
      if (at + chunk.length > start) yield chunk.subarray(Math.max(start - at, 0), Math.min(end - at, chunk.length));
      at += chunk.length;
      if (at >= end) return;
    }
  }

  private async open(fetch: Fetch): Promise<void> {
    const { body, size, mediaType } = await fetch(this.cancellation);
    const fits = this.isKept && this.keeper.makeRoom(size ?? 0);
    this.spool = fits ? await Spool.create().catch(() => undefined) : undefined;
    [this.body, this.size, this.mediaType] = [body, size, mediaType];
    if (this.outcome) return this.giveUp();
    const chunks = body[Symbol.asyncIterator]() as AsyncIterableIterator<Buffer>;
    if (this.spool) this.fill(this.spool, chunks).catch((error: unknown) => this.end(asError(error)));
    else this.overflow(chunks);
  }

  private async fill(spool: Spool, chunks: AsyncIterableIterator<Buffer>): Promise<void> {
    // Leaving a `for await` would close the stream, which `overflow` has to hand on.
    for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
      const chunk = next.value;
      if (this.outcome) return;
      const fits = this.keeper.makeRoom(this.arrived + chunk.length);
      if (!fits || !(await succeeds(spool.append(chunk)))) return this.overflow(startingWith(chunk, chunks));
      this.arrived += chunk.length;
      this.wake();
    }
    this.size = this.arrived;
    this.end('whole');
  }

  private overflow(rest: AsyncIterable<Buffer>): void {
    this.rest = rest;
    this.end('overflowed');
  }

  private end(outcome: NonNullable<FileCopy['outcome']>): void {
    this.outcome ??= outcome;
    if (outcome !== 'whole') this.giveUp();
    this.wake();
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private wake(): void {
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}

export async function* startingWith(first: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield first;
  yield* rest;
}

function succeeds(work: Promise<void>): Promise<boolean> {
  return work.then(
    () => true,
    () => false,
  );
}
