import { describe, expect, it } from 'vitest';
import { startGateway } from '../../src/index.js';
import { signal } from '../clock.js';
import { range } from '../end-to-end/samples.js';
import { sharedWorld, smallWorld, type World } from '../harness.js';

const SIGN_IN = `mutation ($username: String!, $password: String!) {
  signIn(source: "works", username: $username, password: $password) { token } }`;

/** The outcome of each sign-in, in turn. */
async function tryEach(world: World, logins: string[]) {
  const outcomes = [];
  for (const [username, password] of logins.map((login) => login.split(':'))) {
    const { errors } = await world.run(SIGN_IN, { username, password }, {});
    outcomes.push(errors?.[0].extensions.code ?? 'signed in');
  }
  return outcomes;
}

describe('failed sign-ins', () => {
  const allowingTwo = () => smallWorld({ configure: ({ limits }) => (limits.maxFailedSignIns = 2) });

  it('count for a user however the name is spelt', async () => {
    expect((await tryEach(await allowingTwo(), ['demo:a', 'DEMO:b', 'Demo:c'])).at(-1)).toBe('RATE_LIMITED');
  });

  it('are forgotten after a right password', async () => {
    const outcomes = await tryEach(await allowingTwo(), ['demo:a', 'demo:demo', 'demo:b', 'demo:demo']);
    expect(outcomes).toEqual(['UNAUTHENTICATED', 'signed in', 'UNAUTHENTICATED', 'signed in']);
  });

  it('count for an address over all names', async () => {
    const logins = range(21).map((index) => `user${index}:guess`);
    expect(await tryEach(await allowingTwo(), logins)).toEqual([...Array(20).fill('UNAUTHENTICATED'), 'RATE_LIMITED']);
  });

  it('do not stand for another password in the same request', async () => {
    const signIn = (password: string) =>
      `${password}: signIn(source: "works", username: "demo", password: "${password}") { token }`;
    const { data } = await (await allowingTwo()).run(`mutation { ${signIn('wrong')} ${signIn('demo')} }`);
    expect(data).toEqual({ wrong: null, demo: { token: expect.any(String) } });
  });
});

it("simultaneous refreshes of two sessions each get their own session's token", async () => {
  const world = await smallWorld();
  const both = signal();
  let arrived = 0;
  world.sandbox.laserfiche.intercept(async ({ call }) => {
    if (++arrived === 2) both.give();
    await both.given;
    return { status: 200, json: { access_token: `for-${(call.body as any).refresh_token}` } };
  });
  const refresh = (name: string) =>
    world.data(`mutation { refreshSession(source: "archive", refreshToken: "${name}") { token } }`, {}, {});
  expect((await Promise.all(['a', 'b'].map(refresh))).map(({ refreshSession }) => refreshSession.token)).toEqual([
    'for-a',
    'for-b',
  ]);
});

describe("a client's link", () => {
  const world = sharedWorld({
    sandbox: { entries: 0 },
    configure(config, { users }) {
      config.server.secret = 'the same before and after';
      config.sources.archive.serviceAccount = config.sources.works.serviceAccount = users.service;
      config.clients = { app: { key: 'app-key', sources: ['archive'] } };
    },
  });

  async function statusAfter(change: (config: any) => void) {
    const query = '{ entry(id: "archive:20") { ... on Document { files { url } } } }';
    const { url } = (await world.data(query, {}, { authorization: 'Bearer app-key' })).entry.files[0];
    const config = structuredClone(world.config);
    change(config);
    const restarted = await startGateway(config, { port: 0, log: { write() {} } });
    try {
      return (await fetch(url.replace(world.url, restarted.url), { method: 'HEAD' })).status;
    } finally {
      await restarted.close();
    }
  }

  it.each<[number, string, (config: any) => void]>([
    [200, 'nothing has changed', () => undefined],
    [403, 'the client has lost the source', ({ clients }) => (clients.app.sources = ['works'])],
    [403, 'the client has gone', (config) => (config.clients = {})],
    [
      404,
      'the source has gone',
      (config) => Object.assign(config, { sources: { works: config.sources.works }, catalogs: {}, clients: {} }),
    ],
  ])('answers %i after a restart in which %s', async (status, _, change) => {
    expect(await statusAfter(change)).toBe(status);
  });
});
