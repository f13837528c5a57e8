import { chunk } from '../../model/collections.js';
import { ALL_PROPERTIES, type Entry, type Wants } from '../../model/entry.js';
import { asError, hasCode } from '../../model/errors.js';
import { oddReply } from '../http/failures.js';
import type { Api } from './api.js';
import type { Definitions } from './definitions.js';
import { toEntry } from './entries.js';
import { entryNumber, entryRoute } from './ids.js';
import { simpleSearch } from './search/listing.js';
import { Projection } from './search/projection.js';
import { wireEntry } from './wire.js';

const IDS_PER_SEARCH = 100;

export async function getEntry(api: Api, id: string): Promise<Entry | null> {
  const found = await api.find({ route: entryRoute(id) }, wireEntry);
  if (found && found.id !== entryNumber(id)) throw oddReply(api.server.id, `entry ${found.id} when asked for ${id}`);
  return found && toEntry(found, api.server, true);
}

/** Laserfiche has no batch read, so many ids become one search. */
export async function getEntries(
  api: Api,
  definitions: Definitions,
  ids: readonly string[],
  wants: Wants,
): Promise<(Entry | Error | null)[]> {
  const lookUp = async (group: string[]): Promise<(Entry | Error | null)[]> => {
    // For one id a search pays off only when it brings fields along.
    const isWorthSearching = group.length > 1 || (wants.fieldNames.length > 0 && !wants.path);
    const found = isWorthSearching ? await searchIds(api, definitions, group, wants) : undefined;
    // A search leaves out what is gone and what is forbidden alike. Only a read tells the two apart.
    return Promise.all(group.map(async (id) => found?.get(id) ?? getEntry(api, id).catch(asError)));
  };
  const groups = chunk(ids, IDS_PER_SEARCH).map((group) =>
    lookUp(group).catch((error) => group.map(() => asError(error))),
  );
  return (await Promise.all(groups)).flat();
}

async function searchIds(
  api: Api,
  definitions: Definitions,
  ids: readonly string[],
  wants: Wants,
): Promise<Map<string, Entry> | undefined> {
  try {
    const projection = await Projection.of(api, definitions, { ...wants, ...ALL_PROPERTIES });
    const { entries } = await simpleSearch(projection, ids.map((id) => `{LF:ID=${entryNumber(id)}}`).join(' | '));
    return new Map(entries.map((entry) => [entry.id, entry]));
  } catch (error) {
    // No free search slot, no right to search, or a command that is too long: single reads still work.
    if (hasCode(error, 'RATE_LIMITED', 'FORBIDDEN', 'TOO_LARGE', 'BAD_USER_INPUT')) return undefined;
    throw error;
  }
}
