import { z } from 'zod';
import { ConfigError } from '../../../config/problems.js';
import type { Caller } from '../../../model/caller.js';
import { remember } from '../../../model/collections.js';
import { badInput, unsupported, type GatewayError } from '../../../model/errors.js';
import type { CodeFlow, Session } from '../../../model/source.js';
import { digest, queryString, splitUrl, strangerOf } from '../../http/call.js';
import { headerOf, type Reply } from '../../http/exchange.js';
import { isSuccess, oddReply, readJson } from '../../http/failures.js';
import type { Upstream } from '../../http/upstream.js';
import { PassingRefusal } from '../../tokens.js';
import { refusalOf } from '../errors.js';
import type { LaserficheConfig } from '../settings.js';
import { BACKDATING_MS, readAccessKey, signAssertion, type AccessKey } from './service-principal.js';
import { tokenUrlsOf } from './token-routes.js';

const SCOPES = ['repository.Read', 'repository.Write'];
const PKCE_TEXT = /^[\w.~-]{43,128}$/;
const UNKNOWN_REPOSITORY = 9018;
const SECRET_PARAMETERS = ['password', 'code', 'code_verifier', 'refresh_token'];

const tokenReply = z.object({
  access_token: z.string().regex(/^[\x21-\x7e]+$/),
  expires_in: z.coerce.number().max(1e10).nullish(),
  refresh_token: z.string().nullish(),
});

type Form = Record<string, string> & { grant_type: string };

/** The ways to get a token from Laserfiche. None that was tried is repeated: accounts lock, and refresh tokens rotate. */
export class Grants implements CodeFlow {
  private readonly refreshing = new Map<string, Promise<Session>>();
  /** By grant type. */
  private readonly provenUrls = new Map<string, string>();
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
    return this.request(caller, tokenUrlsOf(this.config, 'password'), { grant_type: 'password', username, password });
  }

  serviceAccount(caller: Caller): Promise<Session> {
    const { username = '', password = '', servicePrincipalKey = '' } = this.config.serviceAccount ?? {};
    if (!this.accessKey) return this.password(caller, username, password);
    return this.requestAsPrincipal(caller, this.accessKey, servicePrincipalKey);
  }

  begin({ redirectUri, codeChallenge, state, scopes }: Parameters<CodeFlow['begin']>[0]): string {
    checkPkceText('codeChallenge', codeChallenge);
    if (!URL.canParse(redirectUri)) throw badInput('redirectUri expects an absolute address.');
    const { hosting, url, clientId, accountId } = this.config;
    const query = queryString({
      client_id: clientId,
      customerId: hosting === 'cloud' ? accountId : undefined,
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
    const { hosting, clientId, clientSecret } = this.config;
    const urls = hosting === 'cloud' ? [`${this.cloudSignInUrl()}/Token`] : tokenUrlsOf(this.config, form.grant_type);
    if (!clientSecret) return this.request(caller, urls, { ...form, ...(clientId && { client_id: clientId }) });
    return this.request(caller, urls, form, `Basic ${Buffer.from(`${clientId}:${clientSecret}`).toString('base64')}`);
  }

  /** An assertion holds by Cloud's clock. If a refusal shows that to be far from ours, it is signed once more. */
  private async requestAsPrincipal(
    caller: Caller,
    key: AccessKey,
    secret: string,
    cloudNow?: number,
  ): Promise<Session> {
    const form = { grant_type: 'client_credentials', scope: SCOPES.join(' ') };
    const authorization = `Bearer ${await signAssertion(key, secret, cloudNow ?? Date.now())}`;
    const reply = await this.post(caller, `${this.cloudSignInUrl()}/Token`, form, authorization);
    if (isSuccess(reply)) return this.sessionOf(reply);

    const { code, message, extensions } = this.refusalOf(reply, form, authorization);
    const statedNow = Date.parse(headerOf(reply, 'date') ?? '');
    const isClockOff = reply.status <= 401 && Math.abs(statedNow - Date.now()) > BACKDATING_MS / 2;
    if (isClockOff && !cloudNow) return this.requestAsPrincipal(caller, key, secret, statedNow);
    throw reply.status === 404 ? this.noRoute() : new PassingRefusal(code, message, extensions);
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

  /** A route that is not there, or lacks the grant, has not looked at the secret, so trying the next is safe. */
  private async request(caller: Caller, urls: string[], form: Form, authorization?: string): Promise<Session> {
    const proven = this.provenUrls.get(form.grant_type);
    let lacksGrant: GatewayError | undefined;
    for (const url of new Set(proven ? [proven, ...urls] : urls)) {
      const reply = await this.post(caller, url, form, authorization);
      if (isSuccess(reply)) {
        this.provenUrls.set(form.grant_type, url);
        return this.sessionOf(reply);
      }
      const refusal = this.refusalOf(reply, form, authorization);
      const isNoRoute = [404, 405].includes(reply.status) && refusal.extensions.upstream?.code !== UNKNOWN_REPOSITORY;
      if (refusal.code === 'UNSUPPORTED') lacksGrant = refusal;
      else if (!isNoRoute) throw refusal;
    }
    throw lacksGrant ?? this.noRoute();
  }

  private post(caller: Caller, url: string, form: Form, authorization?: string): Promise<Reply> {
    return this.upstream.send(strangerOf(caller), {
      purpose: 'signIn',
      method: 'POST',
      ...splitUrl(url),
      headers: {
        accept: 'application/json',
        'content-type': 'application/x-www-form-urlencoded',
        ...(authorization && { authorization }),
      },
      body: new URLSearchParams(form).toString(),
    });
  }

  private sessionOf(reply: Reply): Session {
    const { access_token, expires_in, refresh_token } = readJson(this.upstream.sourceId, 'signIn', reply, tokenReply);
    return {
      token: access_token,
      expiresAt: expires_in ? new Date(Date.now() + expires_in * 1000).toISOString() : null,
      refreshToken: refresh_token ?? null,
    };
  }

  private refusalOf(reply: Reply, form: Form, authorization?: string): GatewayError {
    const { clientSecret, serviceAccount } = this.config;
    const sent = [authorization?.split(' ')[1], clientSecret, serviceAccount?.servicePrincipalKey];
    const secrets = [...sent, ...SECRET_PARAMETERS.map((name) => form[name])].filter((secret) => secret !== undefined);
    return refusalOf(this.upstream.sourceId, 'signIn', reply, secrets);
  }

  private noRoute(): GatewayError {
    const what = '404 for the sign-in route, so its `url`, `repository` or `routes.token` is wrong';
    return oddReply(this.upstream.sourceId, what, 404);
  }
}

function checkPkceText(name: string, text: string): void {
  if (!PKCE_TEXT.test(text)) throw badInput(`${name} expects 43 to 128 characters from A-Z, a-z, 0-9 and "-._~".`);
}
