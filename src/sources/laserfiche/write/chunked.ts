import { z } from 'zod';
import type { Content, IncomingFile } from '../../../model/changes.js';
import { asError, GatewayError, hasCode } from '../../../model/errors.js';
import { headerOf } from '../../http/exchange.js';
import { isSuccess, oddReply, outcomeUnknown } from '../../http/failures.js';
import type { Api } from '../api.js';
import { sendToLink } from '../links.js';
import { checkCompleted, startTask } from '../tasks.js';
import { httpLink, type WireTask } from '../wire.js';
import { sizeOf } from './content.js';

const PART_BYTES = 32 * 2 ** 20;
const MOST_PARTS = 1000;
/** Each address lasts 15 minutes, so they are fetched a few at a time. */
const URLS_PER_CALL = 10;

/** Starting the task and following it, a check-out around that, and reading the entry. */
const CALLS_TO_ASSEMBLE = 6;

const uploadUrls = z.object({ uploadId: z.string().min(1), urls: z.array(httpLink) });

export interface UploadedParts {
  uploadId: string;
  partETags: string[];
}

/** Sends content in one request if it fits. Otherwise uploads the file in parts, for `finish` to make use of. */
export async function sendWholeOrInParts<T>(
  api: Api,
  { file, imagePages }: Content,
  whole: () => Promise<T>,
  finish: (parts: UploadedParts) => Promise<T>,
): Promise<T> {
  const { id: source, config, capabilities } = api.server;
  const canChunk = capabilities.includes('CHUNKED_UPLOAD');
  if (file && !canChunk && file.size > config.maxImportBytes) {
    const message =
      `The file has ${file.size} bytes. Source "${source}" takes ${config.maxImportBytes} in one request ` +
      '(maxImportBytes), and lacks the capability CHUNKED_UPLOAD.';
    throw new GatewayError('TOO_LARGE', message, { source });
  }
  if (!file?.size || !canChunk) return whole();

  if (sizeOf([file, ...imagePages]) <= config.maxImportBytes) {
    try {
      return await whole();
    } catch (error) {
      // The server's limit is lower than the configured one, and it has stored nothing.
      if (!hasCode(error, 'TOO_LARGE')) throw error;
    }
  }
  return finish(await uploadParts(api, file));
}

/** About how many calls `sendWholeOrInParts` takes, with those around a chunked upload. */
export function callsToSend({ server }: Api, { file, imagePages }: Content): number {
  if (!file || sizeOf([file, ...imagePages]) <= server.config.maxImportBytes) return 1;
  return Math.ceil(Math.min(file.size / PART_BYTES, MOST_PARTS) / URLS_PER_CALL) + CALLS_TO_ASSEMBLE;
}

/** Has the server assemble the parts, and waits for that. */
export async function assemble(api: Api, route: string, json: object): Promise<WireTask> {
  const { taskId, ended } = await startTask(api, { method: 'POST', route, json, cost: 'transfer' });
  // The task is followed to its end whatever happens, but a shutdown cannot wait for that.
  const followed = new Promise<WireTask>((resolve, reject) => {
    void ended.then(resolve, reject).finally(api.principal.caller.cancellation.onCancel(reject));
  });
  const task = await followed.catch((error) => {
    throw outcomeUnknown(api.server.id, `task ${api.idOf(taskId)} could not be followed: ${asError(error).message}`);
  });
  checkCompleted(api, task);
  return task;
}

async function uploadParts(api: Api, file: IncomingFile): Promise<UploadedParts> {
  const partBytes = Math.max(PART_BYTES, Math.ceil(file.size / MOST_PARTS));
  const partCount = Math.ceil(file.size / partBytes);
  const partETags: string[] = [];
  let uploadId: string | undefined;
  do {
    const numberOfParts = Math.min(URLS_PER_CALL, partCount - partETags.length);
    const json = {
      uploadId,
      startingPartNumber: partETags.length + 1,
      numberOfParts,
      fileName: file.name,
      mimeType: file.mediaType,
    };
    const batch = await api.json(
      { purpose: 'stage', method: 'POST', route: 'Entries/CreateMultipartUploadUrls', json },
      uploadUrls,
    );
    if (batch.urls.length !== numberOfParts) {
      throw oddReply(api.server.id, 'another number of upload addresses than asked for');
    }
    uploadId = batch.uploadId;
    for (const url of batch.urls) {
      const start = partETags.length * partBytes;
      partETags.push(await uploadPart(api, url, file, start, Math.min(start + partBytes, file.size)));
    }
  } while (partETags.length < partCount);
  return { uploadId, partETags };
}

async function uploadPart(api: Api, url: string, file: IncomingFile, start: number, end: number): Promise<string> {
  const { id: source } = api.server;
  const body = { length: end - start, open: () => file.read(start, end) };
  const reply = await sendToLink(api, url, { purpose: 'stage', method: 'PUT', body, isLong: true });
  const eTag = isSuccess(reply) ? headerOf(reply, 'etag') : undefined;
  if (eTag) return eTag;
  const message = `The storage of source "${source}" answered ${reply.status}, and no ETag, to a part of the file. Nothing was stored.`;
  throw new GatewayError('SOURCE_ERROR', message, { source, upstream: { status: reply.status } });
}
