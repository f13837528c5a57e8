import { setTimeout as sleep } from 'node:timers/promises';
import type { Task } from '../../model/entry.js';
import { GatewayError, hasCode } from '../../model/errors.js';
import { within } from '../../model/waiting.js';
import { headerOf, type Reply } from '../http/exchange.js';
import { isSuccess, jsonIn, oddReply, readJson } from '../http/failures.js';
import { encodeText } from '../http/call.js';
import type { Api, Request } from './api.js';
import { refusalInside } from './errors.js';
import { startedTask, taskCollection, wireTask, type WireTask } from './wire.js';

/** v2 holds the answer about a running task back for up to this long. */
export const LONG_POLL_MS = 60_000;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 3000;
const LONGEST_TASK_MS = 60 * 60_000;
/** How long a mutation waits for its task before it answers RUNNING. */
const ANSWER_WITHIN_MS = 5000;

const RESULT_LINK = /^[^?]*\/Repositories\/[^/?]+\/((?:Entries|Searches)\/.*)/i;

const STATUSES = {
  NotStarted: 'RUNNING',
  InProgress: 'RUNNING',
  Completed: 'COMPLETED',
  Failed: 'FAILED',
  Cancelled: 'CANCELLED',
  Canceled: 'CANCELLED',
} as const;

type Patience = Pick<Request, 'extraPatienceMs' | 'isLong'>;

/** Null when the server does not know the task, or no longer. */
export async function readTask(
  api: Api,
  taskId: string,
  patience: Patience = { extraPatienceMs: LONG_POLL_MS },
): Promise<WireTask | null> {
  if (api.server.isV1) return readV1Progress(api, `Tasks/${encodeText(taskId)}`);
  const tasks = await api.find({ route: 'Tasks', query: { taskIds: taskId }, ...patience }, taskCollection);
  return tasks?.value.find(({ id }) => id === taskId) ?? null;
}

/** Some v1 builds answer for finished work with a redirect to its result. */
export async function readV1Progress(api: Api, route: string): Promise<WireTask | null> {
  const { id: source } = api.server;
  const resultOf = (reply: Reply): string | undefined =>
    reply.status >= 301 && reply.status <= 303 ? RESULT_LINK.exec(headerOf(reply, 'location') ?? '')?.[1] : undefined;
  try {
    const isAnswer = (reply: Reply): boolean => isSuccess(reply) || resultOf(reply) !== undefined;
    const reply = await api.send({ route, isFinal: (reply) => resultOf(reply) !== undefined }, isAnswer);
    const result = resultOf(reply);
    if (result === undefined) return readJson(source, 'read', reply, wireTask);
    const entryId = Number(/^Entries\/(\d+)/i.exec(result)?.[1]) || undefined;
    return { entryId, ...(wireTask.safeParse(jsonIn(reply)).data ?? { status: 'Completed' }) };
  } catch (error) {
    if (hasCode(error, 'NOT_FOUND')) return null;
    throw error;
  }
}

/** Asks until the task has ended, less and less often. */
export async function pollTask(api: Api, read: () => Promise<WireTask | null>, patienceMs: number): Promise<WireTask> {
  const { id: source } = api.server;
  const deadline = performance.now() + patienceMs;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    const task = await read();
    if (!task) throw oddReply(source, 'no word of a task that it had just started');
    if (STATUSES[task.status] !== 'RUNNING') return task;
    if (performance.now() + pause > deadline) {
      const message = `Source "${source}" did not finish within ${patienceMs / 1000} s. Ask for less, or try again later.`;
      throw new GatewayError('SOURCE_UNAVAILABLE', message, { source });
    }
    await sleep(pause, undefined, { ref: false });
  }
}

/** Starts a write that runs as a task. It keeps one of the user's slots until it ends, however long after the request. */
export async function startTask(api: Api, request: Request): Promise<{ taskId: string; ended: Promise<WireTask> }> {
  const { upstream } = api.server;
  upstream.checkMayWrite(api.principal);
  const release = await upstream.takeSlot('longTasks', api.principal);
  try {
    const taskId = await api.json({ purpose: 'write', ...request }, startedTask);
    const watcher = api.detached();
    const ended = pollTask(watcher, () => readTask(watcher, taskId), LONGEST_TASK_MS).finally(() => {
      release();
      upstream.wrote();
    });
    return { taskId, ended };
  } catch (error) {
    release();
    throw error;
  }
}

export async function runTask(api: Api, request: Request): Promise<Task> {
  const { taskId, ended } = await startTask(api, request);
  // The task has started whatever happens to the watching, and its id is the caller's way to learn more.
  const task = await within(ANSWER_WITHIN_MS, ended).catch(() => undefined);
  return toTask(api, taskId, task ?? { status: 'InProgress' });
}

export function toTask(api: Api, taskId: string, task: WireTask): Task {
  const status = STATUSES[task.status];
  const entryId = task.result?.entryId ?? task.entryId;
  return {
    id: api.idOf(taskId),
    status,
    percentComplete: task.percentComplete ?? null,
    entryId: entryId ? api.idOf(entryId) : null,
    error: reasonOf(task) || (status === 'FAILED' ? 'The source gave no reason.' : null),
  };
}

export function checkCompleted(api: Api, task: WireTask): void {
  if (task.status === 'Completed') return;
  const title = reasonOf(task) || `The task ended as ${task.status}`;
  throw refusalInside(api.server.id, { ...task.errors?.[0], title });
}

function reasonOf({ errors }: WireTask): string {
  return (errors ?? [])
    .map(({ title, errorMessage }) => title ?? errorMessage)
    .join(' ')
    .trim();
}
