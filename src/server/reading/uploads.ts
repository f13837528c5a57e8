import { createHash } from 'node:crypto';
import { Upload } from 'graphql-upload-minimal';
import type { Limits } from '../../config/schema.js';
import type { UploadHandle } from '../../graphql/context.js';
import type { IncomingFile } from '../../model/changes.js';
import { asError, badInput, GatewayError, quote } from '../../model/errors.js';
import { isRecord } from '../../model/json.js';
import { BadRequest } from '../errors.js';
import { bodyTooLarge, type Body } from './body.js';
import { fileNameOf, mediaTypeOf } from './file-part.js';
import { malformed, Multipart, type Part } from './multipart.js';
import type { RequestJson } from './request-json.js';
import { Spool, type SpoolSpace } from './spool.js';
import { parameterOf } from './text.js';

/** `operations`, `map`, and a few that a form may add. */
const OTHER_PARTS = 20;

/** A file that `map` promises. */
interface Slot {
  /** Where it goes in the operation. Unlike the part's name, that is the same when a client sends it again. */
  place: string;
  file: Promise<IncomingFile>;
  resolve(file: IncomingFile): void;
  reject(error: Error): void;
}

/**
 * The files of one multipart request. Each streams to disk before any of it goes upstream: so they may come in any
 * order, a cut or oversized one is never stored, and its length is known. Nothing is read until a resolver asks.
 */
export class Uploads {
  /** Set it before any file is read, to get a digest of each whole one by its place. */
  digests?: Record<string, string>;
  /** Whether a file that was asked for failed to arrive. */
  isBroken = false;

  private readonly parts: Multipart;
  private readonly awaited = new Map<string, Slot>();
  private readonly files = new Map<UploadHandle, Promise<IncomingFile>>();
  private readonly spools: Spool[] = [];
  private reading?: Promise<void>;

  constructor(
    body: Body,
    private readonly limits: Limits,
    private readonly space: SpoolSpace,
  ) {
    this.parts = new Multipart(body, limits.maxFiles + OTHER_PARTS);
  }

  /** The operation comes before the files, and has a placeholder for each. */
  async readOperations(json: RequestJson): Promise<unknown> {
    const operations = await this.readJson('operations', json);
    const map = await this.readJson('map', json);
    if (!isRecord(map)) throw malformed('"map" is not an object');
    const { maxFiles } = this.limits;
    if (Object.keys(map).length > maxFiles) {
      throw new GatewayError('TOO_LARGE', `The request has more than ${maxFiles} files (limits.maxFiles).`);
    }
    for (const [name, paths] of Object.entries(map)) {
      if (!Array.isArray(paths)) throw malformed(`"map" has no list of paths for ${quote(name)}`);
      const placeholder = new Upload();
      for (const path of paths) putAt(operations, path, placeholder);
      const slot = slotFor(paths.toSorted().join());
      this.awaited.set(name, slot);
      this.files.set(placeholder.promise, slot.file);
    }
    return operations;
  }

  receive(handle: UploadHandle): Promise<IncomingFile> {
    this.reading ??= this.readFiles(true).catch((error: unknown) => {
      this.isBroken = true;
      for (const slot of this.awaited.values()) slot.reject(asCallersFault(error));
    });
    return this.files.get(handle) ?? Promise.reject(badInput('An upload is not among the files of the request.'));
  }

  /** Reads the files only for their digests. */
  async skim(): Promise<Record<string, string>> {
    const digests = (this.digests ??= {});
    await this.readFiles(false);
    return digests;
  }

  async dispose(): Promise<void> {
    this.parts.fail(badInput('The request has ended.'));
    await this.reading;
    await Promise.allSettled(this.spools.map((spool) => spool.close()));
  }

  private async readJson(name: string, json: RequestJson): Promise<unknown> {
    const { maxBodyBytes } = this.limits;
    for (let part, size = 0; (part = await this.parts.next());) {
      if (part.name !== name && (part.name === 'map' || /;\s*filename/i.test(part.disposition ?? ''))) break;
      const chunks: Buffer[] = [];
      for await (const chunk of part.content) {
        if ((size += chunk.length) > maxBodyBytes) throw bodyTooLarge(maxBodyBytes);
        chunks.push(chunk);
      }
      if (part.name !== name) continue;
      try {
        return await json.read(Buffer.concat(chunks), parameterOf(part.type, 'charset'), `The part "${name}"`);
      } catch (error) {
        throw asCallersFault(error);
      }
    }
    throw malformed(`"${name}" is missing. The order is "operations", "map", then the files`);
  }

  private async readFiles(keeps: boolean): Promise<void> {
    while (this.awaited.size > 0) {
      const part = await this.parts.next();
      if (!part) throw malformed(`the file ${quote([...this.awaited.keys()][0])} is missing`);
      const slot = this.awaited.get(part.name ?? '');
      const spool = keeps && slot ? await this.openSpool() : undefined;
      const facts = await this.readFile(part, slot, spool);
      if (spool) slot?.resolve({ ...facts, read: (start, end) => spool.read(start, end) });
      this.awaited.delete(part.name ?? '');
    }
  }

  private async openSpool(): Promise<Spool> {
    const spool = await Spool.create(this.space);
    this.spools.push(spool);
    return spool;
  }

  private async readFile(
    part: Part,
    slot: Slot | undefined,
    spool: Spool | undefined,
  ): Promise<Omit<IncomingFile, 'read'>> {
    const { maxFileBytes } = this.limits;
    const name = fileNameOf(part);
    const mediaType = mediaTypeOf(part, name);
    const hash = this.digests && createHash('sha256').update(JSON.stringify([name, mediaType]));
    const sizeOfOthers = this.spools.reduce((sum, { size }) => sum + size, 0);
    let size = 0;
    for await (const chunk of part.content) {
      if ((size += chunk.length) > maxFileBytes) {
        const problem = `${quote(name)} has more than ${maxFileBytes} bytes (limits.maxFileBytes).`;
        throw new GatewayError('TOO_LARGE', `${problem} Nothing was stored.`);
      }
      hash?.update(chunk);
      if (!spool) continue;
      this.space.checkFits(sizeOfOthers + size);
      await spool.append(chunk);
    }
    if (slot && hash && this.digests) this.digests[slot.place] = hash.digest('base64url');
    return { name, mediaType, size };
  }
}

function slotFor(place: string): Slot {
  let settlers!: Pick<Slot, 'resolve' | 'reject'>;
  const file = new Promise<IncomingFile>((resolve, reject) => (settlers = { resolve, reject }));
  file.catch(() => undefined);
  return { place, file, ...settlers };
}

/** The last key may be missing, as some clients leave the nulls out. */
function putAt(operations: unknown, path: unknown, placeholder: Upload): void {
  const keys = typeof path === 'string' ? path.split('.') : [];
  const last = keys.pop();
  const holder = keys.reduce((parent, key) => (has(parent, key) ? parent[key] : undefined), operations);
  const fits = Array.isArray(holder) ? /^\d{1,4}$/.test(last ?? '') : isRecord(holder) && !(holder instanceof Upload);
  if (!last || last === '__proto__' || !fits) throw malformed(`the path ${quote(path)} in "map" leads nowhere`);
  (holder as Record<string, unknown>)[last] = placeholder;
}

function has(parent: unknown, key: string): parent is Record<string, unknown> {
  return typeof parent === 'object' && parent !== null && !(parent instanceof Upload) && Object.hasOwn(parent, key);
}

function asCallersFault(error: unknown): Error {
  return error instanceof BadRequest ? badInput(error.message) : asError(error);
}
