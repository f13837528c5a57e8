import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { request } from 'undici';
import { CORES, onCores } from './cores.js';
import { Usage } from './usage.js';

const START_MS = 60_000;
const STOP_MS = 45_000;
/** Nothing else is inherited, so no stray variable can tune a contestant or turn its telemetry on. */
const BARE_ENV = { PATH: process.env.PATH, TMPDIR: tmpdir(), NODE_ENV: 'production' };

const running = new Set<Child>();
const scratch = mkdtempSync(join(tmpdir(), 'ecm-gateway-load-'));
let scratchFiles = 0;

process.on('exit', () => {
  for (const child of running) child.process.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));

export interface ChildOptions {
  cores?: number[];
  cwd?: string;
  env?: Record<string, string>;
  stopSignal?: NodeJS.Signals;
}

/** A Node process that logs to a file, and ends with this one at the latest. */
export class Child {
  readonly process: ChildProcess;
  readonly usage: Usage;
  private readonly logFile = scratchFile('log');
  private readonly stopSignal: NodeJS.Signals;
  private readonly ended: Promise<unknown>;

  constructor(nodeArguments: string[], { cores = CORES.all, cwd, env, stopSignal = 'SIGTERM' }: ChildOptions = {}) {
    const [command, ...rest] = onCores(cores, [process.execPath, ...nodeArguments]);
    const log = openSync(this.logFile, 'a');
    this.process = spawn(command, rest, { cwd, env: { ...BARE_ENV, ...env }, stdio: ['ignore', log, log, 'ipc'] });
    closeSync(log);
    this.stopSignal = stopSignal;
    this.usage = new Usage(this.process.pid!);
    this.ended = once(this.process, 'exit').then(() => running.delete(this));
    running.add(this);
  }

  log() {
    return readFileSync(this.logFile, 'utf8');
  }

  /** Sends a message, and resolves to the next one that comes back. */
  ask(message: object): Promise<any> {
    this.process.send(message);
    return this.nextMessage();
  }

  async nextMessage(): Promise<any> {
    const [message] = await Promise.race([once(this.process, 'message'), this.ended.then(() => this.fail('ended'))]);
    return message;
  }

  async listeningAt(url: string) {
    for (const deadline = Date.now() + START_MS; running.has(this) && Date.now() < deadline; await sleep(10)) {
      const reply = await request(url, { method: 'OPTIONS' }).catch(() => undefined);
      if (reply) return reply.body.dump();
    }
    this.fail('did not start');
  }

  /** Resolves to the exit code, which is null when it had to be killed. */
  async stop() {
    const impatience = setTimeout(() => this.process.kill('SIGKILL'), STOP_MS);
    this.process.kill(this.stopSignal);
    await this.ended;
    clearTimeout(impatience);
    return this.process.exitCode;
  }

  private fail(what: string): never {
    throw new Error(`${this.process.spawnargs.join(' ')} ${what}:\n${this.log().slice(-2000)}`);
  }
}

export function stopAll() {
  return Promise.all([...running].map((child) => child.stop()));
}

export function giveUpAfter(seconds: number) {
  const giveUp = () => {
    console.error(`Gave up after ${seconds} s.`);
    process.exit(1);
  };
  setTimeout(giveUp, seconds * 1000).unref();
}

export function scratchFile(extension: string) {
  return join(scratch, `${++scratchFiles}.${extension}`);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
