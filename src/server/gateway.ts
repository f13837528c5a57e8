import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { pino, type Logger } from 'pino';
import { checkConfig } from '../config/load.js';
import type { Config } from '../config/schema.js';
import { buildSchemas } from '../graphql/schema.js';
import { within } from '../model/waiting.js';
import { connectRedis } from '../sources/http/redis-permits.js';
import { Runtime } from '../sources/http/runtime.js';
import { createSources, type SourceKind } from '../sources/kind.js';
import { SOURCE_KINDS } from '../sources/registry.js';
import { createApollo } from './apollo.js';
import { createApp } from './app.js';
import { Credentials } from './credentials.js';
import { Links } from './links.js';
import { Metrics } from './metrics.js';
import { createServices } from './services.js';

const IDLE_SWEEP_MS = 50;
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
}

export interface Gateway {
  /** Such as `http://127.0.0.1:4000`. The API is at `/graphql` below it. */
  url: string;
  /** Lets requests in progress finish, then closes the searches and sessions that the gateway opened. */
  close(): Promise<void>;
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
  const runtime = await createRuntime(config, metrics, log);
  const apollo = createApollo(buildSchemas({ kinds }).served, config, log);
  const working = new Set<Promise<unknown>>();

  try {
    const sources = createSources(config, kinds, runtime);
    const services = createServices(config, sources);
    await apollo.start();
    const app = await createApp(apollo, {
      config,
      sources,
      services,
      metrics,
      log,
      explorerHeaders,
      credentials: new Credentials(config.clients),
      links: new Links(config.server.secret, config.server.linkSeconds),
      track(work) {
        const done = (): unknown => working.delete(ended);
        const ended: Promise<unknown> = work.then(done, done);
        working.add(ended);
        return work;
      },
    });
    await app.listen({ host, port });

    const shutDown = async (): Promise<void> => {
      await drain(app, config.server.drainSeconds * 1000, async () => {
        await Promise.all(working);
        await runtime.finishChores();
      });
      for (const source of sources.values()) {
        if (source.close) void runtime.inBackground(`sign out of "${source.id}"`, source.close());
      }
      await within(SIGN_OUT_MS, runtime.finishChores());
      await Promise.all([apollo.stop(), runtime.close()]);
    };
    let closing: Promise<void> | undefined;
    return { url: urlOf(app.server.address() as AddressInfo), close: () => (closing ??= shutDown()) };
  } catch (error) {
    await runtime.close();
    throw error;
  }
}

async function createRuntime({ limits, redis }: Config, metrics: Metrics, log: Logger): Promise<Runtime> {
  const warn = (message: string): void => log.warn(message);
  return new Runtime(limits, {
    meter: metrics,
    warn,
    sharedPermits: redis ? await connectRedis(redis, warn) : undefined,
  });
}

/** Stops taking requests, and waits for those in progress and then for `rest`, within one deadline. */
async function drain(app: FastifyInstance, patienceMs: number, rest: () => Promise<void>): Promise<void> {
  // A connection that was busy when the server closed would otherwise be kept alive for another minute.
  const sweeper = setInterval(() => app.server.closeIdleConnections(), IDLE_SWEEP_MS);
  await within(patienceMs, app.close().then(rest));
  clearInterval(sweeper);
  app.server.closeAllConnections();
}

function urlOf({ address, family, port }: AddressInfo): string {
  if (address === '0.0.0.0' || address === '::') return `http://localhost:${port}`;
  return `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`;
}
