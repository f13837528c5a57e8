import { gatewayCaller, type Caller, type Credential } from '../../model/caller.js';
import type { Checklist } from '../../model/checklist.js';
import { joinId } from '../../model/ids.js';
import { requireCapability, type Capability, type CodeFlow, type Session, type Source } from '../../model/source.js';
import { baseUrlOf, encodeText, principalOf, type Principal } from '../http/call.js';
import type { Runtime } from '../http/runtime.js';
import { Upstream } from '../http/upstream.js';
import { SignInGuard } from '../sign-in-guard.js';
import { Tokens } from '../tokens.js';
import { Api, type Server, type TokenSource } from './api.js';
import { Grants } from './auth/grants.js';
import { readAccessKey } from './auth/service-principal.js';
import { capabilitiesOf } from './capabilities.js';
import { LaserficheClient } from './client.js';
import { createDefinitionCache, Definitions } from './definitions.js';
import { DIALECTS } from './dialects.js';
import { diagnose } from './doctor.js';
import { ID_FORMS, ROOT } from './ids.js';
import { Searches } from './search/searches.js';
import { checkedSyntax } from './search/syntax.js';
import type { LaserficheConfig } from './settings.js';

const CLOUD_ALLOWANCES = { callsPerMinute: 100, transfersPerMinute: 30, longTasks: 1 };

export class LaserficheSource implements Source {
  readonly kind = 'laserfiche';
  readonly ids = ID_FORMS;
  readonly capabilities: readonly Capability[];
  readonly timeZone: string;
  readonly tree: Source['tree'];
  readonly codeFlow?: CodeFlow;

  private readonly server: Server;
  private readonly grants: Grants;
  private readonly guard: SignInGuard;
  private readonly tokens = new Tokens();
  private readonly definitions = createDefinitionCache();
  private readonly searches = new Searches();

  constructor(
    readonly id: string,
    config: LaserficheConfig,
    runtime: Runtime,
  ) {
    const { url, api, repository, hosting } = config;
    const allowances = hosting === 'cloud' ? CLOUD_ALLOWANCES : {};
    const where = { scope: `${url}/${repository}`, account: accountOf(config), trialUrl: `${url}/${api}/Repositories` };
    const upstream = new Upstream(id, { ...allowances, ...config, ...where }, runtime);
    this.capabilities = capabilitiesOf(config);
    this.timeZone = config.timeZone;
    this.tree = { rootId: joinId(id, ROOT), pathSeparator: '\\' };
    this.grants = new Grants(config, upstream);
    this.guard = new SignInGuard(id, runtime.limits.maxFailedSignIns);
    if (this.capabilities.includes('CODE_SIGN_IN')) this.codeFlow = this.grants;
    this.server = {
      id,
      config,
      upstream,
      capabilities: this.capabilities,
      dialect: DIALECTS[api],
      isV1: api === 'v1',
      repository: baseUrlOf(`${url}/${api}/Repositories/${encodeText(repository)}`),
    };
  }

  clientFor(caller: Caller): LaserficheClient {
    const credential = caller.credentialFor(this.id);
    const principal = principalOf(caller, credential);
    const api = new Api(this.server, principal, this.tokenSource(principal, credential));
    return new LaserficheClient(api, new Definitions(api, this.definitions), this.searches);
  }

  async signIn(caller: Caller, username: string, password: string): Promise<Session> {
    requireCapability(this, 'PASSWORD_SIGN_IN');
    return this.guard.attempt(caller, { username, password }, () => this.grants.password(caller, username, password));
  }

  /** Only v1 on Cloud has a route that ends a session. One that was got with a password ends by being forgotten. */
  async signOut(caller: Caller): Promise<boolean> {
    const credential = caller.credentialFor(this.id);
    if (credential.type === 'basic') return this.tokens.take(principalOf(caller, credential).key) !== undefined;
    if (credential.type !== 'bearer' || !this.canEndSessions()) return false;
    await this.clientFor(caller).api.write('POST', 'ServerSession/Invalidate');
    return true;
  }

  checkSyntax(syntax: string): void {
    checkedSyntax(syntax);
  }

  diagnose(caller: Caller, checklist: Checklist): Promise<boolean> {
    return diagnose(this.server, caller, () => this.clientFor(caller), checklist);
  }

  async close(): Promise<void> {
    const token = this.tokens.take('service');
    this.tokens.endAll();
    if (token) await this.signOut(gatewayCaller({ type: 'bearer', token }));
  }

  private canEndSessions(): boolean {
    return this.server.isV1 && this.server.config.hosting === 'cloud';
  }

  private tokenSource({ caller, key }: Principal, credential: Credential): TokenSource {
    if (credential.type === 'bearer') return { get: () => credential.token };
    const signIn = (): Promise<Session> =>
      credential.type === 'basic'
        ? this.signIn(caller, credential.username, credential.password)
        : this.grants.serviceAccount(caller);
    // A search or task belongs to the token that started it, so a request keeps its token until that is refused.
    let held: string | undefined;
    return {
      get: async () => (held ??= await this.tokens.tokenFor(key, credential.type === 'service', signIn)),
      drop: (token) => {
        if (held === token) held = undefined;
        this.tokens.drop(key, token);
      },
    };
  }
}

/** A source with figures of its own has been given its share of the account already. */
function accountOf({
  url,
  accountId,
  serviceAccount,
  callsPerMinute,
  transfersPerMinute,
}: LaserficheConfig): string | undefined {
  const key = callsPerMinute || transfersPerMinute ? undefined : serviceAccount?.accessKey;
  const account = accountId ?? (key && readAccessKey(key)?.accountId);
  return account && `${new URL(url).origin}/${account}`;
}
