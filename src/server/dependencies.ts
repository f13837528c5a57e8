import type { GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import type { Config } from '../config/schema.js';
import type { Services } from '../graphql/context.js';
import type { Source } from '../model/source.js';
import type { Credentials } from './credentials.js';
import type { KeyStore } from './idempotency/key-store.js';
import type { InProgress } from './in-progress.js';
import type { Links } from './links.js';
import type { Metrics } from './metrics.js';
import type { LoadGauge } from './overload.js';
import type { SpoolSpace } from './reading/spool.js';

/** What the routes are made from. */
export interface Dependencies {
  config: Config;
  schema: GraphQLSchema;
  sources: ReadonlyMap<string, Source>;
  services: Services;
  credentials: Credentials;
  links: Links;
  idempotencyKeys: KeyStore;
  spoolSpace: SpoolSpace;
  load: LoadGauge;
  metrics: Metrics;
  log: Logger;
  /** Headers that the explorer starts with. Anyone who opens it can read them. */
  explorerHeaders: Record<string, string>;
  explorerExamples?: string[];
  /** False from the first moment of a shutdown. */
  isReady: boolean;
  /** What a shutdown waits for. A write stays here after its caller has left. */
  inProgress: InProgress;
}
