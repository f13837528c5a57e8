import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { compiledCommand } from './compiled-command.js';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export function temporaryFile(content: string | Buffer, name = 'gateway.yaml') {
  const folder = mkdtempSync(join(tmpdir(), 'gateway-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Runs the command in a process of its own. */
export function runCommand(...args: string[]) {
  const child = spawn(process.execPath, [compiledCommand(), ...args]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  return {
    child,
    ended: once(child, 'close').then(([status]) => ({ status, ...output })),
    async printed(pattern: RegExp) {
      await expect.poll(() => output.stdout + output.stderr, { timeout: 40_000 }).toMatch(pattern);
      return output.stdout;
    },
  };
}
