import type { ACCOUNTS, SignIn } from './accounts.js';
import type { SandboxConfig } from './gateway-config.js';
import type { Faults } from './http/faults.js';
import type { ServerHandle } from './http/server.js';
import type { JamioSettings } from './jamio/settings.js';
import type { JamioStore } from './jamio/store.js';
import type { LaserficheSettings } from './laserfiche/settings.js';
import type { LaserficheStore } from './laserfiche/store.js';
import type { Distribution } from './sample/distributions.js';

export interface SandboxOptions {
  /** Default 127.0.0.1. */
  host?: string;
  /** Laserfiche listens on this port and Jamio on the next. By default each takes a free one. */
  port?: number;
  /** How many Laserfiche documents to generate beside the fixed ones; Jamio gets 40% as many. Default 300. */
  entries?: number;
  /**
   * How the Amount, Vendor and Due Date of the generated Laserfiche invoices are spread. Default `even`.
   * `ties` puts three values on 60% of them, and `blanks` leaves 99.9% without.
   */
  distribution?: Distribution;
  /** Starts with only the root folder and the users: no definitions, models or catalogs. */
  empty?: boolean;
  faults?: Partial<Faults>;
  laserfiche?: Partial<LaserficheSettings>;
  jamio?: Partial<JamioSettings>;
}

export interface SandboxUsers extends Record<keyof typeof ACCOUNTS, SignIn> {
  /** Signs in to Laserfiche Cloud as the service account. It is new at each start. */
  servicePrincipal: { accessKey: string; servicePrincipalKey: string };
  /**
   * The `client_id` for Laserfiche Cloud's code flow. The Web App `sandbox-web-app` has the secret `sandbox-web-secret`.
   * To skip the sign-in form, post `username` and `password`, or `deny`, to its URL.
   */
  cloudClientId: string;
}

export interface LaserficheHandle extends ServerHandle {
  store: LaserficheStore;
  /** The settings in force. A change takes effect with the next call. */
  settings: LaserficheSettings;
  /** How many searches hold a slot, over all users. */
  openSearches: () => number;
  /** Ends every access token. Refresh tokens go on working. */
  expireTokens: () => void;
}

export interface JamioHandle extends ServerHandle {
  store: JamioStore;
  /** The settings in force. A change takes effect with the next call. */
  settings: JamioSettings;
  openSessions: () => number;
  expireSessions: () => void;
}

export interface Sandbox {
  /** A gateway configuration for these two servers. */
  config: SandboxConfig;
  users: SandboxUsers;
  faults: Faults;
  laserfiche: LaserficheHandle;
  jamio: JamioHandle;
  /** Stops both servers and cuts their connections. */
  close: () => Promise<void>;
}
