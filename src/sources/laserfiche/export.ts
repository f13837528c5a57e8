import { z } from 'zod';
import { hasCode } from '../../model/errors.js';
import type { Query } from '../http/call.js';
import type { Reply } from '../http/exchange.js';
import { oddReply, TimedOut } from '../http/failures.js';
import type { Api } from './api.js';
import { isTimeLimit } from './errors.js';
import { entryRoute } from './ids.js';
import { checkCompleted, pollTask, readTask } from './tasks.js';
import { httpLink, startedTask } from './wire.js';

const EXPORT_LIMIT_MS = 60_000;
const LONGEST_ASYNC_EXPORT_MS = 15 * 60_000;
const exported = z.object({ value: httpLink });

/** An export is one call, but the server ends it after a minute. Then it is run again as a task. */
export async function exportLink(api: Api, entryId: string, json: object, query?: Query): Promise<string> {
  const request = { method: 'POST', json, query, cost: 'transfer' } as const;
  let metLimit = false;
  const isFinal = (reply: Reply): boolean => (metLimit = reply.status >= 400 && isTimeLimit(reply, EXPORT_LIMIT_MS));
  try {
    return (await api.json({ ...request, purpose: 'ownRead', route: entryRoute(entryId, 'Export'), isFinal }, exported))
      .value;
  } catch (error) {
    if (!metLimit && !(error instanceof TimedOut)) throw error;
    const route = entryRoute(entryId, 'ExportAsync');
    const taskId = await api.json({ ...request, purpose: 'open', route }, startedTask).catch((refusal: unknown) => {
      // A self-hosted server may lack the route.
      throw hasCode(refusal, 'NOT_FOUND', 'SOURCE_ERROR') ? error : refusal;
    });
    return linkOfTask(api, taskId);
  }
}

async function linkOfTask(api: Api, taskId: string): Promise<string> {
  const task = await pollTask(api, () => readTask(api, taskId), LONGEST_ASYNC_EXPORT_MS);
  checkCompleted(api, task);
  const link = httpLink.safeParse(task.result?.uri).data;
  if (!link) throw oddReply(api.server.id, 'a finished export without a link');
  return link;
}
