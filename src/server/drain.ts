import type { FastifyInstance } from 'fastify';
import { within } from '../model/waiting.js';
import type { Runtime } from '../sources/http/runtime.js';
import type { Dependencies } from './dependencies.js';

const IDLE_SWEEP_MS = 50;
const UNDO_MS = 5000;

/** Stops taking requests, and waits for those in progress. Resolves to how many it had to cut off. */
export async function drain(
  app: FastifyInstance,
  { config, inProgress, log }: Dependencies,
  runtime: Runtime,
): Promise<number> {
  const allWork = (): Promise<unknown> => Promise.allSettled(inProgress.all().flatMap(({ work }) => work ?? []));
  // A connection that was busy when the server closed would otherwise be kept alive for another minute. One that has
  // sent nothing yet does not count as idle.
  const sweep = (): void =>
    inProgress.all().length > 0 ? app.server.closeIdleConnections() : app.server.closeAllConnections();
  const sweeper = setInterval(sweep, IDLE_SWEEP_MS);
  const drained = app.close().then(allWork);
  await within(
    config.server.drainSeconds * 1000,
    drained.then(() => runtime.finishChores()),
  );

  const cut = inProgress.all();
  for (const state of cut) {
    const { requestId, operationName, mustFinish: isMutation } = state;
    log.error({ requestId, operation: operationName?.slice(0, 100), isMutation }, 'request cut off by the shutdown');
    state.cutOff();
  }
  if (cut.length > 0) {
    await within(UNDO_MS, allWork());
    // Lets their answers leave.
    await within(IDLE_SWEEP_MS, drained);
  }
  clearInterval(sweeper);
  app.server.closeAllConnections();
  return cut.length;
}
