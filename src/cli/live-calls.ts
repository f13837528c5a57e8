import type { Limits } from '../config/schema.js';
import { hasCode } from '../model/errors.js';
import type { Progress } from './progress.js';

// How `init` and `doctor` call a source: many calls as one caller, who can wait.

/** A few of a budget's windows. A source that refuses for longer is out of more than this minute's calls. */
const LONGEST_WAIT_SECONDS = 200;

/** A command is one caller from start to end, so the limit on a request's calls does not fit it. */
export function unmetered(limits: Limits): Limits {
  return { ...limits, maxUpstreamCalls: Infinity };
}

/** Runs `read`, and again whenever it has met the gateway's budget for a source, or the source's own. */
export async function patiently<T>(progress: Progress, activity: string, read: () => Promise<T>): Promise<T> {
  for (let waited = 0; ;) {
    progress.show(activity);
    try {
      return await read();
    } catch (error) {
      const seconds = secondsToWait(error);
      if (seconds === undefined || (waited += seconds) > LONGEST_WAIT_SECONDS) throw error;
      progress.show(`${activity}: waiting ${seconds} s for the call budget`);
      await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
    }
  }
}

function secondsToWait(error: unknown): number | undefined {
  if (!hasCode(error, 'RATE_LIMITED')) return undefined;
  const { upstream, retryAfterSeconds = 1 } = error.extensions;
  // Another status stands for a limit on licences, which does not pass with the minute.
  return !upstream || upstream.status === 429 ? Math.max(1, retryAfterSeconds) : undefined;
}

/** An error's message without the sentence that sends the API's callers to `doctor`. */
export function withoutDoctorAdvice(message: string): string {
  return message.replace(/(?<=\.) [A-Z][^.]*`ecm-gateway doctor`\./g, '');
}
