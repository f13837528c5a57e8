import { LRUCache } from 'lru-cache';
import { OpenSearches } from './open-search.js';
import { createTimeSupportCache } from './times.js';

const HINT_CHARACTERS = 4_000_000;
const KEEP_HINTS_MS = 12 * 60 * 60_000;

/** What the searches of one source share, over all requests. */
export class Searches {
  readonly async = new OpenSearches();
  readonly timeSupport = createTimeSupportCache();
  /** By credential and list. */
  readonly hints = new LRUCache<string, string>({
    maxSize: HINT_CHARACTERS,
    sizeCalculation: (hints, key) => hints.length + key.length + 100,
    ttl: KEEP_HINTS_MS,
  });
}
