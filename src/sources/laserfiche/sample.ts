import { NO_WANTS, type Entry } from '../../model/entry.js';
import type { LaserficheClient } from './client.js';
import type { Clause } from './search/command.js';
import { simpleSearch } from './search/listing.js';
import { Projection } from './search/projection.js';

/** About `count` of the entries that a command finds. In a large repository, a simple search may meet its time limit. */
export async function sampleOf(client: LaserficheClient, command: Clause, count: number): Promise<Entry[]> {
  const wants = { ...NO_WANTS, documentDetails: true, history: true };
  const projection = await Projection.of(client.api, client.definitions, wants);
  const { entries, ranOutOfTime } = await simpleSearch(projection, command);
  if (!ranOutOfTime) return entries;
  const query = client.catalogStream().prepare({ kind: 'leaf', leaf: command, negated: false }, []);
  const reader = query.open(wants, Infinity);
  return (await reader.read(0, count, 0).finally(() => reader.close())).entries;
}
