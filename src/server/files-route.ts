import { finished, Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { notFound } from '../model/errors.js';
import { sourceIdOf } from '../model/ids.js';
import type { Dependencies } from './dependencies.js';
import { BadRequest } from './errors.js';
import { checkedDownload } from './files/download.js';
import { startingWith, type Fetch, type FileCopy } from './files/file-copy.js';
import { contentHeaders } from './files/headers.js';
import { KeptFiles } from './files/kept-files.js';
import { rangeIn, type ByteRange } from './files/ranges.js';
import type { OpenedLink } from './links.js';

const IDLE_MS = 60_000;

export function addFilesRoute(app: FastifyInstance, { config, sources, credentials, links }: Dependencies): void {
  const keptFiles = new KeptFiles(config.limits.maxKeptFileBytes);
  app.addHook('onClose', (_app, done) => {
    keptFiles.close();
    done();
  });
  app.route<{ Params: { '*': string } }>({
    method: ['GET', 'HEAD'],
    url: '/files/*',
    async handler(request, reply) {
      void reply.header('cache-control', 'no-store');
      const link = await links.open(request.params['*']);
      const { file, credential: sealed } = link;
      const source = sources.get(sourceIdOf(file.id));
      if (!source) throw notFound(file.id);
      // A client may have lost its rights since the link was made.
      const credential = sealed.type === 'service' ? credentials.ofClient(sealed.client, source.id) : sealed;
      const { requestId, address, calls } = request.state;
      const fetch: Fetch = (cancellation) =>
        checkedDownload(source, { requestId, address, cancellation, calls, credentialFor: () => credential }, file);
      const left = new Promise<void>((resolve) => finished(reply.raw, () => resolve()));
      return send(request, reply, link, await keptFiles.open(link, fetch, left));
    },
  });
}

async function send(request: FastifyRequest, reply: FastifyReply, link: OpenedLink, copy: FileCopy): Promise<unknown> {
  const isHead = request.method === 'HEAD';
  if (request.headers['if-none-match']?.includes(copy.tag)) {
    return reply.code(304).headers(cacheHeaders(link, copy)).send();
  }
  if (isHead || request.headers.range) await copy.measure();
  const { size } = copy;
  const range = isHead ? undefined : askedRange(request, reply, copy);
  // Until there is a first byte, a failure can still be answered as an error, which no browser will keep.
  const body = isHead ? undefined : await begun(copy.read(range?.start, range?.end));

  void reply.headers({ ...contentHeaders(link, copy.mediaType), ...cacheHeaders(link, copy) });
  // Each range of a file that is not kept costs a download of its own, so a viewer is not invited to ask for many.
  if (copy.isKept) void reply.header('accept-ranges', 'bytes');
  if (range) void reply.code(206).header('content-range', `bytes ${range.start}-${range.end - 1}/${size}`);
  if (size !== undefined) void reply.header('content-length', range ? range.end - range.start : size);
  reply.raw.setTimeout(IDLE_MS, () => reply.raw.destroy());
  // Should the source break off, so does this answer. Without a stream, a HEAD of unknown size would claim a size of 0.
  return reply.send(body ?? Readable.from([]));
}

function askedRange({ headers }: FastifyRequest, reply: FastifyReply, { size, tag }: FileCopy): ByteRange | undefined {
  if (!headers.range || size === undefined || (headers['if-range'] ?? tag) !== tag) return undefined;
  const range = rangeIn(headers.range, size);
  if (range !== 'unsatisfiable') return range;
  void reply.header('content-range', `bytes */${size}`);
  throw new BadRequest(`The range lies outside the file, which has ${size} bytes.`, 416);
}

function cacheHeaders({ expiresAt }: OpenedLink, { tag }: FileCopy): Record<string, string> {
  const seconds = Math.max(Math.floor((expiresAt - Date.now()) / 1000), 0);
  return { 'cache-control': `private, max-age=${seconds}`, etag: tag };
}

async function begun(chunks: AsyncGenerator<Buffer>): Promise<Readable> {
  const first = await chunks.next();
  return Readable.from(first.done ? [] : startingWith(first.value, chunks), { objectMode: false });
}
