import type { BaseUrl } from '../http/call.js';
import type { Upstream } from '../http/upstream.js';
import type { Model } from './models.js';
import type { JamioConfig } from './settings.js';

/** What does not change from caller to caller. */
export interface Server {
  id: string;
  config: JamioConfig;
  /** UTC stands in when `config` names none. */
  timeZone: string;
  models: readonly Model[];
  root: BaseUrl;
  upstream: Upstream;
}
