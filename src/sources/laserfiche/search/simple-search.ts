import type { Query } from '../../http/call.js';
import type { Reply } from '../../http/exchange.js';
import { isSuccess, readJson } from '../../http/failures.js';
import type { Api } from '../api.js';
import { isTimeLimit } from '../errors.js';
import { entryCollection, type WireEntry } from '../wire.js';

const TIME_LIMIT_MS = 15_000;

export interface SimpleReply {
  rows: WireEntry[];
  /** The rows may not be all. */
  isCut: boolean;
  /** The server gave up, so the rows say nothing about how many there are. */
  ranOutOfTime: boolean;
}

/** The status at the time limit is not documented, so even a success that took that long is not trusted. */
export async function searchOnce(api: Api, searchCommand: string, query: Query): Promise<SimpleReply> {
  const ranOutOfTime = (reply: Reply): boolean => isTimeLimit(reply, TIME_LIMIT_MS);
  const reply = await api.send(
    { method: 'POST', route: 'SimpleSearches', query, json: { searchCommand }, cost: 'search', isFinal: ranOutOfTime },
    (reply) => isSuccess(reply) || ranOutOfTime(reply),
  );
  if (ranOutOfTime(reply)) return { rows: [], isCut: true, ranOutOfTime: true };
  if (reply.status === 204) return { rows: [], isCut: false, ranOutOfTime: false };
  const page = readJson(api.server.id, 'read', reply, entryCollection);
  const hasMore = Boolean(page['@odata.nextLink']) || (page['@odata.count'] ?? 0) > page.value.length;
  return { rows: page.value, isCut: reply.status === 206 || hasMore, ranOutOfTime: false };
}
