import { LRUCache } from 'lru-cache';
import { gatewayCaller, type Caller, type Credential } from '../../model/caller.js';
import { hasCode } from '../../model/errors.js';
import type { Session } from '../../model/source.js';
import { principalOf, strangerOf, type Principal } from '../http/call.js';
import { isSuccess, readJson } from '../http/failures.js';
import { SignInGuard } from '../sign-in-guard.js';
import { Tokens } from '../tokens.js';
import type { Server } from './server.js';
import { refusalOf } from './errors.js';
import { session } from './wire.js';

const SOURCE_NAME = 'ecm-gateway';
const JSON_HEADERS = { accept: 'application/json', 'content-type': 'application/json' };
/** Headers carry no other characters faithfully, and lose spaces at their ends. */
const FITS_HEADER = /^[\x21-\x7e](?:[\x20-\x7e]*[\x21-\x7e])?$/;

interface Login {
  username: string;
  password: string;
}

export interface Authenticated<T> {
  isWrite: boolean;
  /** Makes one call with the given login headers. `secret` is the one among them that no error may repeat. */
  send(headers: Record<string, string>, secret: string): Promise<T>;
}

/** Signs each call in to one Jamio source, in the way that fits its credential. */
export class Logins {
  private readonly guard: SignInGuard;
  private readonly tokens = new Tokens((token) => this.endInBackground(token));
  private readonly accepted = new LRUCache<string, true>({
    maxSize: 500_000,
    sizeCalculation: (_, key) => key.length,
    ttl: 5 * 60_000,
  });
  private readonly onTrial = new Map<string, Promise<unknown>>();

  constructor(private readonly server: Server) {
    this.guard = new SignInGuard(server.id, server.upstream.runtime.limits.maxFailedSignIns);
  }

  authenticate<T>(principal: Principal, credential: Credential, call: Authenticated<T>): Promise<T> {
    const { caller } = principal;
    const { serviceAccount = { username: '', password: '' }, area } = this.server.config;
    switch (credential.type) {
      case 'bearer':
        return this.noteAccepted(principal, call.send({ Token: credential.token }, credential.token));
      case 'service':
        return this.inSession(principal, true, () => this.openSession(caller, serviceAccount), call);
      case 'basic':
        return [area, credential.username, credential.password].every((text) => FITS_HEADER.test(text))
          ? this.perCall(principal, credential, call)
          : this.noteAccepted(
              principal,
              this.inSession(principal, false, () => this.signIn(caller, credential), call),
            );
    }
  }

  /** The service account is the gateway's own, and needs no proof. */
  wasAcceptedLately({ key }: Principal, credential: Credential): boolean {
    return credential.type === 'service' || this.accepted.has(key);
  }

  signIn(caller: Caller, login: Login): Promise<Session> {
    return this.guard.attempt(caller, login, () => this.openSession(caller, login));
  }

  /** False when the credential stands for no session of the caller's own. */
  async signOut(caller: Caller): Promise<boolean> {
    const credential = caller.credentialFor(this.server.id);
    if (credential.type === 'service') return false;
    const principal = principalOf(caller, credential);
    const token = credential.type === 'bearer' ? credential.token : this.tokens.take(principal.key);
    if (token) await this.endSession(principal, token, 'write');
    return token !== undefined;
  }

  endAll(): void {
    this.tokens.endAll();
  }

  private async noteAccepted<T>({ key }: Principal, call: Promise<T>): Promise<T> {
    try {
      const result = await call;
      this.accepted.set(key, true);
      return result;
    } catch (error) {
      if (hasCode(error, 'UNAUTHENTICATED')) this.accepted.delete(key);
      throw error;
    }
  }

  private async inSession<T>(
    { key }: Principal,
    isServiceAccount: boolean,
    signIn: () => Promise<Session>,
    call: Authenticated<T>,
  ): Promise<T> {
    const token = await this.tokens.tokenFor(key, isServiceAccount, signIn);
    try {
      return await call.send({ Token: token }, token);
    } catch (error) {
      if (!hasCode(error, 'UNAUTHENTICATED')) throw error;
      this.tokens.drop(key, token);
      // The status for an expired session is not documented. Only a 500 could have come after the work.
      if (error.extensions.upstream?.status === 500 && call.isWrite) throw error;
      const renewed = await this.tokens.tokenFor(key, isServiceAccount, signIn);
      return call.send({ Token: renewed }, renewed);
    }
  }

  /** Every such call is a login, and failed ones lock the account, so an unproven password goes on one call alone. */
  private async perCall<T>(principal: Principal, login: Login, call: Authenticated<T>): Promise<T> {
    const { caller, key } = principal;
    const headers = {
      IdentityRepositoryName: this.server.config.area,
      UserName: login.username,
      Password: login.password,
    };
    for (let trial; (trial = this.onTrial.get(key));) await trial;

    const send = (): Promise<T> => call.send(headers, login.password);
    const isProven = this.accepted.has(key);
    const result = isProven ? send() : this.guard.attempt(caller, login, send);
    const verdict = result.then(
      () => void this.accepted.set(key, true),
      (error: unknown) => {
        if (hasCode(error, 'NOT_FOUND', 'FORBIDDEN')) this.accepted.set(key, true);
        if (hasCode(error, 'UNAUTHENTICATED')) this.accepted.delete(key);
        // Those who wait share this failure. In turn, each would take as long to meet it.
        if (hasCode(error, 'UNAUTHENTICATED', 'SOURCE_UNAVAILABLE') && error !== caller.cancellation.reason) {
          throw error;
        }
      },
    );
    if (!isProven) this.onTrial.set(key, verdict);
    try {
      await verdict;
    } finally {
      if (!isProven) this.onTrial.delete(key);
    }
    return result;
  }

  private async openSession(caller: Caller, { username, password }: Login): Promise<Session> {
    const { id, config, root, upstream } = this.server;
    const reply = await upstream.send(strangerOf(caller), {
      purpose: 'signIn',
      method: 'POST',
      origin: root.origin,
      path: `${root.path}/Session`,
      headers: JSON_HEADERS,
      body: JSON.stringify({
        IdentityRepositoryName: config.area,
        UserName: username,
        Password: password,
        Source: SOURCE_NAME,
      }),
    });
    if (!isSuccess(reply)) throw refusalOf(id, 'signIn', reply, [password]);
    return { token: readJson(id, 'signIn', reply, session).Token, expiresAt: null, refreshToken: null };
  }

  private async endSession(principal: Principal, token: string, purpose: 'write' | 'close'): Promise<void> {
    const { id, root, upstream } = this.server;
    const headers = { ...JSON_HEADERS, Token: token };
    const call = { purpose, method: 'DELETE', origin: root.origin, path: `${root.path}/Session/current`, headers };
    const reply = await upstream.send(principal, call);
    const wasOver = purpose === 'close' && reply.status === 401;
    if (!isSuccess(reply) && !wasOver) throw refusalOf(id, purpose, reply, [token]);
  }

  private endInBackground(token: string): void {
    const principal = strangerOf(gatewayCaller({ type: 'bearer', token }));
    void this.server.upstream.runtime.inBackground('end a Jamio session', this.endSession(principal, token, 'close'));
  }
}
