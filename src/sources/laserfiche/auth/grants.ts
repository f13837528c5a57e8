import { z } from 'zod';
import { ConfigError } from '../../../config/problems.js';
import type { Caller } from '../../../model/caller.js';
import { remember } from '../../../model/collections.js';
import { badInput, unsupported } from '../../../model/errors.js';
import type { CodeFlow, Session } from '../../../model/source.js';
import { digest, encodeText, queryString, splitUrl, strangerOf } from '../../http/call.js';
import { isSuccess, oddReply, readJson } from '../../http/failures.js';
import type { Upstream } from '../../http/upstream.js';
import { refusalOf } from '../errors.js';
import type { LaserficheConfig } from '../settings.js';
import { readAccessKey, signAssertion, type AccessKey } from './service-principal.js';

const SCOPES = ['repository.Read', 'repository.Write'];
const PKCE_TEXT = /^[\w.~-]{43,128}$/;
const SECRET_PARAMETERS = ['password', 'code', 'code_verifier', 'refresh_token'];

const tokenReply = z.object({
  access_token: z.string().regex(/^[\x21-\x7e]+$/),
  expires_in: z.coerce.number().max(1e10).nullish(),
  refresh_token: z.string().nullish(),
});

type Form = Record<string, string> & { grant_type: string };

/** The ways to get a token from Laserfiche. None is ever repeated: accounts lock, and refresh tokens rotate. */
export class Grants implements CodeFlow {
  private readonly refreshing = new Map<string, Promise<Session>>();
  private readonly accessKey?: AccessKey;

  constructor(
    private readonly config: LaserficheConfig,
    private readonly upstream: Upstream,
  ) {
    const accessKey = config.serviceAccount?.accessKey;
    this.accessKey = accessKey === undefined ? undefined : readAccessKey(accessKey);
    if (accessKey !== undefined && !this.accessKey) {
      const path = ['sources', upstream.sourceId, 'serviceAccount', 'accessKey'];
      throw ConfigError.listing([{ path, message: 'expected base64 of JSON that holds clientId, domain and jwk' }]);
    }
  }

  password(caller: Caller, username: string, password: string): Promise<Session> {
    return this.request(caller, this.serverTokenUrls('password'), { grant_type: 'password', username, password });
  }

  async serviceAccount(caller: Caller): Promise<Session> {
    const { username = '', password = '', servicePrincipalKey = '' } = this.config.serviceAccount ?? {};
    if (!this.accessKey) return this.password(caller, username, password);
    const form = { grant_type: 'client_credentials', scope: SCOPES.join(' ') };
    const assertion = await signAssertion(this.accessKey, servicePrincipalKey);
    return this.request(caller, [`${this.cloudSignInUrl()}/Token`], form, assertion);
  }

  begin({ redirectUri, codeChallenge, state, scopes }: Parameters<CodeFlow['begin']>[0]): string {
    checkPkceText('codeChallenge', codeChallenge);
    if (!URL.canParse(redirectUri)) throw badInput('redirectUri expects an absolute address.');
    const { hosting, url, clientId } = this.config;
    const query = queryString({
      client_id: clientId,
      response_type: 'code',
      redirect_uri: redirectUri,
      code_challenge: codeChallenge,
      code_challenge_method: 'S256',
      scope: (scopes ?? SCOPES).join(' '),
      state,
    });
    return (hosting === 'cloud' ? `${this.cloudSignInUrl()}/Authorize` : `${url}/v2/authorize`) + query;
  }

  finish(caller: Caller, { code, redirectUri, codeVerifier }: Parameters<CodeFlow['finish']>[1]): Promise<Session> {
    checkPkceText('codeVerifier', codeVerifier);
    const form = { grant_type: 'authorization_code', code, redirect_uri: redirectUri, code_verifier: codeVerifier };
    return this.requestAsApp(caller, form);
  }

  /** A second use of a refresh token revokes the newest one, so simultaneous uses share one call. */
  refresh(caller: Caller, refreshToken: string): Promise<Session> {
    const key = digest(refreshToken);
    const form = { grant_type: 'refresh_token', refresh_token: refreshToken };
    return remember(this.refreshing, key, () =>
      this.requestAsApp(caller, form).finally(() => this.refreshing.delete(key)),
    );
  }

  private requestAsApp(caller: Caller, form: Form): Promise<Session> {
    const { hosting, clientId } = this.config;
    const urls = hosting === 'cloud' ? [`${this.cloudSignInUrl()}/Token`] : this.serverTokenUrls(form.grant_type);
    return this.request(caller, urls, { ...form, ...(clientId && { client_id: clientId }) });
  }

  /** The vendor's documents disagree on the v2 route. A 404 means that nothing was tried, so the next is safe. */
  private serverTokenUrls(grantType: string): string[] {
    const { url, api, routes } = this.config;
    const repository = encodeText(this.config.repository);
    const v1 = 'v1/Repositories/{repository}/Token';
    const v2 = ['v2/Repositories/{repository}/Token', 'v2/{repository}/Token'];
    const isRefresh = grantType === 'refresh_token';
    const lastResort = isRefresh ? ['v2/{repository}/oauth/token'] : grantType === 'password' ? [v1] : [];
    const configured = (isRefresh ? routes.refresh : undefined) ?? routes.token;
    const candidates = configured ? [configured] : api === 'v1' ? [v1] : [...v2, ...lastResort];
    return candidates.map((route) => `${url}/${route.replace(/^\//, '').replace('{repository}', repository)}`);
  }

  private cloudSignInUrl(): string {
    const { signInUrl, url } = this.config;
    if (signInUrl) return signInUrl;
    const domain = /^api\.(.+)$/.exec(new URL(url).hostname)?.[1] ?? this.accessKey?.domain;
    if (domain) return `https://signin.${domain}/oauth`;
    throw unsupported(
      this.upstream.sourceId,
      'needs `signInUrl` in its configuration, as its url names no Cloud domain.',
    );
  }

  private async request(caller: Caller, urls: string[], form: Form, assertion?: string): Promise<Session> {
    const { sourceId } = this.upstream;
    const secrets = [assertion, ...SECRET_PARAMETERS.map((name) => form[name])].filter(
      (secret) => secret !== undefined,
    );
    for (const url of urls) {
      const reply = await this.upstream.send(strangerOf(caller), {
        purpose: 'signIn',
        method: 'POST',
        ...splitUrl(url),
        headers: {
          accept: 'application/json',
          'content-type': 'application/x-www-form-urlencoded',
          ...(assertion && { authorization: `Bearer ${assertion}` }),
        },
        body: new URLSearchParams(form).toString(),
      });
      if (isSuccess(reply)) return sessionOf(readJson(sourceId, 'signIn', reply, tokenReply));
      const refusal = refusalOf(sourceId, 'signIn', reply, secrets);
      if (reply.status !== 404 || refusal.extensions.upstream?.code === 9018) throw refusal;
    }
    throw oddReply(sourceId, '404 for the sign-in route, so its `url`, `repository` or `routes.token` is wrong', 404);
  }
}

function sessionOf({ access_token, expires_in, refresh_token }: z.infer<typeof tokenReply>): Session {
  return {
    token: access_token,
    expiresAt: expires_in ? new Date(Date.now() + expires_in * 1000).toISOString() : null,
    refreshToken: refresh_token ?? null,
  };
}

function checkPkceText(name: string, text: string): void {
  if (!PKCE_TEXT.test(text)) throw badInput(`${name} expects 43 to 128 characters from A-Z, a-z, 0-9 and "-._~".`);
}
