import { race } from '../race.js';
import { atMost, factor, heading } from '../report.js';
import type { Run } from '../run.js';
import { children, oneEntry, search, typedRows } from '../workloads.js';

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

export async function typed(run: Run) {
  heading('100 typed rows: an id, a name and four fields');
  const { gateway, mesh, proxy } = await race(run, 'typed', typedRows);
  return [
    atMost("Typed rows: CPU against Mesh's", gateway / mesh, 0.2, factor),
    atMost("Typed rows: CPU against the proxy's", gateway / proxy, 2, factor),
  ];
}

export async function entry(run: Run) {
  heading('One entry');
  const { gateway, mesh } = await race(run, 'entry', (folder) => oneEntry(folder.documentIds[1]));
  return [atMost("One entry: CPU against Mesh's", gateway / mesh, 0.25, factor)];
}
