import assert from 'node:assert/strict';
import { atMost, heading, ms, table } from '../report.js';
import type { Run } from '../run.js';
import { timeInTurn } from '../timing.js';
import { launchUpstream } from '../upstream/index.js';

const LATENCY_MS = 50;
const SECONDS = 4;
const ORDERS = { name: { by: 'NAME' }, 'a column': { field: 'Due' } };
const PAGE = `query ($catalog: ID!, $order: EntryOrder!) {
  catalog(id: $catalog) { rows(first: 50, orderBy: [$order]) { nodes { entry { id name } values } } }
}`;

export async function catalog(run: Run) {
  heading(`A catalog page of 50 rows, with ${LATENCY_MS} ms of upstream latency`);
  const upstream = await launchUpstream({ replays: true, latencyMs: LATENCY_MS });
  const { columns, from } = upstream.config.catalogs.invoices;
  const invoices = { columns, from };
  const [laserfiche, jamio] = invoices.from.map((part: object) => ({ ...invoices, from: [part] }));
  const catalogs = { laserfiche, jamio, both: invoices };
  const client = await upstream.clientOf(await run.gateway('catalog', { ...upstream.config, catalogs }));

  const rows = [];
  const targets = [];
  for (const [by, order] of Object.entries(ORDERS)) {
    const pages = Object.keys(catalogs).map((catalog) => async () => {
      assert.equal((await client.data(PAGE, { catalog, order })).catalog.rows.nodes.length, 50);
    });
    const timings = await timeInTurn(upstream, run.scaled(SECONDS), pages);
    const [Laserfiche, Jamio, Both] = timings.map((timing) => `${ms(timing.ms)}, calls: ${timing.calls}`);
    rows.push({ 'Sorted by': by, Laserfiche, Jamio, Both });
    const excess = timings[2].ms - Math.max(timings[0].ms, timings[1].ms);
    targets.push(atMost(`Catalog page by ${by}: time over the slower source`, excess, 10, ms));
  }
  table(rows);
  return targets;
}
