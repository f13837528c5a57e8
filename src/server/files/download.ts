import { pipeline, Transform, type Readable } from 'node:stream';
import type { Caller } from '../../model/caller.js';
import type { StoredFile } from '../../model/entry.js';
import { GatewayError, notFound } from '../../model/errors.js';
import type { Download, Source } from '../../model/source.js';

const MESSAGE = /^(?:text\/html|application\/(?:problem\+)?json)/i;

/** The file from its source. A cut one never ends as a whole one does. */
export async function checkedDownload(source: Source, caller: Caller, file: StoredFile): Promise<Download> {
  const download = await source.clientFor(caller).files?.download(file.id);
  if (!download) throw notFound(file.id);
  if (isStandIn(download, file)) {
    download.body.destroy();
    const message = `Source "${source.id}" sent a page or a message in place of the file. Ask for the file's url again.`;
    throw new GatewayError('SOURCE_ERROR', message, { source: source.id });
  }
  return download.isOpenEnded && file.size ? { ...download, body: failingIfShort(download.body, file.size) } : download;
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
