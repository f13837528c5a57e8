import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'yaml';
import { Client } from '../client.js';
import { Child, freePort, stopAll } from '../processes.js';
import { atMost, factor, heading, megabytes, ms, table } from '../report.js';
import type { Run } from '../run.js';
import { sum } from '../statistics.js';

const MAIN = join(import.meta.dirname, '../../../dist/cli/main.js');
const DISTRIBUTIONS = ['even', 'skewed', 'followsId', 'ties', 'blanks'];
const LATER_PAGES = 8;
const ROWS = `query ($orderBy: [EntryOrder!], $filter: EntryFilter, $after: String, $offset: Int, $counts: Boolean! = false) {
  catalog(id: "invoices") { rows(orderBy: $orderBy, filter: $filter, after: $after, offset: $offset) {
    totalCount @include(if: $counts) nodes { values } pageInfo { endCursor } } } }`;

/** Pages of 50 from the sample's invoices, of which three in five documents are one. */
export async function grid(run: Run) {
  heading('A sorted grid on a large repository');
  const entries = Math.round(run.scaled(200_000));
  const measured = [];
  for (const distribution of DISTRIBUTIONS) measured.push(await measure(run, entries, distribution));
  const small = await measure(run, entries / 10, 'even');
  const [large] = measured;
  table([...measured, small].flatMap(({ rows }) => rows));

  const worst = (key: string, isText?: boolean) =>
    Math.max(
      ...measured.flatMap(({ rows }) =>
        rows
          .filter((row) => (row.By === 'Vendor') === (isText ?? row.By === 'Vendor'))
          .map((row: any) => Number(row[key])),
      ),
    );
  console.log(
    `\nPeak memory: ${megabytes(small.memory)} at ${entries / 10} documents, ${megabytes(large.memory)} at ${entries}.`,
  );
  return [
    atMost('First page by a number or date: calls', worst('First page', false), 25, String),
    atMost('First page by text: calls', worst('First page', true), 40, String),
    atMost('The same page again: calls', worst('Again'), 6, String),
    atMost('Later pages: mean calls', worst('Later, mean'), 5, String),
    atMost('offset: 300: calls', worst('offset: 300'), 35, String),
    atMost('A page and its count since an instant: calls', large.countCalls, 15, String),
    atMost('Ten times the documents: calls', large.calls / small.calls, 2, factor),
    atMost('Ten times the documents: memory', large.memory / small.memory, 2, factor),
    atMost(`Start of a sandbox with ${entries} documents`, large.startMs, 15_000, ms),
  ];
}

async function measure(run: Run, entries: number, distribution: string) {
  const startedAt = performance.now();
  const config = await startSandbox(entries, distribution);
  const startMs = performance.now() - startedAt;
  const { from, ...invoices } = config.catalogs.invoices;
  const catalogs = { invoices: { columns: invoices.columns, from: from.slice(0, 1) } };
  const gateway = await run.gateway('grid', { sources: config.sources, catalogs });
  const { headers } = Client.signedIn(gateway.url, { username: 'demo', password: 'demo' });
  const client = new Client(gateway.url, { ...headers, 'x-upstream-calls': 'true' });
  const page = async (variables: object) => {
    const { data, errors, extensions } = await client.run(ROWS, variables);
    assert.equal(errors, undefined, JSON.stringify(errors));
    return { ...data.catalog.rows, calls: extensions.upstreamCalls.length as number };
  };

  await page({ filter: { fields: [{ name: 'Total', eq: 0 }] } });
  const rows = [];
  for (const field of ['Total', 'Due', 'Vendor']) {
    for (const direction of ['ASC', 'DESC']) {
      const orderBy = [{ field, direction }];
      const first = await page({ orderBy });
      const pages = [await page({ orderBy })];
      while (pages.length <= LATER_PAGES) pages.push(await page({ orderBy, after: pages.at(-1).pageInfo.endCursor }));
      const skipped = await page({ orderBy, offset: 300 });
      assert.deepEqual([pages[0].nodes, skipped.nodes], [first.nodes, pages[6].nodes]);
      rows.push({
        Documents: entries,
        Values: distribution,
        By: field,
        Way: direction,
        'First page': first.calls,
        Again: pages[0].calls,
        'Later, mean': Number((sum(pages.slice(1).map(({ calls }) => calls)) / LATER_PAGES).toFixed(1)),
        'offset: 300': skipped.calls,
      });
    }
  }
  const counted = await page({ filter: { createdAt: { gt: '2025-09-10T12:34:56.789Z' } }, counts: true });
  assert.ok(counted.totalCount > 0);
  const calls = sum(rows.map((row) => row['First page'] + row.Again + row['Later, mean'] * LATER_PAGES));
  const memory = gateway.child.usage.peakBytes();
  await stopAll();
  return { rows, calls, memory, startMs, countCalls: counted.calls };
}

/** Resolves to the configuration that it prints. */
async function startSandbox(entries: number, distribution: string) {
  const flags = ['--port', String(await freePort()), '--entries', String(entries), '--distribution', distribution];
  const child = new Child([MAIN, 'sandbox', ...flags]);
  while (!child.log().includes('catalogs:')) {
    assert.equal(child.process.exitCode, null, child.log());
    await sleep(20);
  }
  return parse(child.log());
}
