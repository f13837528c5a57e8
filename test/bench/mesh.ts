import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child, freePort, scratchFile, type ChildOptions } from './processes.js';

export const PEERS = join(import.meta.dirname, 'peers');
const MODULES = join(PEERS, 'node_modules');

/** Installs the peers on first use, and fails early when Mesh cannot be set up. */
export function preparePeers() {
  openApiFile();
  if (existsSync(join(MODULES, '.package-lock.json'))) return;
  console.log('Installing the peers, once.');
  execFileSync('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd: PEERS,
    stdio: 'inherit',
  });
}

export function peerVersion(name: string) {
  return `${name} ${JSON.parse(readFileSync(join(MODULES, name, 'package.json'), 'utf8')).version}`;
}

/** GraphQL Mesh, generated from Laserfiche's OpenAPI file, on Hive Gateway with JIT. */
export async function launchMesh(upstreamUrl: string, options: ChildOptions) {
  const port = String(await freePort());
  const flags = ['--jit', '--fork', '1', '--host', '127.0.0.1', '--port', port];
  const child = new Child([join(MODULES, '.bin/hive-gateway'), 'supergraph', compose(upstreamUrl), ...flags], {
    ...options,
    cwd: PEERS,
    // It is slow to leave on SIGTERM, and has nothing to save.
    stopSignal: 'SIGKILL',
    env: { OTEL_SDK_DISABLED: 'true', DO_NOT_TRACK: '1' },
  });
  const url = `http://127.0.0.1:${port}/graphql`;
  await child.listeningAt(url);
  return { child, url };
}

function compose(upstreamUrl: string) {
  const [corrected, supergraph] = [scratchFile('json'), scratchFile('graphql')];
  // The vendor's file misspells the property that tells the kinds of entry apart.
  writeFileSync(corrected, readFileSync(openApiFile(), 'utf8').replaceAll('"entry Type"', '"entryType"'));
  execFileSync(process.execPath, [join(MODULES, '.bin/mesh-compose'), '--output', supergraph], {
    cwd: PEERS,
    env: { OPENAPI_FILE: corrected, UPSTREAM_URL: upstreamUrl },
    stdio: 'pipe',
  });
  return supergraph;
}

function openApiFile() {
  const folder = process.env.LASERFICHE_OPENAPI_DIR;
  const file = folder && join(folder, 'laserfiche-v2.openapi.json');
  if (file && existsSync(file)) return file;
  throw new Error('Mesh needs LASERFICHE_OPENAPI_DIR to name the folder with laserfiche-v2.openapi.json.');
}
