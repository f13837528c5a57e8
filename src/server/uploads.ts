import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { processRequest, Upload, type FileUpload } from 'graphql-upload-minimal';
import type { Limits } from '../config/schema.js';
import type { UploadHandle } from '../graphql/context.js';
import type { IncomingFile } from '../model/changes.js';
import { asError, badInput, GatewayError, quote } from '../model/errors.js';
import { isRecord } from '../model/json.js';
import { withExactNumbers } from './exact-numbers.js';
import { Spool } from './spool.js';

const IDLE_MS = 60_000;
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+$/;

/**
 * The files of one multipart request. Each streams to disk before any of it goes upstream: so they may come in any
 * order, a cut or oversized one is never stored, and its length is known. Nothing is read until a resolver asks.
 */
export class Uploads {
  private readonly spools: Promise<Spool>[] = [];
  private files?: Map<UploadHandle, Promise<IncomingFile>>;
  private isDisposed = false;
  private stop: (error: Error) => void = () => undefined;
  /** Fails with the first file that does, as those behind it will never arrive. */
  private readonly stopped = new Promise<never>((_, reject) => (this.stop = reject));

  private constructor(
    readonly operations: unknown,
    private readonly maxFileBytes: number,
  ) {
    this.stopped.catch(() => undefined);
  }

  /** Resolves once the operation has arrived, which is before the files. */
  static async begin(request: IncomingMessage, response: ServerResponse, limits: Limits): Promise<Uploads> {
    try {
      // The library's own maxFileSize ends a file early as if it were whole, so sizes are counted here.
      const options = { maxFieldSize: limits.maxBodyBytes, maxFiles: limits.maxFiles };
      const operations = await withExactNumbers(request, limits.maxBodyBytes, () =>
        processRequest(request, response, options),
      );
      return new Uploads(operations, limits.maxFileBytes);
    } catch (error) {
      throw asUploadError(error);
    }
  }

  receive(handle: UploadHandle): Promise<IncomingFile> {
    this.files ??= new Map(
      uploadsIn(this.operations).map(({ promise }) => {
        const file = Promise.race([promise.then((upload) => this.store(upload)), this.stopped]).catch(
          (error: unknown) => {
            this.stop(asUploadError(error));
            throw asUploadError(error);
          },
        );
        file.catch(() => undefined);
        return [promise, file];
      }),
    );
    return this.files.get(handle) ?? Promise.reject(badInput('An upload is not among the files of the request.'));
  }

  async dispose(): Promise<void> {
    this.isDisposed = true;
    this.stop(badInput('The request has ended.'));
    await Promise.allSettled(this.spools.map(async (spool) => (await spool).close()));
  }

  private async store(upload: FileUpload): Promise<IncomingFile> {
    if (this.isDisposed) return this.stopped;
    const name = unescapeName(upload.filename ?? '');
    const stream: Readable = upload.createReadStream();
    const created = Spool.create();
    this.spools.push(created);
    const spool = await created;

    const idle = setTimeout(
      () => stream.destroy(badInput(`No more of ${quote(name)} arrived for ${IDLE_MS / 1000} s.`)),
      IDLE_MS,
    );
    this.stopped.catch(() => clearTimeout(idle));
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      if (spool.size + chunk.length > this.maxFileBytes) {
        throw new GatewayError(
          'TOO_LARGE',
          `${quote(name)} has more than ${this.maxFileBytes} bytes (limits.maxFileBytes). Nothing was stored.`,
        );
      }
      await spool.append(chunk);
      idle.refresh();
    }
    clearTimeout(idle);
    const mediaType = MEDIA_TYPE.test(upload.mimetype) ? upload.mimetype : 'application/octet-stream';
    return { name, mediaType, size: spool.size, read: (start, end) => spool.read(start, end) };
  }
}

function uploadsIn(operations: unknown): Upload[] {
  const found = new Set<Upload>();
  const pending = [operations];
  for (const value of pending) {
    if (value instanceof Upload) found.add(value);
    else if (Array.isArray(value) || isRecord(value)) for (const child of Object.values(value)) pending.push(child);
  }
  return [...found];
}

/** Browsers escape these three in a file's name, and the parser does not undo it. */
function unescapeName(name: string): string {
  return name.replace(/%(22|0D|0A)/g, decodeURIComponent);
}

function asUploadError(thrown: unknown): Error {
  const error: Error & { status?: number; syscall?: string } = asError(thrown);
  // A failed system call, such as a write to a full disk, is the gateway's fault and not the caller's.
  if (error instanceof GatewayError || error.syscall) return error;
  if (error.status === 413) {
    return new GatewayError('TOO_LARGE', `${error.message} See limits.maxFiles and limits.maxBodyBytes.`);
  }
  return badInput(`The multipart request is not whole or not well formed: ${error.message}`);
}
