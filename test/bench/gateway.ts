import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child, freePort, scratchFile, type ChildOptions } from './processes.js';

const MAIN = join(import.meta.dirname, '../../dist/cli/main.js');

export interface GatewayOptions extends ChildOptions {
  nodeFlags?: string[];
}

/** The built gateway as its own process. Without a configuration it serves its built-in sandbox. */
export async function launchGateway(config?: object, { nodeFlags = [], ...options }: GatewayOptions = {}) {
  if (!existsSync(MAIN)) throw new Error('Build the gateway first: npm run build');
  const port = await freePort();
  const flags = ['--port', String(port), ...(config ? ['--config', fileWith(config)] : [])];
  const child = new Child([...nodeFlags, MAIN, 'serve', ...flags], options);
  const url = `http://127.0.0.1:${port}/graphql`;
  await child.listeningAt(url);
  return { child, url };
}

function fileWith(config: object) {
  const file = scratchFile('json');
  writeFileSync(file, JSON.stringify(config));
  return file;
}
