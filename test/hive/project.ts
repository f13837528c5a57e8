// A user's project, made of the files and commands that docs/hive-gateway.md prints.
import { exec } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Child, freePort, scratchFile } from '../bench/processes.js';

const PAGE = readFileSync(join(import.meta.dirname, '../../docs/hive-gateway.md'), 'utf8');
const PEERS = join(import.meta.dirname, '../bench/peers');
const NO_TELEMETRY = { OTEL_SDK_DISABLED: 'true', DO_NOT_TRACK: '1', SCARF_ANALYTICS: 'false' };

export function blocksOf(language: string) {
  return [...PAGE.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code!);
}

/** The page's command that starts with these words. */
export function commandOf(start: string) {
  const commands = blocksOf('sh').flatMap((block) => block.replaceAll('\\\n', '').split('\n'));
  const command = commands.find((line) => line.startsWith(start));
  if (!command) throw new Error(`The page has no command "${start}".`);
  return command;
}

export class Project {
  readonly folder = scratchFile('project');

  /** `addresses` maps the page's addresses to those of the test's servers. */
  static async create(addresses: Record<string, string>, { isLatest }: { isLatest: boolean }) {
    const project = new Project();
    mkdirSync(project.folder);
    await project.install(isLatest);
    for (const code of blocksOf('js')) {
      const located = Object.entries(addresses).reduce((text, [from, to]) => text.replaceAll(from, to), code);
      project.write(/^\/\/ (\S+)/.exec(code)![1]!, located);
    }
    return project;
  }

  /** The benchmark's lock file has the same packages. Its package.json is left behind, since it says `type: module`. */
  private async install(isLatest: boolean) {
    await this.run(commandOf('npm init'));
    if (!isLatest) {
      const { dependencies } = JSON.parse(readFileSync(join(PEERS, 'package.json'), 'utf8'));
      this.write('package.json', JSON.stringify({ ...JSON.parse(this.read('package.json')), dependencies }));
      copyFileSync(join(PEERS, 'package-lock.json'), join(this.folder, 'package-lock.json'));
    }
    await this.run(`${isLatest ? commandOf('npm install') : 'npm ci'} --ignore-scripts --no-audit --no-fund`);
  }

  read(name: string) {
    return readFileSync(join(this.folder, name), 'utf8');
  }

  write(name: string, content: string) {
    writeFileSync(join(this.folder, name), content);
  }

  async run(command: string) {
    const options = { cwd: this.folder, env: { ...process.env, ...NO_TELEMETRY }, timeout: 600_000 };
    return (await promisify(exec)(command, options)).stdout;
  }

  compose(config?: string) {
    return this.run(commandOf('npx mesh-compose') + (config ? ` --config-path ${config}` : ''));
  }

  /** Without npx in between, so that stopping the child stops the router. */
  async withRouter(config: string | undefined, use: (url: string) => Promise<void>) {
    const port = String(await freePort());
    const [, name, ...flags] = commandOf('npx hive-gateway').replace('5000', port).split(' ');
    const router = new Child(
      [join(this.folder, 'node_modules/.bin', name!), ...flags, ...(config ? ['--config-path', config] : [])],
      { cwd: this.folder, env: NO_TELEMETRY, stopSignal: 'SIGKILL' },
    );
    try {
      await router.listeningAt(`http://127.0.0.1:${port}/graphql`);
      await use(`http://127.0.0.1:${port}`);
    } catch (error) {
      console.error(router.log().slice(-2000));
      throw error;
    } finally {
      await router.stop();
    }
  }
}
