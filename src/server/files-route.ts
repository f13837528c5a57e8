import { pipeline, Transform, type Readable } from 'node:stream';
import contentDisposition from 'content-disposition';
import type { FastifyInstance } from 'fastify';
import type { Caller } from '../model/caller.js';
import type { StoredFile } from '../model/entry.js';
import { GatewayError, notFound } from '../model/errors.js';
import { sourceIdOf } from '../model/ids.js';
import type { Download } from '../model/source.js';
import type { Dependencies } from './dependencies.js';

const IDLE_MS = 60_000;
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+/;
const MESSAGE = /^(?:text\/html|application\/(?:problem\+)?json)/i;
/** Types that a browser shows without running anything in them. */
const INERT = /^image\/(png|jpeg|gif|webp|bmp)$/i;

export function addFilesRoute(app: FastifyInstance, { sources, credentials, links }: Dependencies): void {
  app.route<{ Params: { '*': string } }>({
    method: ['GET', 'HEAD'],
    url: '/files/*',
    async handler(request, reply) {
      const { file, credential: sealed } = await links.open(request.params['*']);
      const source = sources.get(sourceIdOf(file.id));
      if (!source) throw notFound(file.id);
      // A client may have lost its rights since the link was made.
      const credential = sealed.type === 'service' ? credentials.ofClient(sealed.client, source.id) : sealed;
      const { requestId, address, cancellation, calls } = request.state;
      const caller: Caller = { requestId, address, cancellation, calls, credentialFor: () => credential };
      const download = await source.clientFor(caller).files?.download(file.id);
      if (!download) throw notFound(file.id);
      const { body, size, mediaType } = download;
      if (isStandIn(download, file)) {
        body.destroy();
        const message = `Source "${source.id}" sent a page or a message in place of the file. Ask for the file's url again.`;
        throw new GatewayError('SOURCE_ERROR', message, { source: source.id });
      }

      const type = mediaTypeOf(mediaType, file.mediaType);
      void reply.headers({
        'content-type': type,
        'content-disposition': dispositionOf(file.name, INERT.test(type) ? 'inline' : 'attachment'),
        'content-security-policy': "sandbox; default-src 'none'",
        'x-content-type-options': 'nosniff',
        'referrer-policy': 'no-referrer',
        'cache-control': 'no-store',
        ...(size !== undefined && { 'content-length': size }),
      });
      if (request.method === 'HEAD') {
        body.destroy();
        return reply.send();
      }
      reply.raw.setTimeout(IDLE_MS, () => reply.raw.destroy());
      // Should the source break off, so does this answer: a cut file never ends as a whole one does.
      return reply.send(download.isOpenEnded && file.size ? failingIfShort(body, file.size) : body);
    },
  });
}

/** A maintenance page or an API's message may come with status 200. A stored one has the size, or else the type, that was listed. */
function isStandIn({ mediaType, size }: Download, listed: StoredFile): boolean {
  if (!MESSAGE.test(mediaType ?? '')) return false;
  return size !== undefined && listed.size !== null ? size !== listed.size : !MESSAGE.test(listed.mediaType ?? '');
}

function failingIfShort(body: Readable, size: number): Readable {
  let missing = size;
  const counter = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      missing -= chunk.length;
      done(null, chunk);
    },
    flush: (done) => done(missing > 0 ? new GatewayError('SOURCE_ERROR', 'The source broke the file off.') : null),
  });
  return pipeline(body, counter, () => undefined);
}

/** Storage often says only "bytes", where the listing knew better. */
function mediaTypeOf(fromSource: string | undefined, listed: string | null): string {
  const types = [fromSource, listed].flatMap((type) => MEDIA_TYPE.exec(type ?? '')?.[0] ?? []);
  return types.find((type) => !type.endsWith('/octet-stream')) ?? 'application/octet-stream';
}

/** The whole name goes in `filename*`, and an ASCII stand-in in `filename`. */
function dispositionOf(name: string, type: 'inline' | 'attachment'): string {
  const safeName = name.replace(/[/\\]/g, '_') || 'download';
  return contentDisposition(safeName, { type, fallback: safeName.replace(/[^\x20-\x7e]|["%]/g, '_') });
}
