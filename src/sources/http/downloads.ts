import { PassThrough, type Readable } from 'node:stream';
import { GatewayError } from '../../model/errors.js';
import type { Download } from '../../model/source.js';
import { headerOf, type Reply } from './exchange.js';
import { oddReply } from './failures.js';

export function downloadOf(source: string, reply: Reply): Download {
  if (!reply.stream) throw oddReply(source, `status ${reply.status} in place of a whole file`, reply.status);
  const length = headerOf(reply, 'content-length');
  // Compressed data marks its own end.
  const isCompressed = /gzip|deflate|br/i.test(headerOf(reply, 'content-encoding') ?? '');
  return {
    body: blaming(source, reply.stream),
    size: length ? Number(length) : undefined,
    mediaType: headerOf(reply, 'content-type'),
    isOpenEnded: !length && !isCompressed && !headerOf(reply, 'transfer-encoding'),
  };
}

/** The same bytes, with a failure told as the source's. */
function blaming(source: string, stream: Readable): Readable {
  const body = new PassThrough();
  const fail = (cause: Error): void => {
    const message = `The file from source "${source}" broke off or is damaged (${cause.message}). Try again.`;
    body.destroy(new GatewayError('SOURCE_ERROR', message, { source }));
  };
  // A failure before anyone reads stays on the stream for its reader, and must not end the process.
  body.on('error', () => undefined).on('close', () => stream.destroy());
  if (stream.errored) fail(stream.errored);
  return stream.on('error', fail).pipe(body);
}
