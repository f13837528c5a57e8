import assert from 'node:assert/strict';
import { Client } from '../client.js';
import type { Child } from '../processes.js';
import { atMost, factor, heading, megabytes, ms, table } from '../report.js';
import type { Run } from '../run.js';
import { times } from '../statistics.js';
import { timeInTurn } from '../timing.js';
import { rowName } from '../upstream/data.js';
import { launchUpstream, type Upstream } from '../upstream/index.js';

const SECONDS = 3;
const ALLOCATION_SAMPLES = 20;
/** "About ten times", with room for noise. */
const MOST_GROWTH = 11;
const PROBE = import.meta.resolve('../allocation-probe.js');
const SOURCES = times(20, (index) => `archive-${index}`);

const ROW = 'id name createdAt createdBy modifiedAt';
const CHILDREN = `query ($id: ID!, $first: Int!) {
  entry(id: $id) { ... on Folder { children(first: $first) { nodes { ${ROW} } } } }
}`;
const ENTRIES = `query ($ids: [ID!]!) { entries(ids: $ids) { ${ROW} } }`;
const SEARCH = `query ($sources: [ID!], $filter: EntryFilter) {
  search(sources: $sources, filter: $filter, orderBy: [{ by: NAME }], first: 50) { nodes { ${ROW} } }
}`;

export async function growth(run: Run) {
  heading('Ten times the work');
  const upstream = await launchUpstream({ folderSizes: [1000], replays: true });
  const sources = Object.fromEntries(SOURCES.map((id) => [id, upstream.config.sources.archive]));
  const config = { sources: { ...upstream.config.sources, ...sources } };
  const gateway = await run.gateway('growth', config, { nodeFlags: ['--import', PROBE] });
  const token = (await upstream.clientOf(gateway)).headers['x-auth-archive'];
  const headers = Object.fromEntries(['archive', ...SOURCES].map((id) => [`x-auth-${id}`, token]));

  const rows = [];
  const targets = [];
  for (const { name, size, ask } of dimensions(new Client(gateway.url, headers), upstream)) {
    const jobs = [size, size * 10].map((count) => () => ask(count));
    const [small, large] = await timeInTurn(upstream, run.scaled(SECONDS), jobs);
    const [fewBytes, manyBytes] = [
      await allocatedBy(jobs[0], gateway.child),
      await allocatedBy(jobs[1], gateway.child),
    ];
    rows.push({
      Work: `${size} to ${size * 10} ${name}`,
      Time: `${ms(small.ms)} to ${ms(large.ms)}`,
      'Heap allocated per request': `${megabytes(fewBytes)} to ${megabytes(manyBytes)}`,
      'Upstream calls': `${small.calls} to ${large.calls}`,
    });
    targets.push(
      atMost(`10 times the ${name}: time`, large.ms / small.ms, MOST_GROWTH, factor),
      atMost(`10 times the ${name}: memory`, manyBytes / fewBytes, MOST_GROWTH, factor),
    );
  }
  table(rows);
  return targets;
}

function dimensions(client: Client, { folders: [folder] }: Upstream) {
  const rows = async (first: number) => {
    const { entry } = await client.data(CHILDREN, { id: `archive:${folder.id}`, first });
    assert.equal(entry.children.nodes.length, first);
  };
  const ids = async (count: number) => {
    const { entries } = await client.data(ENTRIES, { ids: times(count, (at) => `archive:${folder.documentIds[at]}`) });
    assert.equal(entries.filter(Boolean).length, count);
  };
  /** The same 50 rows match, however many terms there are. */
  const search = async (sources: string[], terms: number) => {
    const or = times(terms, (index) => ({ name: { eq: index < 50 ? rowName(index) : `Absent ${index}` } }));
    assert.equal((await client.data(SEARCH, { sources, filter: { or } })).search.nodes.length, 50);
  };
  return [
    { name: 'rows', size: 100, ask: rows },
    { name: 'ids', size: 100, ask: ids },
    { name: 'filter terms', size: 90, ask: (terms: number) => search(['archive'], terms) },
    { name: 'sources', size: 2, ask: (count: number) => search(SOURCES.slice(0, count), 50) },
  ];
}

/** One request is lost in the noise of resident memory. What it allocates is steady, and bounds what it holds. */
async function allocatedBy(job: () => Promise<void>, gateway: Child) {
  await gateway.ask({});
  for (let sample = 0; sample < ALLOCATION_SAMPLES; sample++) await job();
  return (await gateway.ask({})) / ALLOCATION_SAMPLES;
}
