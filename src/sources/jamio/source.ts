import type { Caller } from '../../model/caller.js';
import type { Catalog } from '../../model/catalog.js';
import type { Checklist } from '../../model/checklist.js';
import type { Capability, IdForms, Session, Source } from '../../model/source.js';
import { baseUrlOf, principalOf } from '../http/call.js';
import type { Runtime } from '../http/runtime.js';
import { Upstream } from '../http/upstream.js';
import { Api } from './api.js';
import type { Server } from './server.js';
import { JamioClient } from './client.js';
import { diagnose } from './doctor.js';
import { idFormsWith } from './ids.js';
import { Logins } from './logins.js';
import { modelsOf } from './models.js';
import type { JamioConfig } from './settings.js';

export class JamioSource implements Source {
  readonly kind = 'jamio';
  readonly capabilities: readonly Capability[] = ['EVENTS', 'PASSWORD_SIGN_IN'];
  readonly timeZone: string;
  readonly ids: IdForms;

  private readonly server: Server;
  private readonly logins: Logins;

  constructor(
    readonly id: string,
    config: JamioConfig,
    runtime: Runtime,
    resourceTypes: readonly string[],
  ) {
    const upstream = new Upstream(id, { ...config, scope: `${config.url}/${config.area}` }, runtime);
    this.timeZone = config.timeZone ?? 'UTC';
    this.ids = idFormsWith(resourceTypes);
    this.server = {
      id,
      config,
      upstream,
      timeZone: this.timeZone,
      models: modelsOf(config),
      root: baseUrlOf(config.url),
    };
    this.logins = new Logins(this.server);
  }

  clientFor(caller: Caller): JamioClient {
    const credential = caller.credentialFor(this.id);
    return new JamioClient(new Api(this.server, principalOf(caller, credential), credential, this.logins));
  }

  signIn(caller: Caller, username: string, password: string): Promise<Session> {
    return this.logins.signIn(caller, { username, password });
  }

  signOut(caller: Caller): Promise<boolean> {
    return this.logins.signOut(caller);
  }

  diagnose(caller: Caller, checklist: Checklist, catalogs: readonly Catalog[]): Promise<boolean> {
    return diagnose({ server: this.server, caller, connect: () => this.clientFor(caller), checklist, catalogs });
  }

  close(): Promise<void> {
    this.logins.endAll();
    return Promise.resolve();
  }
}
