import { remember } from '../../model/collections.js';
import type { Lookups } from '../lookups.js';
import type { StreamPlan } from '../plan.js';

const AT_ONCE = 4;
const MOST_LIGHT_ROWS = 2000;

const turnsByRequest = new WeakMap<Lookups, Promise<unknown>[]>();

/** Whether the gateway may hold thousands of rows to get `rows` of them. */
export function isHeavy({ work, stream }: StreamPlan, rows: number): boolean {
  if (!work) return false;
  const isScanned = work.sorting === 'firstKey' || (work.sorting === 'none' && !stream.ranges);
  return isScanned || work.recheck !== true || rows > MOST_LIGHT_ROWS;
}

/** Heavy reads of one request take turns, or a query of 200 aliases would hold all their rows at the same time. */
export function inTurn<T>(request: Lookups, read: () => Promise<T>): Promise<T> {
  const turns = remember(turnsByRequest, request, (): Promise<unknown>[] => []);
  const ahead = turns.length < AT_ONCE ? undefined : turns.shift();
  const result = ahead ? ahead.then(read) : read();
  turns.push(result.then(ignore, ignore));
  return result;
}

function ignore(): void {}
