import { LRUCache } from 'lru-cache';
import { hasCode } from '../../../model/errors.js';
import { within } from '../../../model/waiting.js';
import { encodeText } from '../../http/call.js';
import { NeverSent } from '../../http/failures.js';
import type { Api } from '../api.js';
import { checkCompleted, LONG_POLL_MS, pollTask, readTask, readV1Progress } from '../tasks.js';
import { startedTask, taskCollection } from '../wire.js';

const START_ATTEMPTS = 3;
/** An answer waits this long for its search to close; after that the closing goes on alone. */
const WAIT_FOR_CLOSE_MS = 1000;
const CLOCK_SKEW_MS = 5000;

export interface OpenSearch {
  resultsRoute: string;
  close(): Promise<void>;
}

/** Starts async searches for one source, and sees that each is closed: on Cloud an open one keeps its slot for good. */
export class OpenSearches {
  private readonly starting = new Set<Promise<unknown>>();
  private readonly ours = new LRUCache<string, true>({ maxSize: 500_000, sizeCalculation: (_, id) => id.length });

  /** Resolves once the results are ready. */
  async open(api: Api, searchCommand: string): Promise<OpenSearch> {
    const { upstream, isV1 } = api.server;
    const { taskId, release } = await this.start(api, searchCommand);
    const route = `Searches/${encodeText(taskId)}`;
    const close = async (): Promise<void> => {
      const closing = upstream.runtime.inBackground('close a search', closeSearch(api, taskId).finally(release));
      await within(WAIT_FOR_CLOSE_MS, closing);
    };
    try {
      const read = isV1 ? () => readV1Progress(api, route) : () => readTask(api, taskId, { isLong: true });
      checkCompleted(api, await pollTask(api, read, upstream.longTimeoutMs));
      return { resultsRoute: `${route}/Results`, close };
    } catch (error) {
      await close();
      throw error;
    }
  }

  private async start(api: Api, searchCommand: string): Promise<{ taskId: string; release: () => void }> {
    const { upstream, dialect, isV1 } = api.server;
    const deadline = performance.now() + upstream.timeoutMs;
    for (let attempt = 1; ; attempt++) {
      const release = await upstream.takeSlot('openSearches', api.principal);
      const sentAt = Date.now();
      const started = api
        .json(
          { purpose: 'open', method: 'POST', route: dialect.startSearch, json: { searchCommand }, isLong: true },
          startedTask,
        )
        .then((taskId) => (this.ours.set(taskId, true), taskId))
        .finally(() => this.starting.delete(started));
      this.starting.add(started);
      try {
        return { taskId: await started, release };
      } catch (error) {
        const mayHaveStarted = hasCode(error, 'SOURCE_UNAVAILABLE', 'SOURCE_ERROR') && !(error instanceof NeverSent);
        const cleanUp = mayHaveStarted && !isV1 ? this.closeLost(api, sentAt) : Promise.resolve();
        void upstream.runtime.inBackground('look for a lost search', cleanUp.finally(release));
        const isWorthRepeating = mayHaveStarted && hasCode(error, 'SOURCE_UNAVAILABLE');
        if (!isWorthRepeating || attempt === START_ATTEMPTS || performance.now() > deadline) throw error;
      }
    }
  }

  /** The answer that held a search's id was lost. It is the one of this token's searches that began then and is not ours. */
  private async closeLost(api: Api, sentAt: number): Promise<void> {
    const failedAt = Date.now();
    const tasks = await api.list({ purpose: 'close', route: 'Tasks', extraPatienceMs: LONG_POLL_MS }, taskCollection);
    await Promise.allSettled(this.starting);
    for (const { id, taskType, startTime } of tasks) {
      const began = Date.parse(startTime ?? '');
      const beganThen = began > sentAt - CLOCK_SKEW_MS && began < failedAt + CLOCK_SKEW_MS;
      if (id && taskType === 'SearchEntry' && beganThen && !this.ours.has(id)) await closeSearch(api, id);
    }
  }
}

async function closeSearch(api: Api, taskId: string): Promise<void> {
  const target = api.server.isV1
    ? { route: `Searches/${encodeText(taskId)}` }
    : { route: 'Tasks', query: { taskIds: taskId } };
  await api.send({ purpose: 'close', method: 'DELETE', ...target }, ({ status }) => status < 300 || status === 404);
}
