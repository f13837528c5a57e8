import { ACCOUNTS, type SignIn } from './accounts.js';
import { withDefaults } from './common/defaults.js';
import { bareConfig, withSampleData } from './gateway-config.js';
import { NO_FAULTS } from './http/faults.js';
import { SandboxServer } from './http/server.js';
import { JamioApp } from './jamio/app.js';
import { Sessions as JamioSessions } from './jamio/sessions.js';
import { BASE_PATH as JAMIO_PATH } from './jamio/settings.js';
import { JamioStore } from './jamio/store.js';
import { LaserficheApp } from './laserfiche/app.js';
import { CLOUD_CLIENT_ID } from './laserfiche/auth/code-flow.js';
import type { ServicePrincipal } from './laserfiche/auth/service-principal.js';
import { BASE_PATH as LASERFICHE_PATH, defaultSettings } from './laserfiche/settings.js';
import { LaserficheStore } from './laserfiche/store.js';
import { fillArchive } from './sample/archive.js';
import { fillWorks } from './sample/works.js';
import type { Sandbox, SandboxOptions, SandboxUsers } from './types.js';

export type { SignIn } from './accounts.js';
export type { SandboxConfig } from './gateway-config.js';
export type { Call, Exchange, Interceptor } from './http/exchange.js';
export type { Faults } from './http/faults.js';
export type { Reply } from './http/messages.js';
export type { JamioDeviations, JamioSettings } from './jamio/settings.js';
export type { JamioStore, RecordInput } from './jamio/store.js';
export type { LaserficheDeviations, LaserficheSettings } from './laserfiche/settings.js';
export type { EntryInput, LaserficheStore } from './laserfiche/store.js';
export { DISTRIBUTIONS, type Distribution } from './sample/distributions.js';
export { SAMPLE_IDS } from './sample/ids.js';
export type * from './types.js';

/** Starts an emulated Laserfiche server and an emulated Jamio server, both in memory. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { host = '127.0.0.1', port = 0, entries = 300, distribution = 'even', empty = false } = options;
  const faults = withDefaults(NO_FAULTS, options.faults);
  const archive = new LaserficheApp(new LaserficheStore(), withDefaults(defaultSettings(), options.laserfiche), faults);
  const { store, settings, tasks, sessions, servicePrincipal } = archive.services;
  const works = {
    store: new JamioStore(),
    settings: withDefaults({ deviations: {} }, options.jamio),
    sessions: new JamioSessions(),
  };
  if (!empty) {
    fillArchive(store, entries, distribution);
    fillWorks(works.store, entries);
  }

  const laserficheServer = new SandboxServer(archive, faults);
  const jamioServer = new SandboxServer(new JamioApp(works), faults);
  const close = async (): Promise<void> => void (await Promise.all([laserficheServer.close(), jamioServer.close()]));
  try {
    const laserfiche = await laserficheServer.listen(host, port, LASERFICHE_PATH);
    const jamio = await jamioServer.listen(host, port && port + 1, JAMIO_PATH);
    const config = bareConfig(laserfiche.url, jamio.url, settings.hosting);
    return {
      config: empty ? config : withSampleData(config),
      users: usersOf(servicePrincipal),
      faults,
      laserfiche: {
        ...laserfiche,
        store,
        settings,
        openSearches: () => tasks.openSearches().length,
        expireTokens: () => sessions.expireAccessTokens(),
      },
      jamio: {
        ...jamio,
        store: works.store,
        settings: works.settings,
        openSessions: () => works.sessions.count,
        expireSessions: () => works.sessions.closeAll(),
      },
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

function usersOf({ accessKey, key }: ServicePrincipal): SandboxUsers {
  const signIn = ({ username, password }: SignIn): SignIn => ({ username, password });
  return {
    demo: signIn(ACCOUNTS.demo),
    guest: signIn(ACCOUNTS.guest),
    service: signIn(ACCOUNTS.service),
    mario: signIn(ACCOUNTS.mario),
    locked: signIn(ACCOUNTS.locked),
    servicePrincipal: { accessKey, servicePrincipalKey: key },
    cloudClientId: CLOUD_CLIENT_ID,
  };
}
