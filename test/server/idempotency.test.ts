import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { signal } from '../clock.js';
import { randomFile } from '../end-to-end/samples.js';
import { DEMO, GUEST, sharedWorld, smallWorld, World, type Client } from '../harness.js';
import { freePort } from '../processes.js';
import { beginUpload, codeOf, CREATE, post } from './http.js';

const FOLDER =
  'mutation ($name: String!) { createFolder(parent: "archive:6", name: $name, autoRename: true) { id name } }';
const INBOX = { parent: 'archive:6', autoRename: true };

const keyed = (headers = DEMO) => ({ ...headers, 'idempotency-key': randomUUID() });
const countNamed = ({ sandbox }: World, name: string) =>
  sandbox.laserfiche.store.entries().filter((entry) => entry.name.startsWith(name)).length;

/** Holds each new folder's answer back, after it is stored. */
function holdWrites({ sandbox }: World) {
  const [stored, released] = [signal(), signal()];
  const stop = sandbox.laserfiche.intercept(async ({ call, handle }) => {
    if (call.method !== 'POST' || !call.path.endsWith('/Children')) return;
    const reply = await handle();
    stored.give();
    await released.given;
    return reply;
  });
  onTestFinished(() => (released.give(), stop()));
  return { stored: stored.given, release: released.give };
}

/** `other` is the gateway that the repeat reaches. */
function holdsForRepeats(world: World, other: () => Client) {
  it('gives the first answer again, whatever the order of the variables', async () => {
    const headers = keyed();
    const send = (client: Client, input: object) =>
      post(client, JSON.stringify({ query: CREATE, variables: { input } }), headers);
    const first = await send(world, { ...INBOX, name: 'Once' });
    const again = await send(other(), { name: 'Once', ...INBOX });
    expect([again.data, countNamed(world, 'Once')]).toEqual([first.data, 1]);
    expect([first, again].map(({ headers }) => headers.get('idempotent-replayed'))).toEqual([null, 'true']);
    expect(await send(other(), { ...INBOX, name: 'Other' })).toMatchObject({
      status: 409,
      errors: [{ extensions: { code: 'CONFLICT' } }],
    });
  });

  it('waits for a first request whose caller has left', async () => {
    const [headers, held, leave] = [keyed(), holdWrites(world), new AbortController()];
    const body = JSON.stringify({ query: FOLDER, variables: { name: 'Slow' } });
    const init = {
      method: 'POST',
      headers: { ...headers, 'content-type': 'application/json' },
      body,
      signal: leave.signal,
    };
    const left = fetch(`${world.url}/graphql`, init).catch(() => 'left');
    await held.stored;
    leave.abort();
    const repeats = [1, 2].map(() => other().data(FOLDER, { name: 'Slow' }, headers));
    expect([await left, codeOf(await world.run(FOLDER, { name: 'Else' }, headers))]).toEqual(['left', 'CONFLICT']);
    held.release();
    expect(await Promise.all(repeats)).toMatchObject(Array(2).fill({ createFolder: { name: 'Slow' } }));
    expect(countNamed(world, 'Slow')).toBe(1);
  });

  it('runs one of many that come at once', async () => {
    const headers = keyed();
    const answers = await Promise.all(
      [world, other(), world, other()].map((client) => client.data(FOLDER, { name: 'Race' }, headers)),
    );
    expect([new Set(answers.map(({ createFolder }) => createFolder.id)).size, countNamed(world, 'Race')]).toEqual([
      1, 1,
    ]);
  });

  it("tells an upload from another by its files' bytes and names", async () => {
    const [headers, file] = [keyed(), randomFile('same.pdf', 200_000)];
    const send = (client: Client, sent: File) =>
      client.upload(CREATE, { input: INBOX }, { 'input.file': sent }, headers);
    const first = await send(world, file);
    expect(await send(other(), file)).toEqual(first);
    for (const changed of [new File([file, 'x'], file.name), new File([file], 'same2.pdf')]) {
      expect(codeOf(await send(other(), changed))).toBe('CONFLICT');
    }
    expect(countNamed(world, 'same')).toBe(1);
  });

  it('runs an upload whose first try was broken off', async () => {
    const [headers, file] = [keyed(), randomFile('broken.pdf', 5000)];
    const { upload } = await beginUpload(world, INBOX, file, headers);
    await world.data('{ entry(id: "archive:6") { id } }');
    upload.destroy();
    expect(await other().upload(CREATE, { input: INBOX }, { 'input.file': file }, headers)).toMatchObject({
      data: { createDocument: { name: 'broken.pdf' } },
    });
  });

  it('frees the key after a passing refusal, but not after a write whose answer was lost', async () => {
    const headers = keyed();
    const update = 'mutation { updateEntry(id: "archive:21", input: { name: "Renamed" }) { name } }';
    const mend = world.sandbox.laserfiche.intercept(() => ({ status: 500 }));
    expect(codeOf(await world.run(update, {}, headers))).toBe('SOURCE_ERROR');
    mend();
    expect(await other().data(update, {}, headers)).toEqual({ updateEntry: { name: 'Renamed' } });

    const lost = keyed();
    const stop = world.sandbox.laserfiche.intercept(async ({ handle, drop }) => void (await handle(), drop()));
    const first = await world.run(FOLDER, { name: 'Lost' }, lost).finally(stop);
    expect([codeOf(first), await other().run(FOLDER, { name: 'Lost' }, lost)]).toEqual(['OUTCOME_UNKNOWN', first]);
    expect(countNamed(world, 'Lost')).toBe(1);
  });

  it("is another key under another's credential", async () => {
    const headers = keyed();
    const mine = await world.run(FOLDER, { name: 'Mine' }, headers);
    const theirs = await post(other(), JSON.stringify({ query: FOLDER, variables: { name: 'Mine' } }), {
      ...headers,
      ...GUEST,
    });
    expect([theirs.status, theirs.headers.get('idempotent-replayed')]).toEqual([200, null]);
    expect(theirs.data).not.toEqual(mine.data);
  });
}

describe('an Idempotency-Key', () => {
  const world = sharedWorld({ sandbox: { entries: 0 } });
  holdsForRepeats(world, () => world);

  it('keeps no sign-in and no query, however the operation is written', async () => {
    const headers = keyed();
    const SIGN_IN =
      'fragment S on Mutation { a: signIn(source: "archive", username: "demo", password: "demo") { token } }';
    const signIn = () => world.data(`mutation { ... { ...S } } ${SIGN_IN}`, {}, headers);
    expect(await signIn()).not.toEqual(await signIn());
    for (const id of ['archive:1', 'archive:2']) {
      expect(await world.data(`{ entry(id: "${id}") { id } }`, {}, headers)).toEqual({ entry: { id } });
    }
    const mixed = `mutation { ...S checkOut(id: "archive:22") { id } } ${SIGN_IN}`;
    expect(await world.error(mixed, {}, headers)).toMatchObject({ code: 'BAD_USER_INPUT' });
  });

  it.each(['', 'k'.repeat(256)])('of %j is refused', async (key) => {
    expect(await world.error(FOLDER, { name: 'x' }, { ...DEMO, 'idempotency-key': key })).toMatchObject({
      code: 'BAD_USER_INPUT',
    });
  });

  it('is pushed out by newer writes and not by refusals, and expires', async () => {
    const own = await smallWorld({
      configure(config) {
        config.limits.maxIdempotencyKeys = 2;
        config.server.idempotencySeconds = 1000;
      },
    });
    const headers = keyed();
    const countAfterRepeat = async () => (await own.data(FOLDER, { name: 'Old' }, headers), countNamed(own, 'Old'));
    await countAfterRepeat();
    for (let count = 0; count < 3; count++) await own.error(FOLDER, { name: '' }, keyed());
    expect(await countAfterRepeat()).toBe(1);
    for (let count = 0; count < 2; count++) await own.data(FOLDER, { name: 'New' }, keyed());
    expect(await countAfterRepeat()).toBe(2);

    own.config.server.idempotencySeconds = 0.01;
    const brief = await own.replica();
    await expect
      .poll(async () => (await brief.data(FOLDER, { name: 'Brief' }, headers), countNamed(own, 'Brief')))
      .toBe(2);
  });
});

const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

describe.runIf(hasRedis || process.env.CI)('an Idempotency-Key on two replicas with one Redis', () => {
  const world = new World();
  let replica: Client;
  let redis: Redis;
  let server: ReturnType<typeof spawn>;
  beforeAll(async () => {
    const port = await freePort();
    server = spawn('redis-server', ['--port', String(port), '--bind', '127.0.0.1', '--save', '']);
    await new Promise<void>((resolve) =>
      server.stdout!.on('data', (text) => /ready to accept/i.test(text) && resolve()),
    );
    redis = new Redis(port, '127.0.0.1');
    await world.start({
      sandbox: { entries: 0 },
      configure(config) {
        config.redis = `redis://127.0.0.1:${port}`;
        config.server.secret = 'a secret that replicas share';
      },
    });
    replica = await world.replica();
  });
  afterAll(() => world.close().finally(() => server.kill('SIGKILL')));

  holdsForRepeats(world, () => replica);

  it('leaves nothing readable in Redis, and nothing for ever', async () => {
    const headers = keyed();
    await world.data(FOLDER, { name: 'Sealed' }, headers);
    const names = await redis.keys('*idempotency*');
    expect(names.length).toBeGreaterThan(1);
    for (const name of names) {
      expect(name + (await redis.get(name))).not.toMatch(
        new RegExp(`Sealed|archive|fingerprint|${headers['idempotency-key']}`),
      );
      expect(await redis.ttl(name)).toBeGreaterThan(0);
    }
  });

  it('is not run again once the lease of a replica in mid-write has lapsed', async () => {
    const [headers, held] = [keyed(), holdWrites(world)];
    const first = world.run(FOLDER, { name: 'Orphan' }, headers);
    await held.stored;
    const repeat = replica.run(FOLDER, { name: 'Orphan' }, headers);
    await redis.del(await redis.keys('*idempotency*:lease'));
    expect([codeOf(await repeat), countNamed(world, 'Orphan')]).toEqual(['OUTCOME_UNKNOWN', 1]);
    held.release();
    await first;
  });

  it('still holds on one replica while Redis is away', async () => {
    redis.disconnect();
    server.kill('SIGKILL');
    const headers = keyed();
    expect(await world.data(FOLDER, { name: 'Alone' }, headers)).toEqual(
      await world.data(FOLDER, { name: 'Alone' }, headers),
    );
    expect(countNamed(world, 'Alone')).toBe(1);
  });
});
