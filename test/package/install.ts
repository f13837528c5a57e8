// Installs the package outside the checkout and uses it as a user would. With --git, from this repository's HEAD.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installAsDocumented, useAsDocumented } from './own-servers.js';

const EMBEDDING = `
import { startGateway, startSandbox, type Gateway } from 'ecm-gateway';

const sandbox = await startSandbox({ entries: 10 });
const gateway: Gateway = await startGateway(sandbox.config, { port: 0, log: { write() {} } });
console.log((await fetch(gateway.url + '/healthz')).status);
await gateway.close();
await sandbox.close();
`;

const checkout = resolve(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'gateway-install-'));
const run = (command: string, args: string[], cwd = folder) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], timeout: 600_000 });

function install() {
  if (process.argv.includes('--git')) return installAsDocumented(folder, `git+${pathToFileURL(checkout)}`);
  run('npm', ['pack', '--silent', '--pack-destination', folder], checkout);
  installAsDocumented(folder);
}

async function checkCommand() {
  const server = spawn(join(folder, 'node_modules/.bin/ecm-gateway'), ['serve', '--port', '0'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 60_000,
  });
  try {
    const url = await new Promise<string>((resolveUrl, reject) => {
      server.stdout.on('data', (output) => /http:\S+\/graphql/.exec(String(output))?.forEach(resolveUrl));
      server.on('exit', () => reject(new Error('The command ended before it was serving.')));
    });
    const page = await (await fetch(url, { headers: { accept: 'text/html' } })).text();
    assert.equal((await fetch(new URL(/src="(.+?)"/.exec(page)![1]!, url))).status, 200);

    const { examples, headers } = JSON.parse(/json">(.+?)<\/script>/.exec(page)![1]!);
    const body = JSON.stringify({ query: examples[0] });
    const answer = await fetch(url, {
      method: 'POST',
      headers: { ...headers, 'content-type': 'application/json' },
      body,
    });
    assert.match(await answer.text(), /^{"data":.*JAMIO.*LASERFICHE/);
  } finally {
    server.kill();
  }
}

function checkEmbedding() {
  writeFileSync(join(folder, 'embed.mts'), EMBEDDING);
  const types = ['--types', 'node', '--typeRoots', join(checkout, 'node_modules/@types')];
  run(join(checkout, 'node_modules/.bin/tsc'), [
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    ...types,
    'embed.mts',
  ]);
  assert.equal(run(process.execPath, ['embed.mjs']), '200\n');
}

try {
  install();
  await useAsDocumented(folder);
  await checkCommand();
  checkEmbedding();
  console.log(
    'The installed package does as the README says, serves the sandbox and the explorer, and can be embedded.',
  );
} finally {
  rmSync(folder, { recursive: true });
}
