import type { Logger } from 'pino';
import type { Config } from '../config/schema.js';
import type { Services } from '../graphql/context.js';
import type { Source } from '../model/source.js';
import type { Credentials } from './credentials.js';
import type { Links } from './links.js';
import type { Metrics } from './metrics.js';

/** What the routes are made from. */
export interface Dependencies {
  config: Config;
  sources: ReadonlyMap<string, Source>;
  services: Services;
  credentials: Credentials;
  links: Links;
  metrics: Metrics;
  log: Logger;
  /** Headers that the explorer starts with. Anyone who opens it can read them. */
  explorerHeaders: Record<string, string>;
  /** Lets a shutdown wait for work that its caller may have left. */
  track<T>(work: Promise<T>): Promise<T>;
}
