#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { asError } from '../model/errors.js';
import { DISTRIBUTIONS } from '../sandbox/sample/distributions.js';
import type { DoctorFlags } from './doctor.js';
import type { InitFlags } from './init/index.js';
import { progressOn } from './progress.js';
import type { SandboxFlags } from './sandbox.js';
import type { SchemaFlags } from './schema.js';
import type { ServeFlags } from './serve.js';

const { version, description } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as {
  version: string;
  description: string;
};

const program = new Command('ecm-gateway').description(`${description}.`).version(version, '-v, --version');

// Each command loads its own code, so that --help answers at once.
program
  .command('init')
  .description('print a configuration for a server, read-only; on a terminal, asks for what is missing')
  .option('--kind <kind>', 'laserfiche or jamio (default: the one that the other flags fit)')
  .option('--source <id>', "the source's id (default: archive for Laserfiche, works for Jamio)")
  .option('--url <url>', 'the root of its REST API')
  .option('--user <source=name:password>', 'sign in with this; without :password, it is asked for')
  .option('--token <source=token>', 'or with this access token')
  .option('--repository <id>', "the repository (Jamio's default: that of the login)")
  .option('--template <name...>', 'Laserfiche: make catalogs of just these templates')
  .option('--hosting <hosting>', "Laserfiche: cloud or self-hosted (default: cloud when the url is Laserfiche's own)")
  .option('--area <name>', 'Jamio: the area')
  .option('--catalog <path...>', 'Jamio: the catalogs to read, each as /<repository>/Model/<id>')
  .option('--time-zone <zone>', "the server's zone, such as Europe/Rome")
  .action(async (flags: InitFlags) => (await import('./init/index.js')).init(flags));

program
  .command('serve')
  .description('run the gateway; with no configuration, over the built-in sandbox')
  .option('-c, --config <file>', 'the configuration, in YAML or JSON')
  .option('--host <host>', 'the address to listen on (default: server.host, or 127.0.0.1)')
  .option('-p, --port <number>', 'the port; 0 takes a free one (default: server.port, or 4000)', wholeNumber(65_535))
  .option(
    '--entries <number>',
    "with no configuration: the sandbox's generated documents (default: 300)",
    wholeNumber(1_000_000),
  )
  .addOption(distribution('with no configuration: '))
  .action(async (flags: ServeFlags) => (await import('./serve.js')).serve(flags));

program
  .command('sandbox')
  .description('run only the two emulated back ends, and print a configuration and sign-ins for them')
  .option(
    '-p, --port <number>',
    "Laserfiche's port; Jamio takes the next, and 0 takes free ones",
    wholeNumber(65_534),
    4100,
  )
  .option('--entries <number>', 'how many documents to generate', wholeNumber(1_000_000), 300)
  .addOption(distribution('').default('even'))
  .option('--latency <ms>', 'delay every call', wholeNumber(600_000), 0)
  .option('--error-rate <share>', 'the share of calls that fail, in mixed ways, from 0 to 1', share, 0)
  .option('--rate-limit-rate <share>', 'the share of calls that get 429, from 0 to 1', share, 0)
  .option('--cloud-limits', "enforce Laserfiche Cloud's limits on calls, imports, exports and tasks", false)
  .action(async (flags: SandboxFlags) => (await import('./sandbox.js')).runSandbox(flags));

program
  .command('doctor')
  .description('check a configuration against the live sources, read-only; exits with 1 if a check fails')
  .requiredOption('-c, --config <file>', 'the configuration, in YAML or JSON')
  .option('--user <source=name:password...>', "sign in to a source with this (default: the source's serviceAccount)")
  .option('--token <source=token...>', 'or with this access token')
  .action(async (flags: DoctorFlags) => {
    const { doctor } = await import('./doctor.js');
    process.exitCode = (await doctor(flags, console.log, progressOn(process.stderr))) ? 0 : 1;
  });

program
  .command('schema')
  .description("print a configuration's GraphQL schema, for code generators; needs no server and no secrets")
  .requiredOption('-c, --config <file>', 'the configuration, in YAML or JSON')
  .option('--subgraph', 'with the federation directives, for a composer', false)
  .action(async (flags: SchemaFlags) => void process.stdout.write(await (await import('./schema.js')).schemaOf(flags)));

try {
  await program.parseAsync();
} catch (error) {
  console.error(`ecm-gateway: ${describe(asError(error))}`);
  process.exitCode = 1;
}

function describe(error: NodeJS.ErrnoException & { address?: string; port?: number; hostname?: string }): string {
  const { code, address, port, syscall, hostname } = error;
  if (code === 'EADDRINUSE') return `port ${port} on ${address} is already in use. Choose another with --port.`;
  if (syscall === 'listen' || syscall === 'getaddrinfo') {
    return `cannot listen on ${address ?? hostname} (${code}). Check --host and --port.`;
  }
  return error.name === 'ConfigError' ? error.message : (error.stack ?? error.message);
}

function distribution(condition: string): Option {
  const meaning = `${condition}how the sample invoices' amounts, vendors and due dates are spread`;
  return new Option('--distribution <name>', meaning).choices(DISTRIBUTIONS);
}

function wholeNumber(max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from 0 to ${max}.`);
  };
}

function share(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 1, such as 0.1.');
}
