import { spawnSync } from 'node:child_process';
import { afterAll, beforeAll } from 'vitest';
import type { Sandbox } from '../../src/index.js';
import { signal } from '../clock.js';
import { startRedis } from '../redis-server.js';

export const UPDATE = 'mutation ($id: ID!, $input: UpdateEntryInput!) { updateEntry(id: $id, input: $input) { id } }';
export const UPLOAD = `mutation ($id: ID!, $input: UpdateDocumentInput!) {
  updateDocument(id: $id, input: $input) { id }
}`;
export const BATCH = `mutation ($items: [EntryUpdate!]!) {
  results: updateEntries(items: $items) { id code message entry { name field(name: "Amount") { value } } }
}`;

// CI has to have it: a skip there would hide a missing install.
export const hasRedis = spawnSync('redis-server', ['--version']).status === 0 || Boolean(process.env.CI);

export const fieldsOf = (values: Record<string, unknown>) =>
  Object.entries(values).map(([name, value]) => ({ name, values: [value].flat() }));

export const setting = (id: string, values: Record<string, unknown>, more = {}) => ({
  id,
  input: { fields: fieldsOf(values), ...more },
});

let invoices = 0;

export function addInvoice({ laserfiche: { store } }: Sandbox, more = {}) {
  const fields = { Vendor: 'Acme', Net: 100, Tax: 20, Amount: 120 };
  const file = { name: 'a.pdf', content: 'old' };
  const stored = store.addDocument({ name: `Bill ${++invoices}`, template: 'Invoice', fields, file, ...more });
  return { stored, id: `archive:${stored.id}` };
}

/** Lets the server do the first such call's work at once, and keeps its reply back until `release`. */
export function holdReply(server: Sandbox['laserfiche' | 'jamio'], route: RegExp) {
  const [arrived, released] = [signal(), signal()];
  const stop = server.intercept(async ({ call, handle }) => {
    if (!route.test(`${call.method} ${call.path}`)) return;
    stop();
    const reply = await handle();
    arrived.give();
    await released.given;
    return reply;
  });
  return { arrived: arrived.given, release: released.give };
}

/** One Redis for the tests of a file or a `describe`. */
export function sharedRedis() {
  const redis = { url: '', stop() {} };
  beforeAll(async () => void (hasRedis && Object.assign(redis, await startRedis())));
  afterAll(() => redis.stop());
  return redis;
}
