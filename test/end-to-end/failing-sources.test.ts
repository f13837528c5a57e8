import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { never, signal, skippableClock } from '../clock.js';
import { smallWorld, startWorld } from '../harness.js';
import { generatedIds, range, record } from './samples.js';

const LISTS = {
  laserfiche: '{ search(sources: ["archive"], filter: { tag: "Confidential" }) { totalCount } }',
  jamio: '{ search(sources: ["works"], filter: { name: { eq: "FT-0001" } }) { totalCount } }',
};
const LARGE_SEARCH = '{ search(sources: ["archive"]) { totalCount } }';
const CHILDREN = '{ entry(id: "archive:2") { ... on Folder { children(first: 500) { nodes { id } } } } }';
const FIELDS = '{ entry(id: "archive:20") { fields { name } } }';
const DEADLINE_MS = 30_000;
/** More than one simple search returns. */
const MANY = { entries: 300 };

/** A world whose sign-ins are done, so that a fault hits the call that a test means. */
async function signedIn(configure?: (config: any) => void, sandbox = {}) {
  const world = await smallWorld({ configure, sandbox });
  for (const query of Object.values(LISTS)) await world.data(query);
  return world;
}

/** Another origin, which notes what it is sent. */
async function elsewhere(body = '') {
  const seen: IncomingHttpHeaders[] = [];
  const server = createServer((request, response) => (seen.push(request.headers), response.end(body)));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen };
}

describe.each(['laserfiche', 'jamio'] as const)('a read of %s', (server) => {
  const query = LISTS[server];
  // A failed simple search may have met its time limit, and is then run another way.
  const plainRead = server === 'jamio' ? query : '{ entry(id: "archive:20") { id } }';

  it.each([[429], [502], [503], [504], ['drop']])('is repeated after %s', async (fault) => {
    const world = await signedIn();
    let faults = 2;
    world.sandbox[server].intercept(({ drop }) =>
      faults-- <= 0 ? undefined : fault === 'drop' ? drop() : { status: fault as number },
    );
    expect(Object.values(await world.data(plainRead))).toEqual([
      server === 'jamio' ? { totalCount: 1 } : { id: 'archive:20' },
    ]);
    expect(faults).toBe(-1);
  });

  it.each([
    [{ status: 500 }, 'SOURCE_ERROR', 1],
    [{ status: 503 }, 'SOURCE_UNAVAILABLE', 4],
    [{ status: 429, headers: { 'retry-after': '120' } }, 'RATE_LIMITED', 1],
  ])('that always gets %j is %s after %i calls', async (reply, code, count) => {
    const world = await signedIn();
    world.sandbox[server].intercept(() => reply);
    const { archive, works } = await world.callsDuring(async () => {
      expect(await world.error(plainRead)).toMatchObject({ code, upstream: { status: reply.status } });
    });
    expect([...archive, ...works]).toHaveLength(count);
  });

  it.each([
    ['a web page', { body: '<html>Sign in</html>', headers: { 'content-type': 'text/html' } }],
    ['nothing', { body: '' }],
    ['cut-off JSON', { body: '{"value":[],"ItemList":[' }],
    ['null', { json: null }],
    ['another shape', { json: { value: {}, ItemList: {} } }],
    ['rows of another shape', { json: { value: [{ id: 'x' }], ItemList: [{}], TotalCount: 1 } }],
  ])('that gets %s with status 200 is SOURCE_ERROR', async (_, reply) => {
    const world = await signedIn();
    world.sandbox[server].intercept(() => ({ status: 200, ...reply }));
    expect(await world.error(query)).toMatchObject({ code: 'SOURCE_ERROR' });
  });

  it('that gets an endless body is SOURCE_ERROR', async () => {
    const world = await signedIn((config) => (config.limits.maxReplyBytes = 1_000_000));
    world.sandbox[server].intercept(async ({ response }) => {
      response.writeHead(200);
      for (let sent = 0; sent < 2000 && !response.destroyed; sent++)
        await new Promise((resolve) => response.write(' '.repeat(65_536), resolve));
    });
    expect(await world.error(query)).toMatchObject({
      code: 'SOURCE_ERROR',
      message: expect.stringContaining('maxReplyBytes'),
    });
  });

  it('takes properties that it does not know', async () => {
    const world = await signedIn();
    world.sandbox[server].intercept(async ({ handle }) => {
      const reply = await handle();
      return { ...reply, json: { ...(reply.json as object), Novel: [1] } };
    });
    expect((await world.data(query)).search.totalCount).toBe(1);
  });

  it('that is never answered ends at its deadline, and holds up no other source', async () => {
    const world = await signedIn(
      ({ sources }) => (sources[server === 'jamio' ? 'works' : 'archive'].timeoutSeconds = 100),
    );
    const [clock, arrival] = [skippableClock(), signal()];
    world.sandbox[server].intercept(() => (arrival.give(), never()));
    const hanging = world.error(query);
    await arrival.given;
    clock.skip(DEADLINE_MS);
    const other = world.data(LISTS[server === 'jamio' ? 'laserfiche' : 'jamio']);
    expect(await Promise.race([hanging, other])).toHaveProperty('search');
    clock.skip(100_000 - DEADLINE_MS);
    expect(await hanging).toMatchObject({ code: 'SOURCE_UNAVAILABLE' });
  });

  it('is cancelled when its caller leaves', async () => {
    const world = await signedIn();
    const arrival = signal();
    let wasCancelled = false;
    world.sandbox[server].intercept(({ response }) => {
      response.once('close', () => (wasCancelled = true));
      arrival.give();
      return never();
    });
    const leave = world.sendAndLeave(query);
    await arrival.given;
    expect(await leave()).toBe('left');
    await expect.poll(() => wasCancelled).toBe(true);
  });
});

describe('a source that is down', () => {
  it('is SOURCE_UNAVAILABLE, for a write too, as nothing was sent', async () => {
    const world = await smallWorld();
    await world.sandbox.close();
    const headers = { 'x-auth-archive': 'Bearer any' };
    for (const query of [LISTS.laserfiche, 'mutation { createFolder(parent: "archive:1", name: "x") { id } }']) {
      expect(await world.error(query, {}, headers)).toMatchObject({
        code: 'SOURCE_UNAVAILABLE',
        message: expect.stringContaining('ECONNREFUSED'),
      });
    }
  });

  it('fails all the calls that wait on an unproven Jamio password together', async () => {
    const world = await smallWorld();
    const clock = skippableClock();
    let calls = 0;
    world.sandbox.jamio.intercept(() => (calls++, clock.skip(DEADLINE_MS), never()));
    const { errors } = await world.run('query ($ids: [ID!]!) { entries(ids: $ids) { id } }', {
      ids: range(4, 1).map(record),
    });
    expect([errors.map(({ extensions }: any) => extensions.code), calls]).toEqual([
      Array(4).fill('SOURCE_UNAVAILABLE'),
      1,
    ]);
  });

  it('is tried by one cheap call at a time, until it is back', async () => {
    const world = await signedIn();
    const clock = skippableClock();
    const readAll = () => range(4, 1).map((number) => world.run(`{ entry(id: "${record(number)}") { id } }`));
    let calls = 0;
    const restore = world.sandbox.jamio.intercept(() => (calls++, never()));
    const unanswered = readAll();
    await expect.poll(() => calls).toBe(4);
    clock.skip(DEADLINE_MS);
    await Promise.all(unanswered);

    const whileDown = readAll();
    await expect.poll(() => calls).toBe(5);
    clock.skip(1000);
    expect((await Promise.all(whileDown)).map(({ errors }) => errors[0].extensions.code)).toEqual(
      Array(4).fill('SOURCE_UNAVAILABLE'),
    );
    const trials = world.sandbox.jamio.calls.slice(4 - calls);
    expect(new Set(trials.map(({ path, headers }) => `${path} ${headers.password}`))).toEqual(
      new Set(['/api undefined']),
    );
    restore();
    expect((await Promise.all(readAll())).map(({ errors }) => errors)).toEqual(Array(4).fill(undefined));
  });
});

describe('links that a source gives', () => {
  it.each([CHILDREN, FIELDS])('may not loop: %s', async (query) => {
    const world = await signedIn();
    world.sandbox.laserfiche.intercept(({ call }) => {
      if (!/Children|Fields/.test(call.path)) return;
      const value = [{ id: 20, name: 'x', entryType: 'Document', fieldType: 'String' }];
      return { status: 200, json: { value, '@odata.nextLink': new URL(call.path, world.sandbox.laserfiche.url).href } };
    });
    expect(await world.error(query)).toMatchObject({ code: 'SOURCE_ERROR' });
  });

  it.each([
    (url: string) => ({ status: 200, json: { value: [], '@odata.nextLink': url } }),
    (url: string) => ({ status: 302, headers: { location: url } }),
  ])('are not followed to another origin', async (reply) => {
    const [world, other] = [await signedIn(), await elsewhere()];
    world.sandbox.laserfiche.intercept(({ call }) => (call.path.endsWith('/Fields') ? reply(other.url) : undefined));
    expect(await world.error(FIELDS)).toMatchObject({ code: 'SOURCE_ERROR' });
    expect(other.seen).toEqual([]);
  });

  it('are followed for a download, with no credential', async () => {
    const [world, other] = [await signedIn(), await elsewhere('The file.')];
    const { entry } = await world.data(`{ entry(id: "${record(1)}") { ... on Document { files { url } } } }`);
    world.sandbox.jamio.intercept(() => ({ status: 302, headers: { location: other.url } }));
    expect(await (await fetch(entry.files[0].url)).text()).toBe('The file.');
    expect(other.seen.map(Object.keys)).toEqual([['host', 'connection']]);
  });
});

describe('searches', () => {
  it('wait for a slot, and are all closed', async () => {
    const world = await signedIn(undefined, { ...MANY, laserfiche: { taskMs: 30 } });
    const results = await Promise.all(
      range(12).map((first) =>
        world.data(`{ search(sources: ["archive"], first: ${first}, filter: { kinds: [DOCUMENT] }) { totalCount } }`),
      ),
    );
    expect(new Set(results.map(({ search }) => search.totalCount))).toEqual(new Set([315]));
    expect([world.sandbox.laserfiche.rateLimited(), world.sandbox.laserfiche.openSearches()]).toEqual([0, 0]);
  });

  it('for ids give way to single reads when the server has no slot', async () => {
    const world = await signedIn(undefined, MANY);
    world.sandbox.laserfiche.intercept(({ call }) =>
      call.path.includes('SimpleSearches') ? { status: 429, headers: { 'retry-after': '60' } } : undefined,
    );
    const { entries } = await world.data('query ($ids: [ID!]!) { entries(ids: $ids) { id } }', {
      ids: generatedIds(3),
    });
    expect(entries.map(({ id }: any) => id)).toEqual(generatedIds(3));
  });

  it.each([/Results/, /Tasks\?/])('are closed when GET %s fails', async (route) => {
    const world = await signedIn(undefined, MANY);
    world.sandbox.laserfiche.intercept(({ call }) =>
      call.method === 'GET' && route.test(call.path) ? { status: 500 } : undefined,
    );
    expect(await world.error(LARGE_SEARCH)).toMatchObject({ code: 'SOURCE_ERROR' });
    expect(world.sandbox.laserfiche.openSearches()).toBe(0);
  });

  it.each([{ status: 500 }, { status: 200, body: '<html>' }])(
    'are closed when the answer that held their id is lost, and closing first gets %j',
    async (reply) => {
      const world = await signedIn(undefined, MANY);
      const faults = new Set(['POST Searches/SearchAsync', 'GET Tasks', 'DELETE Tasks?']);
      world.sandbox.laserfiche.intercept(async ({ call, handle, drop }) => {
        if (!faults.delete(`${call.method} ${/Archive\/([\w/]+\??)/.exec(call.path)?.[1]}`)) return;
        if (call.method !== 'POST') return reply;
        await handle();
        drop();
      });
      expect((await world.data(LARGE_SEARCH)).search.totalCount).toBeGreaterThan(100);
      await expect.poll(world.sandbox.laserfiche.openSearches).toBe(0);
      expect(faults.size).toBe(0);
    },
  );

  it('are closed when their caller leaves', async () => {
    const world = await signedIn(undefined, { ...MANY, laserfiche: { taskMs: 20_000 } });
    const leave = world.sendAndLeave(LARGE_SEARCH);
    await expect.poll(world.sandbox.laserfiche.openSearches).toBe(1);
    const answer = leave();
    await expect.poll(world.sandbox.laserfiche.openSearches).toBe(0);
    expect(await answer).toBe('left');
  });
});

describe("Cloud's limits", () => {
  const onCloud = (laserfiche = {}) =>
    startWorld({
      sandbox: { laserfiche: { hosting: 'cloud', ...laserfiche }, faults: { cloudLimits: true } },
      configure(config, { users }) {
        config.sources.archive.serviceAccount = users.servicePrincipal;
        config.clients = { app: { key: 'app-key', sources: ['archive'] } };
      },
    });
  const headers = { authorization: 'Bearer app-key' };

  it('are kept by default: what is past them is RATE_LIMITED, with when to try again', async () => {
    const world = await onCloud();
    const results = await Promise.all(
      generatedIds(130).map((id) => world.run(`query ($id: ID!) { entry(id: $id) { id } }`, { id }, headers)),
    );
    const refusals = results.flatMap(({ errors }) => errors?.[0].extensions ?? []);
    // Of the hundred, the sign-in took one, and ten are kept for other callers.
    expect(refusals).toEqual(
      Array(41).fill({
        code: 'RATE_LIMITED',
        source: 'archive',
        retryAfterSeconds: expect.toSatisfy((seconds) => seconds > 30 && seconds <= 61),
      }),
    );
    expect(world.sandbox.laserfiche.rateLimited()).toBe(0);
  });

  it('make long tasks take turns', async () => {
    const world = await onCloud({ taskMs: 100 });
    const results = await Promise.all(
      generatedIds(4).map((id) =>
        world.data('mutation ($id: ID!) { deleteEntry(id: $id) { status } }', { id }, headers),
      ),
    );
    expect([results, world.sandbox.laserfiche.rateLimited()]).toEqual([
      Array(4).fill({ deleteEntry: { status: 'COMPLETED' } }),
      0,
    ]);
  });
});
