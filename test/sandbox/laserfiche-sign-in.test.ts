import { importJWK, SignJWT } from 'jose';
import { createHash } from 'node:crypto';
import { afterEach, describe, expect, it, vi } from 'vitest';
import type { Sandbox } from '../../src/sandbox/index.js';
import { archive, clientOf, DEMO, requestToken, sandboxWith, signedIn, withToken, type Answer } from './harness.js';

const REDIRECT = 'http://localhost:3000/callback';
const VERIFIER = 'v'.repeat(43);

function authorize(sandbox: Sandbox, query = {}, form: object = DEMO, path = 'v2/authorize'): Promise<Answer> {
  const search = new URLSearchParams({
    response_type: 'code',
    redirect_uri: REDIRECT,
    code_challenge: createHash('sha256').update(VERIFIER).digest('base64url'),
    code_challenge_method: 'S256',
    scope: 'repository.Read',
    state: 'abc',
    ...query,
  });
  return clientOf(sandbox.laserfiche.url)(`POST ${path}?${search}`, new URLSearchParams({ ...form }));
}

function callbackOf({ headers }: Answer): Record<string, string> {
  return Object.fromEntries(new URL(headers.get('location')!).searchParams);
}

function exchangeForm(redirect: Answer): Record<string, string> {
  return {
    grant_type: 'authorization_code',
    code: callbackOf(redirect).code!,
    redirect_uri: REDIRECT,
    code_verifier: VERIFIER,
  };
}

function cloudToken(sandbox: Sandbox, form: Record<string, string>, headers = {}): Promise<Answer> {
  return clientOf(sandbox.laserfiche.url)('POST /oauth/Token', new URLSearchParams(form), headers);
}

async function asServicePrincipal(sandbox: Sandbox, claims = {}): Promise<Answer> {
  const { accessKey, servicePrincipalKey } = sandbox.users.servicePrincipal;
  const { clientId, jwk } = JSON.parse(atob(accessKey));
  const now = Math.floor(Date.now() / 1000);
  const payload = {
    client_id: clientId,
    client_secret: servicePrincipalKey,
    aud: 'laserfiche.com',
    iat: now,
    nbf: now,
    exp: now + 600,
  };
  const assertion = await new SignJWT({ ...payload, ...claims })
    .setProtectedHeader({ alg: 'ES256', typ: 'JWT', kid: jwk.kid })
    .sign(await importJWK(jwk, 'ES256'));
  return cloudToken(
    sandbox,
    { grant_type: 'client_credentials', scope: 'repository.Read' },
    { authorization: `Bearer ${assertion}` },
  );
}

afterEach(() => void vi.useRealTimers());

describe('the password grant', () => {
  it.each([
    ['v1', 'ACME\\mario'],
    ['v2', 'mario@acme.example'],
  ])('takes an awkward password on %s for %s', async (api, username) => {
    const sandbox = await sandboxWith();
    const call = await signedIn(sandbox, api, { ...sandbox.users.mario, username });
    expect((await call('GET Entries/1')).status).toBe(200);
  });

  it.each([
    [9010, { username: 'demo', password: 'wrong' }, {}],
    [9011, { username: 'locked', password: 'locked' }, {}],
    [9030, DEMO, { maxSessions: 0 }],
  ])('gives error %i', async (errorCode, user, laserfiche) => {
    const answer = await requestToken(await sandboxWith({ laserfiche }), { grant_type: 'password', ...user });
    expect(answer).toMatchObject({ status: 401, json: { errorCode, error: 'invalid_grant' } });
  });

  it.each([
    ['idle', [61], [401]],
    ['old, however busy', [50, 51], [200, 401]],
  ])('ends a token that is %s', async (_, pauses, expected) => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { call } = await archive({ laserfiche: { tokenSeconds: 100, idleSeconds: 60 } });
    const statuses = [];
    for (const seconds of pauses) {
      vi.advanceTimersByTime(seconds * 1000);
      statuses.push((await call('GET Entries/1')).status);
    }
    expect(statuses).toEqual(expected);
  });
});

describe('the code flow', () => {
  it('gives a token with the scope that was asked for, once', async () => {
    const sandbox = await sandboxWith();
    const redirect = await authorize(sandbox);
    expect(callbackOf(redirect)).toMatchObject({ state: 'abc', scope: 'repository.Read' });
    const call = withToken(sandbox, (await requestToken(sandbox, exchangeForm(redirect))).json.access_token);
    expect((await call('GET Entries/1')).status).toBe(200);
    expect((await call('PUT Entries/20/Tags', { tags: [] })).status).toBe(403);
    expect((await requestToken(sandbox, exchangeForm(redirect))).json.error).toBe('invalid_grant');
  });

  it.each([
    [{ code_verifier: 'w'.repeat(43) }, 'invalid_grant'],
    [{ redirect_uri: `${REDIRECT}2` }, 'invalid_grant'],
    [{ code: '' }, 'invalid_request'],
    [{ grant_type: 'implicit' }, 'unsupported_grant_type'],
  ])('refuses an exchange with %o', async (change, error) => {
    const sandbox = await sandboxWith();
    expect((await requestToken(sandbox, { ...exchangeForm(await authorize(sandbox)), ...change })).json.error).toBe(
      error,
    );
  });

  it('sends errors to the callback, unless that is not on the allow list', async () => {
    const sandbox = await sandboxWith();
    expect(callbackOf(await authorize(sandbox, { code_challenge_method: 'plain' })).error).toBe('invalid_request');
    expect(callbackOf(await authorize(sandbox, {}, { deny: 'true' }))).toMatchObject({
      error: 'access_denied',
      state: 'abc',
    });
    expect((await authorize(sandbox, { redirect_uri: 'https://app.example.com/' })).status).toBe(400);
  });

  it('rotates refresh tokens, and revokes the newest on a replay', async () => {
    const sandbox = await sandboxWith();
    const refresh = ({ json }: Answer) =>
      requestToken(sandbox, { grant_type: 'refresh_token', refresh_token: json.refresh_token });
    const first = await requestToken(sandbox, exchangeForm(await authorize(sandbox)));
    const second = await refresh(first);
    expect(second.status).toBe(200);
    expect((await refresh(first)).json.error).toBe('invalid_grant');
    expect((await refresh(second)).json.error).toBe('invalid_grant');
  });
});

describe('Cloud', () => {
  const cloud = { laserfiche: { hosting: 'cloud' } } as const;

  it('signs a service principal in and out, and has no password grant', async () => {
    const sandbox = await sandboxWith(cloud);
    const call = withToken(sandbox, (await asServicePrincipal(sandbox)).json.access_token, 'v1');
    expect((await call('POST ServerSession/Invalidate')).json).toEqual({ value: true });
    expect((await call('GET Entries/1')).status).toBe(401);
    expect((await requestToken(sandbox, { grant_type: 'password', ...DEMO })).status).toBe(404);
  });

  it.each([{ client_secret: 'wrong' }, { aud: 'other' }, { exp: 1 }, { exp: 9e9 }])(
    'refuses the claim %o',
    async (claim) => {
      expect((await asServicePrincipal(await sandboxWith(cloud), claim)).json.error).toBe('invalid_client');
    },
  );

  it('needs the client id in the code flow', async () => {
    const sandbox = await sandboxWith(cloud);
    const client = { client_id: sandbox.users.cloudClientId };
    const form = exchangeForm(await authorize(sandbox, client, DEMO, '/oauth/Authorize'));
    expect((await cloudToken(sandbox, form)).json.error).toBe('invalid_client');
    expect((await cloudToken(sandbox, { ...form, ...client })).json).toHaveProperty('refresh_token');
  });

  it.each([
    'GET Entries/20/Document/Pages',
    'POST Entries/22/Document/CheckOut',
    'PATCH Entries/20/Document',
    'POST /oauth/Token',
  ])('alone has %s', async (route) => {
    const { call } = await archive({ laserfiche: { hosting: 'self-hosted' } });
    expect((await call(route)).status).toBe(404);
  });
});
