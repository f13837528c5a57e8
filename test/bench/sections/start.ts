import assert from 'node:assert/strict';
import { Client } from '../client.js';
import { atMost, heading, ms, table } from '../report.js';
import type { Run } from '../run.js';
import { median } from '../statistics.js';

const STARTS = 5;
const FIRST_QUERY = '{ catalog(id: "invoices") { rows(first: 10, orderBy: [{ by: NAME }]) { nodes { values } } } }';

export async function start(run: Run) {
  heading('From starting `serve` over its built-in sandbox to the first answer from both sources');
  const starts = [];
  while (starts.length < run.scaled(STARTS)) starts.push(await startOnce(run));
  table(starts.map(({ listening, answered }) => ({ Listening: ms(listening), Answered: ms(answered) })));
  return [atMost('Start to first answer', median(starts.map(({ answered }) => answered)), 2000, ms)];
}

async function startOnce(run: Run) {
  const began = performance.now();
  const { child, url } = await run.gateway('start');
  const listening = performance.now() - began;
  const { catalog } = await Client.signedIn(url, { username: 'demo', password: 'demo' }).data(FIRST_QUERY);
  const answered = performance.now() - began;
  assert.equal(catalog.rows.nodes.length, 10);
  await child.stop();
  return { listening, answered };
}
