import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ownId, randomFile, record } from '../end-to-end/samples.js';
import { sharedWorld, signedInAs, smallWorld, type World } from '../harness.js';
import { startRedis } from '../redis-server.js';
import { addInvoice, fieldsOf, hasRedis, holdReply, setting, sharedRedis, UPDATE, UPLOAD } from './scene.js';

const OTHER = signedInAs('svc-gateway', 'svc-secret');
/** Long enough for a write that does not wait its turn to get past the one that is held. */
const HEAD_START_MS = 150;

/** Holds `first` at its reply to `route`, and starts `second` meanwhile. */
async function overlap(server: any, route: RegExp, first: () => Promise<unknown>, second: () => Promise<unknown>) {
  const held = holdReply(server, route);
  const started = first();
  await held.arrived;
  const overtaking = second();
  await Promise.race([overtaking, sleep(HEAD_START_MS)]);
  held.release();
  await Promise.all([started, overtaking]);
}

function intercept({ sandbox }: World, route: RegExp, reply: object) {
  onTestFinished(
    sandbox.laserfiche.intercept(({ call }) =>
      route.test(`${call.method} ${call.path}`) ? (reply as any) : undefined,
    ),
  );
}

const writeLog = ({ logs }: World) => logs.map((line) => JSON.parse(line)).filter(({ msg }) => msg === 'write');

describe('on a server that can patch a document', () => {
  const world = sharedWorld({
    sandbox: { entries: 0, laserfiche: { minChunkBytes: 1 } },
    configure: (config) => (config.sources.archive.maxImportBytes = 1000),
  });

  it.each([
    ['archive:6', { Notes: 'theirs' }, { Barcode: 7 }, { Notes: ['theirs'], Barcode: ['7'] }],
    ['archive:20', { Net: 5000 }, { Tax: 1 }, { Amount: ['5001'] }],
  ])('a write to %s does not build on a read that was in flight', async (id, theirs, ours, expected) => {
    const { laserfiche } = world.sandbox;
    const held = holdReply(laserfiche, /GET .*Entries\/\d+\/Fields/);
    const read = world.data(`{ entry(id: "${id}") { fields { name } } }`);
    await held.arrived;
    await world.data(UPDATE, setting(id, theirs), OTHER);
    const write = world.data(UPDATE, setting(id, ours));
    // Only a write that has joined the read is still waiting by then.
    await Promise.race([write, sleep(5000, undefined, { ref: false })]);
    held.release();
    await Promise.all([read, write]);
    expect(laserfiche.store.entry(Number(ownId(id))).fields).toMatchObject(expected);
  });

  it('links that meet at one entry are both kept', async () => {
    const { laserfiche } = world.sandbox;
    const [a, b, c] = ['a', 'b', 'c'].map((name) => laserfiche.store.addFolder({ name }).id);
    const link = (from?: number, to?: number) => () =>
      world.data(UPDATE, {
        id: `archive:${from}`,
        input: { addLinks: [{ label: 'Supersedes', entry: `archive:${to}` }] },
      });
    await overlap(laserfiche, /GET .*\/Links/, link(b, c), link(a, b));
    expect(laserfiche.store.linksOf(b!)).toHaveLength(2);
  });

  it('of two people who append a row to what they read, the second gets CONFLICT', async () => {
    const lines = { Item: ['Paper'], Quantity: [40] };
    const { id, stored } = addInvoice(world.sandbox, { fields: lines });
    const append = (item: string) =>
      world.run(UPDATE, setting(id, { Item: ['Paper', item], Quantity: [40, 1] }, { expect: fieldsOf(lines) }));
    const results = await Promise.all([append('Ink'), append('Glue')]);
    const errors = results.flatMap(({ errors = [] }) => errors);
    expect(errors.map(({ extensions }) => extensions)).toMatchObject([
      { code: 'CONFLICT', entryId: id, current: fieldsOf({ Item: stored.fields.Item, Quantity: [40, 1] }) },
    ]);
  });

  it.each([
    [{ Net: '100.00', Amount: 120, Notes: [], Status: [] }, undefined],
    [{ Item: ['a', '', 'b'] }, undefined],
    [{ Item: ['a', 'b'] }, undefined],
    [{ Item: ['', 'a', 'b'] }, 'CONFLICT'],
    [{ Vendor: 'acme' }, 'CONFLICT'],
    [{ Vendor: [] }, 'CONFLICT'],
    [{ Notes: 'x' }, 'CONFLICT'],
    [{ Vendr: [] }, 'BAD_USER_INPUT'],
    [{ Net: 'x' }, 'BAD_USER_INPUT'],
  ])('expect %j gives %s', async (seen, code) => {
    const fields = { Vendor: 'Acme', Net: 100, Tax: 20, Amount: 120, Item: ['a', '', 'b'] };
    const { id, stored } = addInvoice(world.sandbox, { fields });
    const { errors } = await world.run(
      'mutation ($id: ID!, $expect: [FieldInput!]) { setTemplate(id: $id, template: "Letter", expect: $expect) { id } }',
      { id, expect: fieldsOf(seen) },
    );
    expect([errors?.[0].extensions.code, stored.template]).toEqual([code, code ? 'Invoice' : 'Letter']);
  });

  it('expect guards a Jamio record too', async () => {
    const change = (seen: string) =>
      setting(record(1), { Fornitore: 'New' }, { expect: fieldsOf({ Fornitore: seen }) });
    const { current } = await world.error(UPDATE, change('Nobody'));
    await world.data(UPDATE, change(current[0].values[0]));
  });

  it.each([
    ['replaces the file and clears a field', 10, { fields: fieldsOf({ Vendor: [] }) }],
    ['replaces the file in parts and clears a field', 2000, { fields: fieldsOf({ Vendor: [] }), addTags: ['Urgent'] }],
    ['replaces the file and adds a link', 10, { addLinks: [{ label: 'Supersedes', entry: 'archive:20' }] }],
    ['changes the template and clears a field', 10, { template: 'Letter', fields: fieldsOf({ Vendor: [] }) }],
  ])('an update that %s makes one version', async (_, bytes, input) => {
    const { id, stored } = addInvoice(world.sandbox, { versioned: true });
    const { errors } = await world.upload(UPLOAD, { id, input }, { 'input.file': randomFile('a.pdf', bytes) });
    expect(errors).toBeUndefined();
    expect([stored.versions.length, stored.checkedOutBy, stored.lockedBy]).toEqual([2, undefined, undefined]);
    expect(world.sandbox.laserfiche.store.linksOf(stored.id)).toHaveLength('addLinks' in input ? 1 : 0);
    expect(stored.fields.Vendor ?? []).toEqual('fields' in input ? [] : ['Acme']);
  });

  it.each(['succeeds', 'fails'])("the caller's lock stays when an update in parts %s", async (how) => {
    const { id, stored } = addInvoice(world.sandbox, { versioned: true, lockedBy: 'demo' });
    if (how === 'fails') intercept(world, /UpdateUploadedParts/, { status: 400 });
    const { errors } = await world.upload(UPLOAD, { id, input: {} }, { 'input.file': randomFile('a.pdf', 2000) });
    expect(errors?.[0].extensions.code).toBe(how === 'fails' ? 'BAD_USER_INPUT' : undefined);
    expect([stored.lockedBy, stored.checkedOutBy]).toEqual(['demo', undefined]);
  });

  it('a failure inside our own check-out leaves the document as it was', async () => {
    const { id, stored } = addInvoice(world.sandbox, { versioned: true });
    intercept(world, /PUT .*\/Fields/, { status: 400 });
    const input = { fields: fieldsOf({ Vendor: [] }) };
    const { errors } = await world.upload(UPLOAD, { id, input }, { 'input.file': randomFile('a.pdf', 10) });
    expect(errors[0].extensions.code).toBe('BAD_USER_INPUT');
    expect([stored.versions.length, String(world.sandbox.laserfiche.store.fileBytes(stored.id))]).toEqual([1, 'old']);
  });

  const NOTHING = { status: 200, json: { value: [] } };
  it.each([
    ['PUT .*/Tags', { addTags: ['Urgent'] }, 'tags did not change: "Urgent"'],
    ['PUT .*/Fields', { fields: fieldsOf({ Notes: 'x' }) }, 'do not hold what was written: "Notes"'],
    ['PUT .*/Links', { addLinks: [{ label: 'Supersedes', entry: 'archive:20' }] }, 'links did not change'],
  ])('%s that answers 200 without the change is PARTIAL_WRITE', async (route, input, problem) => {
    const id = `archive:${world.sandbox.laserfiche.store.addFolder({ name: route }).id}`;
    intercept(world, new RegExp(route), NOTHING);
    const error = await world.error(UPDATE, { id, input });
    expect(error).toMatchObject({ code: 'PARTIAL_WRITE', entryId: id, message: expect.stringContaining(problem) });
    expect(writeLog(world).at(-1)).toMatchObject({ entryId: id, outcome: 'PARTIAL_WRITE', done: error.done });
  });

  it('so is a PATCH that drops a tag', async () => {
    const { id, stored } = addInvoice(world.sandbox);
    intercept(world, /PATCH .*\/Document/, { status: 200, json: { id: stored.id, name: 'x', entryType: 'Document' } });
    expect((await world.error(UPDATE, { id, input: { addTags: ['Urgent'] } })).code).toBe('PARTIAL_WRITE');
  });

  it('the log has the outcome of a write whose caller has left, and no value', async () => {
    const { id } = addInvoice(world.sandbox);
    const held = holdReply(world.sandbox.laserfiche, /PATCH/);
    const leaving = new AbortController();
    const answer = fetch(`${world.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...OTHER },
      body: JSON.stringify({ query: UPDATE, variables: setting(id, { Vendor: 'Hush Ltd' }, { name: 'Hush' }) }),
      signal: leaving.signal,
    });
    await held.arrived;
    leaving.abort();
    await expect(answer).rejects.toThrow();
    held.release();
    const done = ['renamed the entry', 'updated the document'];
    await expect
      .poll(() => writeLog(world).at(-1))
      .toMatchObject({ mutation: 'updateEntry', entryId: id, outcome: 'OK', done });
    expect(world.logs.join()).not.toContain('Hush');
  });
});

describe('on a server that cannot', () => {
  const world = sharedWorld({
    sandbox: { entries: 0, laserfiche: { hosting: 'self-hosted' } },
    configure: (config) => (config.sources.archive.formulas.Invoice.Amount = '=SUM(FIELD("Net", "Barcode"))'),
  });

  it('an update beside removeTemplate does not bring the removed values back', async () => {
    const { id, stored } = addInvoice(world.sandbox, { template: 'Letter', fields: { Sender: 'Ann' } });
    await overlap(
      world.sandbox.laserfiche,
      /GET .*Entries\/\d+\/Fields/,
      () => world.data(UPDATE, setting(id, { Notes: 'kept' })),
      () => world.data(`mutation { removeTemplate(id: "${id}") { id } }`),
    );
    expect(stored.fields).toEqual({ Notes: ['kept'] });
  });

  it("setTemplate beside an update of a formula's input computes from the new input", async () => {
    const { id, stored } = addInvoice(world.sandbox, { fields: { Barcode: 1 } });
    await overlap(
      world.sandbox.laserfiche,
      /GET .*Entries\/\d+\/Fields/,
      () =>
        world.data(
          `mutation { setTemplate(id: "${id}", template: "Invoice", fields: [{ name: "Net", value: 7 }]) { id } }`,
        ),
      () => world.data(UPDATE, setting(id, { Barcode: 1000 }), OTHER),
    );
    expect(stored.fields.Amount).toEqual(['1007']);
  });
});

describe.runIf(hasRedis)('two replicas', () => {
  const redis = sharedRedis();
  const world = sharedWorld({ sandbox: { entries: 0 }, configure: (config) => (config.redis = redis.url) });

  it('keep both changes to a folder', async () => {
    const [replica, { laserfiche }] = [await world.replica(), world.sandbox];
    // Signing in and reading the definitions would use up the head start.
    await replica.data(UPDATE, setting('archive:6', { Barcode: 1 }));
    await overlap(
      laserfiche,
      /GET .*Entries\/\d+\/Fields/,
      () => world.data(UPDATE, setting('archive:6', { Notes: 'one' })),
      () => replica.data(UPDATE, setting('archive:6', { Barcode: 2 })),
    );
    expect(laserfiche.store.entry(6).fields).toMatchObject({ Notes: ['one'], Barcode: ['2'] });
  });

  it('keep both changes to a Jamio record', async () => {
    const [replica, { jamio }] = [await world.replica(), world.sandbox];
    const stop = jamio.intercept(async ({ call }) => void (call.method === 'PUT' && (await sleep(HEAD_START_MS))));
    await Promise.all([
      world.data(UPDATE, setting(record(1), { Fornitore: 'one' })),
      replica.data(UPDATE, setting(record(1), { Note: ['two'] })),
    ]).finally(stop);
    expect(jamio.store.record(ownId(record(1))).fields).toMatchObject({ Fornitore: 'one', Note: ['two'] });
  });

  it('go on under their own locks, with a warning, when Redis goes away', async () => {
    const own = await startRedis();
    const alone = await smallWorld({ configure: (config) => (config.redis = own.url) }).finally(own.stop);
    await Promise.all(
      [{ Notes: 'one' }, { Barcode: 2 }].map((values) => alone.data(UPDATE, setting('archive:6', values))),
    );
    expect(alone.sandbox.laserfiche.store.entry(6).fields).toMatchObject({ Notes: ['one'], Barcode: ['2'] });
    expect(alone.logs.join()).toContain('Redis is out of reach');
  });
});

it.each([
  ['limits.maxUpstreamCalls', 'TOO_LARGE', (config: any) => (config.limits.maxUpstreamCalls = 12)],
  ['callsPerMinute', 'RATE_LIMITED', (config: any) => (config.sources.archive.callsPerMinute = 12)],
])('%s refuses a whole write or none of it', async (_, code, configure) => {
  const world = await smallWorld({ configure });
  const invoices = [1, 2, 3, 4].map(() => addInvoice(world.sandbox));
  const input = (id: string) => `{ name: "Paid ${id}", fields: [{ name: "Tax", value: 1 }], addTags: ["Urgent"] }`;
  const updates = invoices.map(({ id }, index) => `u${index}: updateEntry(id: "${id}", input: ${input(id)}) { id }`);
  const { data, errors } = await world.run(`mutation { ${updates.join(' ')} }`);
  expect(new Set(errors.map(({ extensions }: any) => extensions.code))).toEqual(new Set([code]));
  expect(data.u0).not.toBeNull();
  for (const [index, { stored }] of invoices.entries()) {
    const changes = [stored.name.startsWith('Paid'), stored.fields.Tax![0] === '1', stored.tags.length > 0];
    expect(changes).toEqual(Array(3).fill(data[`u${index}`] !== null));
  }
});
