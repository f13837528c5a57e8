import { race } from '../race.js';
import { atMost, factor, heading } from '../report.js';
import type { Run } from '../run.js';
import { children, oneEntry, search } from '../workloads.js';

export async function listing(run: Run) {
  heading("100 rows of ten properties: a folder's children");
  const ofFolder = await race(run, 'listing-children', (folder) => children(folder.id));
  heading('100 rows of ten properties: a search');
  const ofSearch = await race(run, 'listing-search', search);
  return Object.entries({ children: ofFolder, search: ofSearch }).flatMap(([form, { gateway, mesh, proxy }]) => [
    atMost(`Listing (${form}): CPU against Mesh's`, gateway / mesh, 0.25, factor),
    atMost(`Listing (${form}): CPU against the proxy's`, gateway / proxy, 2, factor),
  ]);
}

export async function entry(run: Run) {
  heading('One entry');
  const { gateway, mesh } = await race(run, 'entry', (folder) => oneEntry(folder.documentIds[1]));
  return [atMost("One entry: CPU against Mesh's", gateway / mesh, 0.25, factor)];
}
