import assert from 'node:assert/strict';
import type { Client } from '../client.js';
import { atMost, factor, heading, ms, table } from '../report.js';
import type { Run } from '../run.js';
import { timeInTurn } from '../timing.js';
import { rowName } from '../upstream/data.js';
import { launchUpstream } from '../upstream/index.js';

const PAGE_SIZE = 50;
const FAR_PAGE = 50;
const ROWS = PAGE_SIZE * (FAR_PAGE + 2);
const SECONDS = 3;
/** "The same", with room for noise. */
const MOST_TIME = 1.2;

const pageBy = (key: string) => `first: ${PAGE_SIZE}, after: $after, orderBy: [{ ${key} }]`;
const PAGE = '{ nodes { id name } pageInfo { endCursor } }';
const searchIn = (source: string, key: string) =>
  `list: search(sources: ["${source}"], filter: { name: { startsWith: "Row " } }, ${pageBy(key)}) ${PAGE}`;

export async function paging(run: Run) {
  heading(`Page ${FAR_PAGE} against page 1, sorted by the source`);
  const upstream = await launchUpstream({ folderSizes: [ROWS], records: ROWS, replays: true });
  const client = await upstream.clientOf(await run.gateway('paging', upstream.config));
  const lists = {
    'Laserfiche folder': `entry(id: "archive:${upstream.folders[0].id}") {
      ... on Folder { list: children(${pageBy('by: NAME')}) ${PAGE} }
    }`,
    'Laserfiche search': searchIn('archive', 'by: NAME'),
    // Jamio cannot sort by name.
    'Jamio search': searchIn('works', 'field: "Importo"'),
  };

  const rows = [];
  const targets = [];
  for (const [name, list] of Object.entries(lists)) {
    const read = readerOf(client, list);
    let after: string | undefined;
    for (let page = 1; page < FAR_PAGE; page++) after = await read(page, after);
    const [first, far] = await timeInTurn(upstream, run.scaled(SECONDS), [() => read(1), () => read(FAR_PAGE, after)]);
    rows.push({
      List: name,
      'Page 1': `${ms(first.ms)}, calls: ${first.calls}`,
      [`Page ${FAR_PAGE}`]: `${ms(far.ms)}, calls: ${far.calls}`,
    });
    targets.push(
      atMost(`Page ${FAR_PAGE} of a ${name}: time against page 1`, far.ms / first.ms, MOST_TIME, factor),
      atMost(`Page ${FAR_PAGE} of a ${name}: calls`, far.calls, first.calls, String),
    );
  }
  table(rows);
  return targets;
}

/** Reads a page, checks that it is the right one, and gives the cursor of the next. */
function readerOf(client: Client, list: string) {
  return async (page: number, after?: string): Promise<string> => {
    const data = await client.data(`query ($after: String) { ${list} }`, { after });
    const { nodes, pageInfo } = (data.entry ?? data).list;
    assert.equal(nodes.at(-1).name, rowName(page * PAGE_SIZE - 1));
    return pageInfo.endCursor;
  };
}
