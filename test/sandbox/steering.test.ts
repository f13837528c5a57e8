import { once } from 'node:events';
import { request } from 'node:http';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { startSandbox, type Call } from '../../src/sandbox/index.js';
import { archive, jamioAs, multipart, sandboxWith, type Client } from './harness.js';

async function outcomesOf(call: Client, route: string, times: number): Promise<(number | string)[]> {
  const outcomes = [];
  for (let count = 0; count < times; count++) {
    outcomes.push(
      await call(route).then(
        ({ status, json }) => (status === 200 && !json ? 'HTML' : status),
        (error) => error.name,
      ),
    );
  }
  return outcomes;
}

afterEach(() => void vi.useRealTimers());

describe('starting', () => {
  it('gives the same data each time', async () => {
    const [first, second] = [await sandboxWith({ entries: 50 }), await sandboxWith({ entries: 50 })];
    expect(first.laserfiche.store.entries()).toEqual(second.laserfiche.store.entries());
    expect(first.jamio.store.records).toEqual(second.jamio.store.records);
  });

  it('fails on a port that is taken', async () => {
    const port = Number(new URL((await sandboxWith()).laserfiche.url).port);
    await expect(startSandbox({ port })).rejects.toMatchObject({ code: 'EADDRINUSE' });
  });

  it.each([
    [undefined, { hosting: 'self-hosted', enable: expect.arrayContaining(['PAGES']) }],
    ['cloud', { hosting: 'cloud', signInUrl: expect.stringMatching(/\d\/oauth$/) }],
  ] as const)('describes hosting %s in the configuration', async (hosting, expected) => {
    expect((await sandboxWith({ laserfiche: { hosting } })).config.sources.archive).toMatchObject(expected);
  });
});

describe('the call log', () => {
  it('has each call with its body and reply', async () => {
    const { call, sandbox } = await archive();
    const heard: Call[] = [];
    sandbox.laserfiche.clearCalls();
    sandbox.laserfiche.onCall((logged) => heard.push(logged));
    await call('POST Entries/6/Folder/Import?culture=en', multipart({ name: 'A' }, ['file', 'a.pdf', 'bytes']));
    expect(sandbox.laserfiche.calls).toEqual(heard);
    expect(heard).toMatchObject([
      {
        path: expect.stringContaining('?culture=en'),
        body: { name: 'A' },
        files: [{ size: 5 }],
        status: 201,
        reply: { name: 'A' },
      },
    ]);
  });
});

describe('an interceptor', () => {
  it('answers in place of the server until it is removed', async () => {
    const { call, sandbox } = await archive();
    const remove = sandbox.laserfiche.intercept(() => ({ status: 503, json: { busy: true } }));
    expect(await call('GET Entries/1')).toMatchObject({ status: 503, json: { busy: true } });
    remove();
    expect((await call('GET Entries/1')).status).toBe(200);
    expect(sandbox.laserfiche.calls.slice(-2).map(({ injected }) => injected)).toEqual([true, undefined]);
  });

  it('can lose the answer to work that was done', async () => {
    const { call, sandbox, store } = await archive();
    sandbox.laserfiche.intercept(async ({ handle, drop }) => {
      await handle();
      drop();
    });
    await expect(call('PATCH Entries/20', { name: 'Renamed' })).rejects.toThrow('fetch failed');
    expect(store.entry(20).name).toBe('Renamed');
  });
});

describe('an upload that breaks off', () => {
  it('stores nothing', async () => {
    const { jamio } = await sandboxWith();
    const { id, attachments } = jamio.store.addRecord('Fattura', { name: 'A' });
    const login = { IdentityRepositoryName: 'acme', UserName: 'demo', Password: 'demo' };
    const headers = { ...login, 'content-type': 'multipart/form-data; boundary=x' };
    const upload = request(`${jamio.url}/Data/${id}/Attachment`, { method: 'POST', headers });
    const ended = Promise.all([once(upload, 'error'), new Promise((resolve) => jamio.onCall(resolve))]);
    upload.write(`--x\r\nContent-Disposition: form-data; name="file"; filename="a.bin"\r\n\r\n${'a'.repeat(100_000)}`);
    await vi.waitUntil(() => jamio.calls.length > 0);
    upload.destroy();
    await ended;
    expect(attachments).toEqual([]);
    expect(jamio.calls).toMatchObject([{ status: 0 }]);
  });
});

describe('faults', () => {
  it('come in every kind, in an order that the seed decides', async () => {
    const run = async () =>
      outcomesOf(jamioAs(await sandboxWith({ faults: { errorRate: 0.9, seed: 7 } })), 'GET Data/Catalog', 60);
    const outcomes = await run();
    expect(new Set(outcomes)).toEqual(new Set([200, 500, 502, 503, 504, 'HTML', 'TypeError', 'SyntaxError']));
    expect(await run()).toEqual(outcomes);
  });

  it('can be switched on while the sandbox runs', async () => {
    const { call, sandbox } = await archive();
    sandbox.faults.rateLimitRate = 1;
    expect((await call('GET Entries/1')).headers.get('retry-after')).toBe('1');
    expect(sandbox.laserfiche.rateLimited()).toBe(1);
  });

  it.each([
    [100, 'v2', 'GET Entries/1'],
    [30, 'v1', 'GET Entries/26/Laserfiche.Repository.Document/edoc'],
  ])("keep to Cloud's %i a minute on %s %s", async (limit, api, route) => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { call } = await archive({ faults: { cloudLimits: true } }, api);
    expect((await outcomesOf(call, route, limit + 1)).indexOf(429)).toBe(limit);
    vi.advanceTimersByTime(60_000);
    expect((await call(route)).status).toBe(200);
  });

  it("keep to Cloud's one long task per user", async () => {
    const { call } = await archive({ faults: { cloudLimits: true }, laserfiche: { taskMs: 60_000 } });
    expect(await outcomesOf(call, 'DELETE Entries/20', 2)).toEqual([202, 429]);
  });
});
