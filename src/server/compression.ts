import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import Negotiator from 'negotiator';
import { isRecord } from '../model/json.js';
import type { Dependencies } from './dependencies.js';
import { mutationsOf } from './idempotency/mutations.js';
import type { Answer, Exchange } from './step.js';

type Coding = 'br' | 'gzip';
type Use = 'reply' | 'keptFile';

/** gzip takes less time, and Brotli fewer bytes. */
const PREFERRED: Record<Use, Coding[]> = { reply: ['gzip', 'br'], keptFile: ['br', 'gzip'] };
/** A shorter reply fits into a packet or two as it is. */
const SHORTEST = 2048;
/** zlib works off the event loop, and comes back to it once for each chunk that it puts out. */
const CHUNK_BYTES = 2 ** 16;
const LEVELS: Record<Use, number> = { reply: 3, keptFile: 6 };
const DOWNLOAD_LINK = /\/files\/[\w-]{16}\//;
const [toBrotli, toGzip] = [promisify(brotliCompress), promisify(gzip)];

export function codingFor(request: FastifyRequest, use: Use): Coding | undefined {
  if (!request.headers['accept-encoding']) return undefined;
  const accepted = new Negotiator(request).encodings(PREFERRED[use]);
  return PREFERRED[use].find((coding) => accepted.includes(coding));
}

export function compress(content: string | Buffer, coding: Coding, use: Use): Promise<Buffer> {
  const level = LEVELS[use];
  const chunkSize = Math.max(constants.Z_MIN_CHUNK, Math.min(CHUNK_BYTES, content.length));
  if (coding === 'gzip') return toGzip(content, { level, chunkSize });
  const params = { [constants.BROTLI_PARAM_QUALITY]: level, [constants.BROTLI_PARAM_SIZE_HINT]: content.length };
  return toBrotli(content, { params, chunkSize });
}

export function varyByCoding(reply: FastifyReply): void {
  const before = reply.getHeader('vary');
  void reply.header('vary', before ? `${String(before)}, Accept-Encoding` : 'Accept-Encoding');
}

/** What to send for a text: itself, or its compressed form, for which this sets the headers. */
export function encoded(
  reply: FastifyReply,
  text: string,
  mayCompress = (): boolean => true,
): string | Promise<Buffer> {
  const coding = text.length >= SHORTEST ? codingFor(reply.request, 'reply') : undefined;
  if (!coding || !mayCompress()) return text;
  return compress(text, coding, 'reply').then((bytes) => {
    varyByCoding(reply.header('content-encoding', coding));
    return bytes;
  });
}

/**
 * An answer with a token stays as it is. A compressed length tells how much of a text repeats, so whoever can put
 * guesses beside a secret could read it off the wire.
 */
export async function encodedAnswer(
  { reply, state, asked }: Exchange,
  { status, headers, body }: Answer,
  { schema, load }: Dependencies,
): Promise<Omit<Answer, 'body'> & { body: string | Buffer }> {
  const signsIn = (): boolean =>
    state.mustFinish && isRecord(asked) && mutationsOf(schema, asked.query, asked.operationName).signsIn;
  const mayCompress = (): boolean => !load.shortage && !DOWNLOAD_LINK.test(body) && !signsIn();
  return { status, headers, body: await encoded(reply, body, mayCompress) };
}
