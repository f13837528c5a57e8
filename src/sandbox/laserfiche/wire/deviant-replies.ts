import { gzipSync } from 'node:zlib';
import { toContent } from '../../common/content.js';
import { ok, type Reply, type Request } from '../../http/messages.js';
import { jsonTextOf } from '../../http/send.js';
import type { LaserficheDeviations } from '../settings.js';
import type { Collection } from './odata.js';

/** Answers a request with the deviations that belong to no one route. */
export async function answerDeviantly(
  request: Request,
  { innerOrigin, emptyPages, compresses }: LaserficheDeviations,
  answer: (request: Request) => Promise<Reply>,
): Promise<Reply> {
  const url = innerOrigin ? new URL(innerOrigin + request.url.pathname + request.url.search) : request.url;
  const plain = await answer({ ...request, url });
  const reply = emptyPages ? withEmptyPages(url, plain) : plain;
  return compresses ? compressed(request, reply) : reply;
}

/** A next link whose token starts with 0 leads to an empty page, and from there to the real one. */
function withEmptyPages(url: URL, reply: Reply): Reply {
  const page = reply.json as Partial<Collection> | undefined;
  if (url.searchParams.get('$skiptoken')?.startsWith('0')) {
    return ok({ ...page, value: [], '@odata.nextLink': url.href.replace('skiptoken=0', 'skiptoken=') });
  }
  const link = page?.['@odata.nextLink']?.replace('skiptoken=', 'skiptoken=0');
  return link ? { ...reply, json: { ...page, '@odata.nextLink': link } } : reply;
}

/** Without `Accept-Encoding`, HTTP allows any coding. Storage makes use of that, and the API does not. */
function compressed({ headers }: Request, reply: Reply): Reply {
  const json = jsonTextOf(reply);
  const content = json ?? reply.body;
  if (!content || (json && !headers['accept-encoding']?.includes('gzip'))) return reply;
  return {
    status: reply.status,
    headers: { 'content-type': 'application/json', ...reply.headers, 'content-encoding': 'gzip' },
    body: gzipSync(Buffer.concat(toContent(content))),
  };
}
