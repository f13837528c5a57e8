import { createServer, request as forward } from 'node:http';
import type { AddressInfo } from 'node:net';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { never, skippableClock } from '../clock.js';
import { GUEST, smallWorld, type World } from '../harness.js';
import { range, record } from './samples.js';

const NAME = '{ entry(id: "archive:20") { name } }';
const FILE = 'Call the bank on Monday.\n';

async function notesUrl(world: World): Promise<string> {
  return (await world.data('{ entry(id: "archive:26") { ... on Document { files { url } } } }')).entry.files[0].url;
}

describe('compression', () => {
  const serveFile = (world: World, coding: string, body: Buffer) =>
    world.sandbox.laserfiche.intercept(({ call }) =>
      call.path.startsWith('/storage') ? { status: 200, headers: { 'content-encoding': coding }, body } : undefined,
    );

  it('is asked for and read in JSON, and undone in a download', async () => {
    const world = await smallWorld({
      sandbox: { laserfiche: { deviations: { compresses: true } } },
      skipsContract: true,
    });
    expect(await (await fetch(await notesUrl(world))).text()).toBe(FILE);
    expect(world.sandbox.laserfiche.calls[0]?.headers['accept-encoding']).toContain('gzip');
  });

  it.each([
    ['X-GZIP', gzipSync(FILE)],
    ['deflate', deflateSync(FILE)],
    ['br', brotliCompressSync(FILE)],
    ['deflate, gzip', gzipSync(deflateSync(FILE))],
    ['identity', Buffer.from(FILE)],
  ])('as %s is undone in a download', async (coding, body) => {
    const world = await smallWorld();
    serveFile(world, coding, body);
    expect(await (await fetch(await notesUrl(world))).text()).toBe(FILE);
  });

  it.each([
    ['gzip', gzipSync(FILE).subarray(0, -6)],
    ['gzip', Buffer.from(FILE)],
    ['deflate', deflateRawSync(FILE).subarray(0, -2)],
    ['compress', Buffer.from(FILE)],
  ])('as %s that cannot be undone fails the download (%#)', async (coding, body) => {
    const world = await smallWorld();
    serveFile(world, coding, body);
    const isWhole = await fetch(await notesUrl(world))
      .then(async (response) => (await response.text(), response.ok))
      .catch(() => false);
    expect(isWhole).toBe(false);
  });

  it.each([
    [gzipSync(' '.repeat(5_000_000)), 'maxReplyBytes'],
    [gzipSync('{"Name":"x"}').subarray(0, -6), 'compress'],
  ])('cannot hide the size of a reply, or that it is cut (%#)', async (body, words) => {
    const world = await smallWorld({ configure: ({ limits }) => (limits.maxReplyBytes = 100_000) });
    world.sandbox.jamio.intercept(() => ({ status: 200, headers: { 'content-encoding': 'gzip' }, body }));
    expect(await world.error(`{ entry(id: "${record(1)}") { id } }`)).toMatchObject({
      code: 'SOURCE_ERROR',
      message: expect.stringContaining(words),
    });
  });
});

describe('text', () => {
  it.each(['latin1', 'utf8'] as const)('of a reason phrase in %s is read', async (encoding) => {
    const world = await smallWorld();
    world.sandbox.jamio.intercept(({ request }) => {
      request.socket.end(Buffer.from('HTTP/1.1 400 La città è obbligatoria\r\ncontent-length: 0\r\n\r\n', encoding));
      return never();
    });
    expect((await world.error(`{ entry(id: "${record(1)}") { id } }`)).upstream.details).toBe(
      'La città è obbligatoria',
    );
  });

  it.each([
    ['iso-8859-1', 'latin1'],
    ['"utf-16"', 'utf16le'],
  ] as const)('of a reply that declares the charset %s is read', async (charset, encoding) => {
    const world = await smallWorld();
    const body = Buffer.from(JSON.stringify({ id: 20, name: 'Müller', entryType: 'Folder' }), encoding);
    const headers = { 'content-type': `application/json; charset=${charset}` };
    world.sandbox.laserfiche.intercept(({ call }) =>
      call.path.endsWith('/20') ? { status: 200, headers, body } : undefined,
    );
    expect((await world.data(NAME)).entry.name).toBe('Müller');
  });
});

describe('a company proxy', () => {
  /** It alone knows the name archive.test, and it refuses tunnels. */
  async function behindProxy(variable: string, scheme: string, login = '') {
    const seen: string[] = [];
    let port = '';
    const proxy = createServer((request, response) => {
      const url = new URL(request.url!);
      seen.push(`${url.host} ${request.headers['proxy-authorization']}`);
      const { method, headers } = request;
      const target = { host: '127.0.0.1', port, path: url.pathname + url.search, method, headers, agent: false };
      request.pipe(forward(target, (reply) => reply.pipe(response.writeHead(reply.statusCode!, reply.headers))));
    }).on('connect', (request, socket) => {
      seen.push(`CONNECT ${request.url} ${request.headers['proxy-authorization']}`);
      socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    });
    await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void (proxy.close(), vi.unstubAllEnvs()));
    for (const name of ['http_proxy', 'https_proxy', 'no_proxy', 'NO_PROXY']) vi.stubEnv(name, '');
    vi.stubEnv(variable, `${login}127.0.0.1:${(proxy.address() as AddressInfo).port}`);
    const world = await smallWorld({
      configure({ sources }) {
        port = new URL(sources.archive.url).port;
        sources.archive.url = `${scheme}://archive.test/LFRepositoryAPI`;
      },
    });
    return { world, seen };
  }

  it('in HTTP_PROXY carries reads and downloads, and loopback stays direct', async () => {
    const { world, seen } = await behindProxy('HTTP_PROXY', 'http', 'http://ann:p%40ss@');
    expect(await (await fetch(await notesUrl(world))).text()).toBe(FILE);
    expect((await world.data(`{ entry(id: "${record(1)}") { name } }`)).entry.name).toBe('FT-0001');
    expect(new Set(seen)).toEqual(new Set([`archive.test Basic ${btoa('ann:p@ss')}`]));
  });

  it('in HTTPS_PROXY is asked for a tunnel, and its refusal is passed on', async () => {
    const { world, seen } = await behindProxy('HTTPS_PROXY', 'https');
    expect(await world.error(NAME)).toMatchObject({
      code: 'SOURCE_UNAVAILABLE',
      message: expect.stringMatching(/Proxy.*407/),
    });
    expect(seen).toEqual(['CONNECT archive.test:443 undefined']);
  });
});

describe("one caller's trouble", () => {
  it('with 260 slow downloads leaves reads and other downloads alone', async () => {
    const world = await smallWorld();
    // Requests for one link share a download.
    const [url, ...others] = await Promise.all(range(261).map(() => notesUrl(world)));
    const restore = world.sandbox.laserfiche.intercept(({ call, response }) => {
      if (call.path.startsWith('/storage')) response.writeHead(200).write('a');
    });
    const leave = new AbortController();
    onTestFinished(() => leave.abort());
    const slow = await Promise.all(others.map((other) => fetch(other, { signal: leave.signal })));
    restore();
    expect((await world.data(NAME, {}, GUEST)).entry.name).toBe('INV-0001 Acme Supplies');
    expect(await (await fetch(url!)).text()).toBe(FILE);
    expect(slow.every(({ ok }) => ok)).toBe(true);
  });

  it.each([
    ['{ search(sources: ["archive"], filter: { tag: "Urgent" }) { totalCount } }', /Search/],
    ['{ entry(id: "archive:22") { name } }', /\/22$/],
  ])('with %s, which times out and is tried again, refuses nobody else', async (query, route) => {
    const world = await smallWorld();
    await world.data(NAME, {}, GUEST);
    const clock = skippableClock();
    let [hanging, isSkipping] = [0, true];
    world.sandbox.laserfiche.intercept(({ call }) => {
      if (!route.test(call.path)) return;
      if (isSkipping) clock.skip(80_000);
      else hanging++;
      return never();
    });
    for (let tries = 0; tries < 3; tries++) expect((await world.error(query)).code).toBe('SOURCE_UNAVAILABLE');
    isSkipping = false;
    const again = world.error(query);
    await expect.poll(() => hanging).toBe(1);
    // For a moment the gateway may take the skipped time for an overload.
    await expect.poll(async () => (await world.run(NAME, {}, GUEST)).data?.entry?.name).toBe('INV-0001 Acme Supplies');
    isSkipping = true;
    clock.skip(80_000);
    await again;
  });
});
