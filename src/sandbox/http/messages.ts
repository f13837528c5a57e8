import type { IncomingHttpHeaders } from 'node:http';
import type { z } from 'zod';
import type { Content } from '../common/content.js';

export interface UploadedFile {
  partName: string;
  fileName: string;
  mimeType: string;
  content: Content;
}

export interface Body {
  mediaType: string;
  /** The JSON or form text, or a multipart body's `request` part. */
  text: string;
  /** `text`, parsed; undefined when it is absent or malformed. */
  value: unknown;
  files: UploadedFile[];
  /** A body of any other type. */
  content: Content;
}

export interface Request {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: Body;
}

/** An HTTP answer. Give at most one of `json` and `body`. */
export interface Reply {
  status: number;
  /** The reason phrase. */
  reason?: string;
  headers?: Record<string, string>;
  json?: unknown;
  /** Whether `json` holds LosslessNumbers, which need a slower serializer. */
  exactNumbers?: boolean;
  body?: string | Buffer | Content;
}

/** A refusal, which each server words in its vendor's format. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errorCode?: number,
  ) {
    super(message);
  }
}

export interface App {
  handle(request: Request): Reply | Promise<Reply>;
  errorReply(error: HttpError, path: string): Reply;
}

export function ok(json: unknown): Reply {
  return { status: 200, json };
}

export function fail(status: number, message: string, errorCode?: number): never {
  throw new HttpError(status, message, errorCode);
}

export function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${path.join('.') || 'body'}: ${message}`);
  return fail(400, problems.join('; '));
}
