import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { ExpiringMap } from '../common/expiring-map.js';
import type { Faults } from '../http/faults.js';
import { fail, HttpError } from '../http/messages.js';
import type { Session } from './auth/sessions.js';
import { timestamp, type Entry } from './model.js';
import type { LaserficheSettings } from './settings.js';

const SEARCH_LIFE_MS = 5 * 60_000;
const TASK_LIFE_MS = 15 * 60_000;

export type TaskType = 'CopyEntry' | 'DeleteEntry' | 'ExportEntry' | 'ImportUploadedParts' | 'SearchEntry';

export interface TaskResult {
  entryId?: number;
  uri?: string;
  matches?: Entry[];
  command?: string;
  /** The matches as they were last listed, which is what a row number refers to. */
  listed?: Entry[];
}

export interface Task {
  id: string;
  type: TaskType;
  session: Session;
  status: 'InProgress' | 'Completed' | 'Failed' | 'Cancelled';
  started: string;
  result?: TaskResult;
  error?: HttpError;
  /** Settles when the task stops running. */
  finished?: Promise<void>;
  expiresAt: number;
}

/** Background work, and the slots that it holds. A search holds its slot until it is closed or expires. */
export class Tasks {
  private readonly searches = new ExpiringMap<Task>();
  private readonly others = new ExpiringMap<Task>();

  constructor(
    private readonly settings: LaserficheSettings,
    private readonly faults: Faults,
  ) {}

  start(type: TaskType, session: Session, work: () => TaskResult): Task {
    if (type === 'SearchEntry') this.requireSearchSlot(session);
    if (isLongOperation(type) && this.faults.cloudLimits) this.requireOperationSlot(session);
    const expiresAt = Date.now() + this.settings.taskMs + (type === 'SearchEntry' ? SEARCH_LIFE_MS : TASK_LIFE_MS);
    const task: Task = { id: randomUUID(), type, session, status: 'InProgress', started: timestamp(), expiresAt };
    (type === 'SearchEntry' ? this.searches : this.others).set(task.id, task);
    if (this.settings.taskMs === 0) run(task, work);
    else task.finished = sleep(this.settings.taskMs, undefined, { ref: false }).then(() => run(task, work));
    return task;
  }

  find(session: Session, id: string): Task | undefined {
    const task = this.searches.get(id) ?? this.others.get(id);
    if (task?.session.account !== session.account) return undefined;
    if (task.type === 'SearchEntry') keepOpen(task);
    return task;
  }

  get(session: Session, id: string): Task {
    return this.find(session, id) ?? fail(404, `There is no task or search ${id}.`);
  }

  startedWith(session: Session): Task[] {
    return [...this.searches.values(), ...this.others.values()].filter((task) => task.session === session);
  }

  /** Closes a search or stops a running task, and tells whether there was anything to do. */
  cancel(task: Task): boolean {
    const wasRunning = task.status === 'InProgress';
    if (wasRunning) task.status = 'Cancelled';
    this.searches.delete(task.id);
    return wasRunning || task.type === 'SearchEntry';
  }

  openSearches(session?: Session): Task[] {
    return this.searches.values().filter((task) => !session || task.session.account === session.account);
  }

  keepSearchesOpen(session: Session): void {
    this.openSearches(session).forEach(keepOpen);
  }

  requireSearchSlot(session: Session): void {
    const { searchSlots } = this.settings;
    if (this.openSearches(session).length >= searchSlots) fail(429, `The limit is ${searchSlots} open searches.`);
  }

  private requireOperationSlot({ account }: Session): void {
    const isBusy = this.others
      .values()
      .some((task) => task.session.account === account && task.status === 'InProgress' && isLongOperation(task.type));
    if (isBusy) fail(429, 'The limit is 1 running copy or delete.');
  }
}

function isLongOperation(type: TaskType): boolean {
  return type === 'CopyEntry' || type === 'DeleteEntry';
}

function keepOpen(search: Task): void {
  search.expiresAt = Math.max(search.expiresAt, Date.now() + SEARCH_LIFE_MS);
}

function run(task: Task, work: () => TaskResult): void {
  if (task.status === 'Cancelled') return;
  try {
    task.result = work();
    task.status = 'Completed';
  } catch (error) {
    task.error = error instanceof HttpError ? error : new HttpError(500, String(error));
    task.status = 'Failed';
  }
}
