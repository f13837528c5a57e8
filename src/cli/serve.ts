import { setFlagsFromString } from 'node:v8';
import { loadConfig } from '../config/load.js';
import { ConfigError } from '../config/problems.js';
import type { Distribution } from '../sandbox/index.js';
import { sandboxExamples } from '../server/explorer-examples.js';
import { startGateway, type Gateway } from '../server/gateway.js';
import { onShutdown } from './signals.js';

export interface ServeFlags {
  config?: string;
  host?: string;
  port?: number;
  entries?: number;
  distribution?: Distribution;
}

export async function serve({ config, host, port, entries, distribution }: ServeFlags): Promise<void> {
  // Under load V8 sees rows outlive a collection, and then allocates them all as if they were long-lived. That costs a
  // listing up to half as much CPU again.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (config === undefined) return serveSandbox({ host, port, entries, distribution });
  if (entries !== undefined) throw new ConfigError('--entries sizes the sandbox, so it does not go with --config.');
  if (distribution) throw new ConfigError("--distribution shapes the sandbox's data, so it does not go with --config.");
  const gateway = await startGateway(await loadConfig(config), { host, port });
  onShutdown(() => closesCleanly(gateway));
  console.log(`ecm-gateway is serving ${config}.\nAPI and explorer: ${gateway.url}/graphql`);
}

async function serveSandbox({ host, port, entries, distribution }: ServeFlags): Promise<void> {
  const { startSandbox } = await import('../sandbox/index.js');
  const sandbox = await startSandbox({ entries, distribution });
  const { username, password } = sandbox.users.demo;
  const login = `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
  const explorerHeaders = Object.fromEntries(Object.keys(sandbox.config.sources).map((id) => [`X-Auth-${id}`, login]));
  try {
    const explorerExamples = await sandboxExamples();
    const gateway = await startGateway(sandbox.config, { host, port, explorerHeaders, explorerExamples });
    onShutdown(() => closesCleanly(gateway).finally(() => sandbox.close()));
    console.log(
      [
        'No --config given, so ecm-gateway is serving its built-in sandbox: sample data, in memory, on loopback.',
        `API and explorer: ${gateway.url}/graphql`,
        `The explorer is signed in as ${username}/${password}. Other clients send these headers:`,
        ...Object.entries(explorerHeaders).map(([name, value]) => `  ${name}: ${value}`),
      ].join('\n'),
    );
  } catch (error) {
    await sandbox.close();
    throw error;
  }
}

async function closesCleanly(gateway: Gateway): Promise<boolean> {
  await gateway.close();
  return gateway.requestsCutOff === 0;
}
