import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { signal, skippableClock } from '../clock.js';
import { DEMO, GUEST, sharedWorld, smallWorld, type World } from '../harness.js';
import { bytesOf, record } from './samples.js';

const ROOM = 1_000_000;
const BYTES = randomBytes(400_000);
const LARGE = randomBytes(700_000);

const world = sharedWorld({
  sandbox: { entries: 0 },
  configure(config) {
    config.limits.maxKeptFileBytes = ROOM;
    config.server.secret = 'a secret that replicas share';
  },
});

async function linksOf(id: string, on: World = world, headers = DEMO) {
  const query = `{ entry(id: "${id}") { ... on Document { files { url inlineUrl } } } }`;
  return (await on.data(query, {}, headers)).entry.files[0];
}

function stored(content: Buffer | string, name = 'a.pdf', mimeType?: string, on: World = world) {
  const file = { name, content, mimeType };
  return `archive:${on.sandbox.laserfiche.store.addDocument({ name: randomBytes(6).toString('hex'), file }).id}`;
}

const linkTo = async (content: Buffer): Promise<string> => (await linksOf(stored(content))).url;
const ranged = (url: string, range: string, more = {}) => fetch(url, { headers: { range, ...more } });
const expectBytes = async (response: Response | Promise<Response>, bytes: Buffer) =>
  expect((await bytesOf(await response)).equals(bytes)).toBe(true);

async function exportsDuring(work: () => Promise<unknown>) {
  return (await world.callsDuring(work)).archive.filter((call) => call.endsWith('/Export')).length;
}

/** Answers downloads in place of the storage: a first part, and the rest once `then` has resolved. */
function serveInParts(bytes: Buffer, headers: object, then?: Promise<'drop' | void>) {
  const stop = world.sandbox.laserfiche.intercept(async ({ call, response, drop }) => {
    if (!call.path.includes('/storage/')) return;
    await new Promise((resolve) => response.writeHead(200, { ...headers }).write(bytes.subarray(0, 1000), resolve));
    if ((await then) === 'drop') return drop();
    await new Promise<void>((resolve) => response.end(bytes.subarray(1000), resolve));
  });
  onTestFinished(stop);
  return stop;
}

describe('a file link', () => {
  it('answers HEAD, ranges at once and the whole for one export', async () => {
    const url = await linkTo(BYTES);
    const ranges = {
      '0-0': [0, 1],
      '70000-299999': [70_000, 300_000],
      '399990-': [399_990, 400_000],
      '-7': [399_993, 400_000],
      '-999999': [0, 400_000],
      '5-999999': [5, 400_000],
    };
    const exports = await exportsDuring(async () => {
      const checks = Object.entries(ranges).map(async ([range, [start, end]]) => {
        const response = await ranged(url, `bytes=${range}`);
        expect([response.status, response.headers.get('content-range')]).toEqual([
          206,
          `bytes ${start}-${end! - 1}/400000`,
        ]);
        await expectBytes(response, BYTES.subarray(start, end));
      });
      await Promise.all(checks);
      expect(Object.fromEntries((await fetch(url, { method: 'HEAD' })).headers)).toMatchObject({
        'content-length': '400000',
        'accept-ranges': 'bytes',
        'cache-control': expect.stringMatching(/^private, max-age=(2\d\d|30[01])$/),
      });
      await expectBytes(fetch(url), BYTES);
    });
    expect(exports).toBe(1);
  });

  it('refuses a range outside the file, and passes over one that it cannot use', async () => {
    const url = await linkTo(BYTES);
    for (const range of ['bytes=400000-', 'bytes=-0']) {
      const { status, headers } = await ranged(url, range);
      expect([status, headers.get('content-range'), headers.get('cache-control')]).toEqual([
        416,
        'bytes */400000',
        'no-store',
      ]);
    }
    for (const range of ['bytes=9-3', 'bytes=0-1,5-6', 'pages=1-2', 'bytes=x'])
      await expectBytes(ranged(url, range), BYTES);
    await expectBytes(fetch(await linkTo(Buffer.alloc(0))), Buffer.alloc(0));
  });

  it('never joins ranges of two versions under If-Range', async () => {
    const id = stored('the first version');
    const { url } = await linksOf(id);
    const etag = (await fetch(url, { method: 'HEAD' })).headers.get('etag')!;
    world.sandbox.laserfiche.store.entry(Number(id.split(':')[1])).file!.content = [Buffer.from('the other version')];
    expect(await (await ranged(url, 'bytes=4-8', { 'if-range': etag })).text()).toBe('first');
    expect((await fetch(url, { headers: { 'if-none-match': etag } })).status).toBe(304);
    const elsewhere = url.replace(world.url, (await world.replica()).url);
    expect(await (await ranged(elsewhere, 'bytes=4-8', { 'if-range': etag })).text()).toBe('the other version');
    expect(await (await fetch((await linksOf(id)).url)).text()).toBe('the other version');
  });

  it("does not serve one caller's copy to another", async () => {
    const id = stored('secret');
    const [own, guests] = [await linksOf(id), await linksOf(id, world, GUEST)];
    expect(await (await fetch(own.url)).text()).toBe('secret');
    world.sandbox.laserfiche.store.entry(Number(id.split(':')[1])).restricted = true;
    expect((await fetch(guests.url)).status).toBe(403);
  });

  it('answers a range of a Jamio attachment', async () => {
    expect(await (await ranged((await linksOf(record(1))).inlineUrl, 'bytes=1-3')).text()).toBe('PDF');
  });

  it('serves the first bytes while the rest arrives, and goes on when their reader has left', async () => {
    const url = await linkTo(BYTES);
    const rest = signal();
    serveInParts(BYTES, { 'content-length': BYTES.length }, rest.given);
    const exports = await exportsDuring(async () => {
      await expectBytes(ranged(url, 'bytes=0-99'), BYTES.subarray(0, 100));
      await (await fetch(url)).body!.cancel();
      rest.give();
      await expectBytes(ranged(url, 'bytes=-100'), BYTES.subarray(-100));
    });
    expect(exports).toBe(1);
  });

  it('keeps nothing of a download that broke off', async () => {
    const url = await linkTo(BYTES);
    const cut = signal();
    const stop = serveInParts(
      BYTES,
      { 'content-length': BYTES.length },
      cut.given.then(() => 'drop'),
    );
    const response = await fetch(url);
    cut.give();
    await expect(response.arrayBuffer()).rejects.toThrow();
    stop();
    await expectBytes(fetch(url), BYTES);
  });

  it('measures a file whose size the source does not say, and streams one that outgrows its room', async () => {
    const [small, large] = [await linkTo(BYTES), await linkTo(LARGE)];
    const stop = serveInParts(BYTES, {});
    expect((await ranged(small, 'bytes=-1')).headers.get('content-range')).toBe('bytes 399999-399999/400000');
    stop();
    serveInParts(LARGE, {});
    await expectBytes(fetch(large), LARGE);
    await expectBytes(ranged(large, 'bytes=-1'), LARGE);
    expect((await fetch(large, { method: 'HEAD' })).headers.get('content-length')).toBeNull();
  });

  it('streams a file that is too large to keep, to several readers and in ranges', async () => {
    const url = await linkTo(LARGE);
    const exports = await exportsDuring(() =>
      Promise.all([
        expectBytes(fetch(url), LARGE),
        expectBytes(ranged(url, 'bytes=200000-600000'), LARGE.subarray(200_000, 600_001)),
      ]),
    );
    expect(exports).toBe(2);
    expect((await fetch(url, { method: 'HEAD' })).headers.get('accept-ranges')).toBeNull();
  });

  it('gives up the least recently used copy when the room is full', async () => {
    const [a, b, c] = [await linkTo(BYTES), await linkTo(BYTES), await linkTo(BYTES)];
    const costs = [];
    for (const url of [a, b, a, c, a, b]) costs.push(await exportsDuring(() => expectBytes(fetch(url), BYTES)));
    expect(costs).toEqual([1, 1, 0, 1, 0, 1]);
  });

  it('streams when there is no temporary folder', async () => {
    vi.stubEnv('TMPDIR', '/no/such/folder');
    onTestFinished(() => void vi.unstubAllEnvs());
    await expectBytes(fetch(await linkTo(BYTES)), BYTES);
  });

  it.runIf(existsSync('/proc/self/fd'))('leaves nothing on disk once it has expired', async () => {
    const target = (fd: string) => (existsSync(`/proc/self/fd/${fd}`) ? readlinkSync(`/proc/self/fd/${fd}`) : '');
    const copies = () =>
      readdirSync('/proc/self/fd')
        .map(target)
        .filter((path) => /\/ecm-gateway-.*deleted/.test(path));
    const own = await smallWorld();
    const { url } = await linksOf(stored(BYTES, 'a.pdf', undefined, own), own);
    const [clock, before] = [skippableClock(), copies()];
    const added = () => copies().filter((path) => !before.includes(path));
    await expectBytes(fetch(url), BYTES);
    expect(added()).toHaveLength(1);
    clock.skip(302_000);
    await vi.waitFor(() => expect(added()).toEqual([]));
  });
});

describe('inlineUrl', () => {
  it.each([
    ['a.html', 'text/html'],
    ['a.pdf', 'text/html'],
    ['a.png', 'image/svg+xml'],
    ['a.svg', 'application/octet-stream'],
    ['a.mp4', 'video/mp4+xml'],
    ['a.txt', 'text/plain, text/html'],
  ])('is null for %s of type %s', async (name, type) => {
    expect((await linksOf(stored('<script></script>', name, type))).inlineUrl).toBeNull();
  });

  it.each([
    ['a.pdf', 'application/octet-stream', 'application/pdf'],
    ['a.html', 'Application/PDF; x=1, text/html', 'application/pdf'],
    ['a.mp4', undefined, 'video/mp4'],
    ['a.txt', 'text/plain; charset=windows-1252', 'text/plain; charset=windows-1252'],
  ])('shows %s of type %s as %s', async (name, type, shown) => {
    const { inlineUrl } = await linksOf(stored('<script></script>', name, type));
    expect(Object.fromEntries((await fetch(inlineUrl)).headers)).toMatchObject({
      'content-type': shown,
      'content-disposition': expect.stringMatching(/^inline/),
      'content-security-policy': expect.stringContaining("default-src 'none'"),
      'x-content-type-options': 'nosniff',
    });
  });

  it('keeps its type when the file has become a page since', async () => {
    const id = stored('<script></script>');
    const { inlineUrl } = await linksOf(id);
    world.sandbox.laserfiche.store.entry(Number(id.split(':')[1])).file!.mimeType = 'text/html';
    expect((await fetch(inlineUrl)).headers.get('content-type')).toBe('application/pdf');
  });
});
