import type { Download } from '../../model/source.js';
import { headerOf, type Reply } from './exchange.js';
import { oddReply } from './failures.js';

export function downloadOf(source: string, reply: Reply): Download {
  if (!reply.stream) throw oddReply(source, `status ${reply.status} in place of a whole file`, reply.status);
  const length = headerOf(reply, 'content-length');
  return {
    body: reply.stream,
    size: length ? Number(length) : undefined,
    mediaType: headerOf(reply, 'content-type'),
    isOpenEnded: !length && !headerOf(reply, 'transfer-encoding'),
  };
}
