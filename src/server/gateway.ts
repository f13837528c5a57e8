import type { AddressInfo } from 'node:net';
import { pino } from 'pino';
import { checkConfig } from '../config/load.js';
import { buildSchemas } from '../graphql/schema.js';
import { within } from '../model/waiting.js';
import { connectRedis } from '../sources/http/redis-permits.js';
import { Runtime } from '../sources/http/runtime.js';
import { createSources, type SourceKind } from '../sources/kind.js';
import { SOURCE_KINDS } from '../sources/registry.js';
import { createApp } from './app.js';
import { Credentials } from './credentials.js';
import type { Dependencies } from './dependencies.js';
import { drain } from './drain.js';
import { KeyStore } from './idempotency/key-store.js';
import { sharedKeysIn } from './idempotency/shared-keys.js';
import { InProgress } from './in-progress.js';
import { Links } from './links.js';
import { Metrics } from './metrics.js';
import { LoadGauge } from './overload.js';
import { startPipeline } from './pipeline.js';
import { SpoolSpace } from './reading/spool.js';
import { createServices } from './services.js';

const SIGN_OUT_MS = 5000;
/** Saves a system call for each line. What is buffered is also written at exit. */
const BUFFERED = { sync: false, minLength: 8192, periodicFlush: 100 };

export interface GatewayOptions {
  /** In place of the configuration's `server.host`. */
  host?: string;
  /** In place of the configuration's `server.port`. 0 takes a free one. */
  port?: number;
  /** Gets each log line, as JSON. Default: standard output. */
  log?: { write(line: string): void };
  /** Headers that the explorer starts with. Anyone who opens it can read them. */
  explorerHeaders?: Record<string, string>;
  /** The operations that the explorer opens on, one a tab. Default: made from the catalogs and sources. */
  explorerExamples?: string[];
}

export interface Gateway {
  /** Such as `http://127.0.0.1:4000`. The API is at `/graphql` below it. */
  url: string;
  /** Lets requests in progress finish, then closes the searches and sessions that the gateway opened. */
  close(): Promise<void>;
  /** How many requests `close` had to cut off, as they outlasted `server.drainSeconds`. The log names each. */
  readonly requestsCutOff: number;
}

/** Starts a gateway. `settings` have the configuration file's format; a `ConfigError` says what is wrong with them. */
export function startGateway(settings: unknown, options: GatewayOptions = {}): Promise<Gateway> {
  return startGatewayWith(SOURCE_KINDS, settings, options);
}

export async function startGatewayWith(
  kinds: readonly SourceKind[],
  settings: unknown,
  options: GatewayOptions,
): Promise<Gateway> {
  const config = checkConfig(settings, kinds);
  const { host = config.server.host, port = config.server.port, explorerHeaders = {} } = options;
  const log = pino({ level: config.server.logLevel }, options.log ?? pino.destination(BUFFERED));
  const metrics = new Metrics();
  const warn = (message: string): void => log.warn(message);
  const redis = config.redis ? await connectRedis(config.redis, warn) : undefined;
  const runtime = new Runtime(config.limits, { meter: metrics, warn, sharedPermits: redis });
  const idempotencyKeys = new KeyStore(config, redis && (await sharedKeysIn(redis.client, config, warn)));
  const load = new LoadGauge();
  const release = async (): Promise<void> => {
    load.stop();
    idempotencyKeys.close();
    await runtime.close();
  };

  try {
    const sources = createSources(config, kinds, runtime);
    const dependencies: Dependencies = {
      config,
      schema: buildSchemas({ kinds, shape: config }).served,
      sources,
      services: createServices(config, sources, { log, leases: redis?.leases }),
      credentials: new Credentials(config.clients),
      links: new Links(config.server.secret, config.server.linkSeconds),
      idempotencyKeys,
      spoolSpace: new SpoolSpace(config.limits),
      load,
      metrics,
      log,
      explorerHeaders,
      explorerExamples: options.explorerExamples,
      isReady: true,
      inProgress: new InProgress(),
    };
    const pipeline = await startPipeline(dependencies);
    const app = await createApp(pipeline.answer, dependencies);
    await app.listen({ host, port });

    const shutDown = async (): Promise<void> => {
      dependencies.isReady = false;
      const { unreadySeconds } = config.server;
      if (unreadySeconds) await new Promise((resolve) => setTimeout(resolve, unreadySeconds * 1000));
      gateway.requestsCutOff = await drain(app, dependencies, runtime);
      for (const source of sources.values()) {
        if (source.close) void runtime.inBackground(`sign out of "${source.id}"`, source.close());
      }
      await within(SIGN_OUT_MS, runtime.finishChores());
      await Promise.all([pipeline.stop(), release()]);
    };
    let closing: Promise<void> | undefined;
    const url = urlOf(app.server.address() as AddressInfo);
    const gateway = { url, close: () => (closing ??= shutDown()), requestsCutOff: 0 };
    return gateway;
  } catch (error) {
    await release();
    throw error;
  }
}

function urlOf({ address, family, port }: AddressInfo): string {
  if (address === '0.0.0.0' || address === '::') return `http://localhost:${port}`;
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`;
}
