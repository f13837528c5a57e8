import { createHash, randomBytes } from 'node:crypto';
import { describe, expect, inject, it } from 'vitest';
import { basic, DEMO, sharedWorld, signedInAs, smallWorld, type World } from '../harness.js';
import { range, record } from './samples.js';

const SIGN_IN =
  'mutation ($source: ID!, $username: String!, $password: String!) { signIn(source: $source, username: $username, password: $password) { token expiresAt } }';
const READS = { archive: '{ entry(id: "archive:20") { name } }', works: `{ entry(id: "${record(1)}") { name } }` };
const SOURCES = ['archive', 'works'] as const;
const BURST = inject('isThorough') ? 200 : 40;
const bearer = (source: string, token: string) => ({ [`x-auth-${source}`]: `Bearer ${token}` });
const onV1 = (config: any) => Object.assign(config.sources.archive, { api: 'v1', enable: [] });

describe.each([
  ['archive', 'v2', undefined],
  ['archive', 'v1', onV1],
  ['works', 'REST', undefined],
] as const)('a password on %s (%s)', (source, _, configure) => {
  const world = sharedWorld({ sandbox: { entries: 0 }, configure });

  it.each(['ACME\\mario', 'mario@acme.example'])(
    'signs in %s, whose password has & + % : and accents',
    async (username) => {
      const login = { username, password: world.sandbox.users.mario.password };
      const { signIn } = await world.data(SIGN_IN, { source, ...login }, {});
      for (const headers of [bearer(source, signIn.token), { [`x-auth-${source}`]: basic(login) }]) {
        expect((await world.data(READS[source], {}, headers)).entry.name).toMatch(/-0001/);
      }
    },
  );

  it('that is wrong is not said to have expired, as a token may have', async () => {
    const login = { username: 'nobody', password: 'wrong' };
    const refusals = [
      await world.error(SIGN_IN, { source, ...login }, {}),
      await world.error(READS[source], {}, { [`x-auth-${source}`]: basic(login) }),
    ];
    for (const { message } of refusals) expect(message).toMatch(/\. Check the user name and password\.$/);
    expect((await world.error(READS[source], {}, bearer(source, 'stale'))).message).toContain('has expired');
  });

  it('that is refused is tried once, however many reads the request has', async () => {
    const id = (index: number) => (source === 'archive' ? `archive:${index}` : record(index));
    const query = `{ entries(ids: ${JSON.stringify(range(4, 1).map(id))}) { id } search(sources: ["${source}"]) { totalCount } }`;
    const calls = await world.callsDuring(async () => {
      const { errors } = await world.run(query, {}, signedInAs('demo', 'wrong'));
      expect(errors.map(({ extensions }: any) => `${extensions.code} ${extensions.source}`)).toEqual(
        Array(5).fill(`UNAUTHENTICATED ${source}`),
      );
    });
    expect(calls[source]).toHaveLength(1);
  });

  it('gives a token that is UNAUTHENTICATED once it has expired', async () => {
    const { signIn } = await world.data(SIGN_IN, { source, username: 'demo', password: 'demo' }, {});
    await world.data(READS[source]);
    world.sandbox.laserfiche.expireTokens();
    world.sandbox.jamio.expireSessions();
    expect(await world.error(READS[source], {}, bearer(source, signIn.token))).toMatchObject({
      code: 'UNAUTHENTICATED',
      source,
      upstream: { status: 401 },
    });
    expect((await world.data(READS[source])).entry).not.toBeNull();
  });

  it('cannot be guessed at for long', async () => {
    const guesses = range(30).map((index) =>
      world.error(SIGN_IN, { source, username: 'guest', password: `guess ${index}` }, {}),
    );
    const errors = await Promise.all(guesses);
    expect(errors.filter(({ code }) => code === 'UNAUTHENTICATED')).toHaveLength(10);
    expect(
      errors.filter(({ code, retryAfterSeconds }) => code === 'RATE_LIMITED' && retryAfterSeconds > 0),
    ).toHaveLength(20);
    expect((await world.data(SIGN_IN, { source, username: 'demo', password: 'demo' }, {})).signIn.token).toBeTruthy();
  });
});

describe('credentials', () => {
  const world = sharedWorld();

  it.each([
    {},
    { 'x-auth-archive': 'demo' },
    { 'x-auth-archive': 'Basic !!!' },
    { 'x-auth-archive': 'Basic ZGVtbw==' },
    { 'x-auth-works': DEMO['x-auth-works']! },
    { authorization: DEMO['x-auth-archive']! },
  ])('%j open nothing, and cause no call', async (headers) => {
    const calls = await world.callsDuring(async () => {
      expect(await world.error(READS.archive, {}, headers as any)).toMatchObject({
        code: 'UNAUTHENTICATED',
        source: 'archive',
        message: expect.stringContaining('X-Auth-archive'),
      });
    });
    expect(calls).toEqual({ archive: [], works: [] });
  });

  it('end with signOut where the source has a way to', async () => {
    const results = [];
    for (const source of SOURCES) {
      const headers = bearer(
        source,
        (await world.data(SIGN_IN, { source, username: 'demo', password: 'demo' }, {})).signIn.token,
      );
      const { signOut } = await world.data('mutation ($source: ID!) { signOut(source: $source) }', { source }, headers);
      results.push([signOut, (await world.run(READS[source], {}, headers)).errors?.[0].extensions.code]);
    }
    expect(results).toEqual([
      [false, undefined],
      [true, 'UNAUTHENTICATED'],
    ]);
  });

  it('are told apart from the session limit', async () => {
    const full = await smallWorld({ sandbox: { laserfiche: { maxSessions: 1 } } });
    await full.data(READS.archive);
    expect(await full.error(SIGN_IN, { source: 'archive', username: 'guest', password: 'guest' })).toMatchObject({
      code: 'RATE_LIMITED',
      upstream: { code: 9030 },
    });
  });

  it("reach a server whose token route is the guide's other form", async () => {
    const older = await smallWorld();
    older.sandbox.laserfiche.intercept(({ call }) => (/\/v2\/.*Token$/.test(call.path) ? { status: 404 } : undefined));
    expect((await older.data(READS.archive)).entry).not.toBeNull();
  });

  it("reach a server that has only the guide's routes, and then go straight to the right one", async () => {
    const exact = await smallWorld({ sandbox: { laserfiche: { deviations: { guideTokenRoutes: true } } } });
    await exact.data(READS.archive);
    const { archive } = await exact.callsDuring(() => exact.data(READS.archive, {}, signedInAs('guest')));
    expect(archive).toEqual(['POST Token', 'GET Entries/20']);
  });

  it('are UNSUPPORTED as a password on Cloud', async () => {
    const cloud = await smallWorld({ sandbox: { laserfiche: { hosting: 'cloud' } } });
    expect(await cloud.error(READS.archive)).toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringContaining('PASSWORD_SIGN_IN'),
    });
  });
});

describe.each([
  ['self-hosted', {}, {}],
  ['self-hosted', { guideTokenRoutes: true }, {}],
  ['self-hosted', { guideTokenRoutes: true }, { routes: { token: 'v2/{repository}/Token' } }],
  ['cloud', {}, { clientId: 'sandbox-app' }],
  ['cloud', {}, { clientId: 'sandbox-web-app', clientSecret: 'sandbox-web-secret' }],
] as const)('the code flow (%s, %j, %j)', (hosting, deviations, settings) => {
  const world = sharedWorld({
    sandbox: { entries: 0, laserfiche: { hosting, deviations } },
    configure: (config) => Object.assign(config.sources.archive, settings),
  });
  const redirectUri = 'http://127.0.0.1/callback?app=a&b';
  const FINISH =
    'mutation ($code: String!, $redirectUri: String!, $verifier: String!) { finishSignIn(source: "archive", code: $code, redirectUri: $redirectUri, codeVerifier: $verifier) { token refreshToken expiresAt } }';
  const REFRESH =
    'mutation ($refreshToken: String!) { refreshSession(source: "archive", refreshToken: $refreshToken) { token refreshToken } }';

  async function authorize(client: World) {
    const verifier = randomBytes(32).toString('base64url');
    const variables = {
      redirectUri,
      challenge: createHash('sha256').update(verifier).digest('base64url'),
      state: 'a&b=c d',
    };
    const { beginSignIn } = await client.data(
      'mutation ($redirectUri: String!, $challenge: String!, $state: String!) { beginSignIn(source: "archive", redirectUri: $redirectUri, codeChallenge: $challenge, state: $state) }',
      variables,
      {},
    );
    const form = new URLSearchParams({ username: 'demo', password: 'demo' });
    const callback = new URL(
      (await fetch(beginSignIn, { method: 'POST', body: form, redirect: 'manual' })).headers.get('location')!,
    );
    expect(callback.searchParams.get('state')).toBe(variables.state);
    return { code: callback.searchParams.get('code'), redirectUri, verifier };
  }
  const signIn = async () => (await world.data(FINISH, await authorize(world), {})).finishSignIn;

  it('gives a session', async () => {
    const { token, expiresAt } = await signIn();
    expect(Date.parse(expiresAt)).toBeGreaterThan(Date.now());
    expect((await world.data(READS.archive, {}, bearer('archive', token))).entry).not.toBeNull();
  });

  it.each([
    [{ verifier: 'x'.repeat(43) }, 'UNAUTHENTICATED'],
    [{ redirectUri: 'http://127.0.0.1/other' }, 'UNAUTHENTICATED'],
    [{ verifier: 'short' }, 'BAD_USER_INPUT'],
  ])('refuses %j', async (change, code) => {
    expect(await world.error(FINISH, { ...(await authorize(world)), ...change }, {})).toMatchObject({ code });
  });

  it('makes one call for simultaneous refreshes, and reports a later replay', async () => {
    const { refreshToken } = await signIn();
    // The refresh waits until all ten requests have asked for it, which each does once Jamio has signed it in.
    const query = REFRESH.replace('{', '{ signIn(source: "works", username: "demo", password: "demo") { token }');
    const metrics = async () => (await fetch(`${world.url}/metrics`)).text();
    const stop = world.sandbox.laserfiche.intercept(async () => {
      await expect.poll(metrics).toMatch(/upstream_calls_total\{source="works",status="2.."} 10/);
    });
    let sessions: any[] = [];
    const calls = await world.callsDuring(
      async () => (sessions = await Promise.all(range(10).map(() => world.data(query, { refreshToken }, {})))),
    );
    stop();
    const granted = world.sandbox.laserfiche.calls.slice(-calls.archive.length).filter(({ status }) => status === 200);
    expect([granted.length, new Set(sessions.map(({ refreshSession }) => refreshSession.token)).size]).toEqual([1, 1]);

    for (const replayed of [refreshToken, sessions[0].refreshSession.refreshToken]) {
      expect(await world.error(REFRESH, { refreshToken: replayed }, {})).toMatchObject({
        code: 'UNAUTHENTICATED',
        upstream: { code: 'invalid_grant' },
      });
    }
  });

  it('never repeats a refresh', async () => {
    const { refreshToken } = await signIn();
    const restore = world.sandbox.laserfiche.intercept(() => ({ status: 503 }));
    const calls = await world.callsDuring(async () =>
      expect(await world.error(REFRESH, { refreshToken }, {})).toMatchObject({ code: 'SOURCE_UNAVAILABLE' }),
    );
    restore();
    expect(calls.archive).toHaveLength(1);
  });
});

describe('a client with a key', () => {
  const key = (name: string) => ({ authorization: `Bearer ${name}-key` });
  function withClients(config: any, { users }: World['sandbox']) {
    const isCloud = config.sources.archive.hosting === 'cloud';
    Object.assign(config.sources.archive, {
      serviceAccount: isCloud ? users.servicePrincipal : users.service,
      callsPerMinute: 10_000,
    });
    config.sources.works.serviceAccount = users.service;
    config.clients = {
      billing: { key: 'billing-key', sources: ['archive'], readOnly: true },
      backoffice: { key: 'backoffice-key', sources: SOURCES },
    };
  }
  const signIns = (calls: string[]) => calls.filter((call) => /Token$|POST Session$/.test(call));

  it.each([
    ['archive', undefined],
    ['archive', 'cloud'],
    ['works', undefined],
  ] as const)(
    'causes one sign-in to %s (%s) for a burst of requests, and one more after a 401',
    async (source, hosting) => {
      const world = await smallWorld({ sandbox: { laserfiche: { hosting } }, configure: withClients });
      const burst = () => Promise.all(range(BURST).map(() => world.data(READS[source], {}, key('backoffice'))));
      expect(signIns((await world.callsDuring(burst))[source])).toHaveLength(1);
      world.sandbox.laserfiche.expireTokens();
      world.sandbox.jamio.expireSessions();
      expect(signIns((await world.callsDuring(burst))[source])).toHaveLength(1);
    },
  );

  it('gets only its own sources, and writes nothing when it is read-only', async () => {
    const world = await smallWorld({ configure: withClients });
    expect(await world.error(READS.works, {}, key('billing'))).toMatchObject({ code: 'FORBIDDEN', source: 'works' });
    for (const headers of [{}, key('unknown')])
      expect(await world.error(READS.archive, {}, headers)).toMatchObject({ code: 'UNAUTHENTICATED' });

    const writes = [
      'createFolder(parent: "archive:1", name: "x") { id }',
      'deleteEntry(id: "archive:20") { id }',
      'updateEntry(id: "archive:20", input: { addTags: ["Confidential"] }) { id }',
      'checkOut(id: "archive:22") { id }',
    ];
    const { archive } = await world.callsDuring(async () => {
      for (const write of writes)
        expect(await world.error(`mutation { ${write} }`, {}, key('billing'))).toMatchObject({ code: 'FORBIDDEN' });
    });
    expect(archive.filter((call) => !call.startsWith('GET'))).toEqual(['POST Token']);
    expect((await world.data(`mutation { ${writes[0]} }`, {}, key('backoffice'))).createFolder).not.toBeNull();
  });

  it("yields to the caller's own credential", async () => {
    const world = await smallWorld({ configure: withClients });
    expect(
      await world.error('{ entry(id: "archive:32") { id } }', {}, { ...key('backoffice'), ...signedInAs('guest') }),
    ).toMatchObject({ code: 'FORBIDDEN' });
  });

  it("does not try a service account's refused password again", async () => {
    const world = await smallWorld({
      configure(config, sandbox) {
        withClients(config, sandbox);
        config.sources.works.serviceAccount = { username: 'svc-gateway', password: 'stale' };
      },
    });
    const { works } = await world.callsDuring(async () => {
      for (const _ of range(3))
        expect(await world.error(READS.works, { _ }, key('backoffice'))).toMatchObject({ code: 'UNAUTHENTICATED' });
    });
    expect(works).toEqual(['POST Session']);
  });

  it("cannot end the gateway's sessions, which end when the gateway does", async () => {
    const world = await smallWorld({
      sandbox: { laserfiche: { hosting: 'cloud' } },
      configure: (config, sandbox) => (withClients(config, sandbox), onV1(config)),
    });
    for (const source of SOURCES) await world.data(READS[source], {}, key('backoffice'));
    await world.data(READS.works, {}, { 'x-auth-works': basic(world.sandbox.users.mario) });
    expect(await world.data('mutation { signOut(source: "works") }', {}, key('backoffice'))).toEqual({
      signOut: false,
    });
    expect(world.sandbox.jamio.openSessions()).toBe(2);

    const { archive } = await world.callsDuring(() => world.gateway.close());
    expect([archive, world.sandbox.jamio.openSessions()]).toEqual([['POST ServerSession/Invalidate'], 0]);
  });
});

it("two users, interleaved, never get what is the other's, and no credential strays", async () => {
  const world = await smallWorld({ sandbox: { entries: 60, faults: { latencyMs: 2 } } });
  const { service } = world.sandbox.users;
  const tokens = await Promise.all(
    SOURCES.map(async (source) => (await world.data(SIGN_IN, { source, ...service }, {})).signIn.token),
  );
  const users = {
    service: { ...bearer('archive', tokens[0]), ...bearer('works', tokens[1]) },
    guest: signedInAs('guest'),
  };
  const query = `{ entries(ids: ["archive:32", "archive:20", "${record(3)}"]) { name } templates { id }
    catalog(id: "invoices") { rows(filter: { fields: [{ name: "Vendor", startsWith: "Ze" }] }) { totalCount } } }`;
  const expected = {
    service: await world.run(query, {}, users.service),
    guest: await world.run(query, {}, users.guest),
  };
  expect(expected.service.data.catalog.rows.totalCount).toBeGreaterThan(1);
  expect(expected.guest.data).toMatchObject({
    entries: [null, { name: expect.any(String) }, null],
    catalog: { rows: { totalCount: 0 } },
  });

  const turns = range(BURST).map((index) => (index % 3 ? 'guest' : 'service') as keyof typeof users);
  const results = await Promise.all(
    turns.map((user) => world.run(query, {}, { ...users[user], 'x-upstream-calls': 'true' })),
  );
  expect(results.map(({ data }) => data)).toEqual(turns.map((user) => expected[user].data));

  const { laserfiche, jamio } = world.sandbox;
  laserfiche.intercept(({ call }) => ({
    status: 400,
    json: { status: 400, title: `Bad ${call.headers.authorization} ${call.bodyText}` },
  }));
  results.push(
    await world.run(query, {}, users.service),
    await world.run(SIGN_IN, { source: 'archive', ...service }, {}),
  );
  const outward = JSON.stringify([results, world.logs, await (await fetch(`${world.url}/metrics`)).text()]);
  for (const secret of [...tokens, service.password, users.guest['x-auth-works']])
    expect(outward).not.toContain(secret);
  expect(JSON.stringify(jamio.calls)).not.toContain(tokens[0]);
  expect(JSON.stringify(laserfiche.calls)).not.toContain(tokens[1]);
});
