import { randomUUID } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Limits } from '../../config/schema.js';
import { GatewayError } from '../../model/errors.js';

const READ_BYTES = 256 * 1024;
const USUAL_SPACE = 8 * 2 ** 30;

/** The disk space that all uploads share. */
export class SpoolSpace {
  private readonly capacity: number;
  private used = 0;

  constructor({ maxSpoolBytes, maxFileBytes }: Limits) {
    this.capacity = maxSpoolBytes ?? Math.max(USUAL_SPACE, 2 * maxFileBytes);
  }

  /** Waiting would not help a request that is too large by itself. */
  checkFits(requestBytes: number): void {
    if (requestBytes <= this.capacity) return;
    const problem = `The request's files have more than ${this.capacity} bytes (limits.maxSpoolBytes).`;
    throw new GatewayError('TOO_LARGE', `${problem} Nothing was stored.`);
  }

  take(bytes: number): void {
    if (this.used + bytes > this.capacity) {
      const problem = `Uploads in progress fill the gateway's ${this.capacity} bytes for them (limits.maxSpoolBytes).`;
      throw new GatewayError('RATE_LIMITED', `${problem} Nothing was stored.`, { retryAfterSeconds: 10 });
    }
    this.used += bytes;
  }

  giveBack(bytes: number): void {
    this.used -= bytes;
  }
}

/** A temporary file that has no name, so that even a crash leaves nothing behind. */
export class Spool {
  size = 0;

  private constructor(
    private readonly handle: FileHandle,
    private readonly space?: SpoolSpace,
  ) {}

  /** Without `space`, the caller has to bound the size. */
  static async create(space?: SpoolSpace): Promise<Spool> {
    const path = join(tmpdir(), `ecm-gateway-${randomUUID()}`);
    const handle = await open(path, 'wx+', 0o600);
    await unlink(path);
    return new Spool(handle, space);
  }

  async append(chunk: Buffer): Promise<void> {
    this.space?.take(chunk.length);
    this.size += chunk.length;
    await this.handle.appendFile(chunk);
  }

  async *read(start = 0, end = this.size): AsyncGenerator<Buffer> {
    for (let at = start; at < end;) {
      const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, end - at));
      const { bytesRead } = await this.handle.read(buffer, 0, buffer.length, at);
      if (bytesRead === 0) throw new Error('A temporary file is shorter than what was written to it.');
      at += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  close(): Promise<void> {
    this.space?.giveBack(this.size);
    return this.handle.close();
  }
}
