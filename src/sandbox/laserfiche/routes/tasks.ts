import { setTimeout as sleep } from 'node:timers/promises';
import { ok, type Reply } from '../../http/messages.js';
import type { Context, Route } from '../context.js';
import type { Task } from '../tasks.js';
import { taskJson, v1Progress } from '../wire/task-json.js';

export const taskRoutes: Route[] = [
  { v2: 'GET Tasks', scope: 'None', handle: longPoll },
  { v2: 'DELETE Tasks', scope: 'None', handle: cancelTasks },
  { v1: 'GET Tasks/{id}', scope: 'None', handle: (context) => v1Progress(context, taskInPath(context)) },
  {
    v1: 'DELETE Tasks/{id}',
    scope: 'None',
    handle: (context) => {
      context.tasks.cancel(taskInPath(context));
      return { status: 204 };
    },
  },
];

async function longPoll(context: Context): Promise<Reply> {
  const tasks = requestedIds(context).map((id) => context.tasks.get(context.session, id));
  if (tasks.length > 0 && tasks.every(({ status }) => status === 'InProgress')) {
    const timeout = sleep(context.settings.longPollMs, undefined, { ref: false });
    await Promise.race([timeout, ...tasks.flatMap((task) => task.finished ?? [])]);
  }
  return ok({ value: tasks.map((task) => taskJson(context, task)) });
}

function cancelTasks(context: Context): Reply {
  const { tasks, session } = context;
  const value = requestedIds(context).map((id) => {
    const task = tasks.find(session, id);
    return { id, taskType: task?.type, result: task !== undefined && tasks.cancel(task) };
  });
  return ok({ value });
}

/** Without `taskIds`, a call means every task of its access token. */
function requestedIds({ request, tasks, session }: Context): string[] {
  const ids = request.url.searchParams.getAll('taskIds').flatMap((list) => list.split(',').filter(Boolean));
  return ids.length > 0 ? ids : tasks.startedWith(session).map(({ id }) => id);
}

function taskInPath({ tasks, session, params }: Context): Task {
  return tasks.get(session, params.id ?? '');
}
