import { randomUUID } from 'node:crypto';
import { sizeOf, type Content } from '../common/content.js';
import { ExpiringMap } from '../common/expiring-map.js';
import { fail, type Reply, type UploadedFile } from '../http/messages.js';
import type { LaserficheSettings } from './settings.js';

const URL_LIFE_MS = 15 * 60_000;
const UPLOAD_LIFE_MS = 60 * 60_000;

interface Upload {
  id: string;
  fileName: string;
  mimeType: string;
  parts: Map<number, { etag: string; content: Content }>;
  expiresAt: number;
}

/** The object store behind chunked uploads and export links. Its URLs carry their own authority. */
export class Storage {
  private readonly uploads = new ExpiringMap<Upload>();
  private readonly partUrls = new ExpiringMap<{ upload: Upload; partNumber: number; expiresAt: number }>();
  private readonly downloads = new ExpiringMap<{ reply: Reply; expiresAt: number }>();

  constructor(private readonly settings: LaserficheSettings) {}

  beginUpload(fileName: string, mimeType: string): string {
    const id = randomUUID();
    this.uploads.set(id, { id, fileName, mimeType, parts: new Map(), expiresAt: Date.now() + UPLOAD_LIFE_MS });
    return id;
  }

  partUrl(origin: string, uploadId: string, partNumber: number): string {
    const key = randomUUID();
    this.partUrls.set(key, { upload: this.upload(uploadId), partNumber, expiresAt: Date.now() + URL_LIFE_MS });
    return `${origin}/storage/parts/${key}`;
  }

  writePart(key: string, content: Content): Reply {
    const target = this.partUrls.get(key);
    if (!target) return { status: 403 };
    const etag = `"${randomUUID().replaceAll('-', '')}"`;
    target.upload.parts.set(target.partNumber, { etag, content });
    return { status: 200, headers: { etag } };
  }

  /** Joins the parts into a file and ends the upload. */
  assemble(uploadId: string, etags: readonly string[]): UploadedFile {
    const { fileName, mimeType, parts } = this.upload(uploadId);
    const content = etags.flatMap((etag, index) => {
      const part = parts.get(index + 1);
      if (!part || ![etag, `"${etag}"`].includes(part.etag)) fail(400, `The ETag of part ${index + 1} is wrong.`);
      const isTooSmall = index < etags.length - 1 && sizeOf(part.content) < this.settings.minChunkBytes;
      return isTooSmall ? fail(400, `Part ${index + 1} is under ${this.settings.minChunkBytes} bytes.`) : part.content;
    });
    parts.clear();
    this.uploads.delete(uploadId);
    return { partName: 'file', fileName, mimeType, content };
  }

  downloadUrl(origin: string, reply: Reply): string {
    const key = randomUUID();
    this.downloads.set(key, { reply, expiresAt: Date.now() + URL_LIFE_MS });
    return `${origin}/storage/exports/${key}`;
  }

  download(key: string): Reply {
    return this.downloads.take(key)?.reply ?? { status: 404 };
  }

  private upload(id: string): Upload {
    return this.uploads.get(id) ?? fail(400, `There is no upload ${id}.`);
  }
}
