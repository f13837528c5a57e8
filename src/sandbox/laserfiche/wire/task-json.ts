import type { Reply } from '../../http/messages.js';
import { urlOf, type Context } from '../context.js';
import { timestamp } from '../model.js';
import type { Task } from '../tasks.js';
import type { Json } from './odata.js';
import { problemJson } from './problems.js';

export function taskStarted({ api }: Context, task: Task): Reply {
  return api === 'v2' ? { status: 202, json: { taskId: task.id } } : { status: 201, json: { token: task.id } };
}

export function taskJson(context: Context, task: Task): Json {
  return {
    id: task.id,
    taskType: task.type,
    status: task.status,
    percentComplete: percentComplete(task),
    errors: task.error ? [problemJson(task.error, context.request.url.pathname)] : [],
    result: task.result ? { entryId: task.result.entryId ?? 0, uri: resultUri(context, task) ?? null } : null,
    startTime: task.started,
    lastUpdateTime: timestamp(),
  };
}

/** v1 tells a task's state by the status: 202 while it runs, 201 when done, and 200 when it failed. */
export function v1Progress(context: Context, task: Task): Reply {
  const location = resultUri(context, task);
  if (location && context.settings.deviations.redirectsV1Tasks) return { status: 302, headers: { location } };
  return {
    status: { InProgress: 202, Completed: 201, Failed: 200, Cancelled: 200 }[task.status],
    headers: location ? { location } : {},
    json: {
      operationToken: task.id,
      operationType: task.type,
      status: task.status,
      percentComplete: percentComplete(task),
      errors: task.error ? [{ objectId: 0, errorMessage: v1Message(task.error) }] : [],
      redirectUri: location ?? null,
      entryId: task.result?.entryId ?? 0,
      startTimestamp: task.started,
      statusTimestamp: timestamp(),
    },
  };
}

function v1Message({ message, errorCode }: NonNullable<Task['error']>): string {
  return errorCode ? `${message} [${errorCode}]` : message;
}

function percentComplete({ status }: Task): number {
  return status === 'InProgress' ? 50 : 100;
}

function resultUri(context: Context, { id, result }: Task): string | undefined {
  if (result?.matches) return urlOf(context, `Searches/${id}/Results`);
  return result?.uri ?? (result?.entryId ? urlOf(context, `Entries/${result.entryId}`) : undefined);
}
