import { checkConfig, loadConfig } from '../config/load.js';
import { ConfigError } from '../config/problems.js';
import type { Config } from '../config/schema.js';
import { buildSchemas } from '../graphql/schema.js';
import { gatewayCaller, type Caller, type Credential } from '../model/caller.js';
import { Checklist, type Finding } from '../model/checklist.js';
import { GatewayError } from '../model/errors.js';
import { Lookups } from '../query/lookups.js';
import { createServices } from '../server/services.js';
import { Runtime } from '../sources/http/runtime.js';
import { createSources } from '../sources/kind.js';
import { SOURCE_KINDS } from '../sources/registry.js';
import { checkNames } from './doctor-names.js';
import { checkSecret } from './doctor-secret.js';
import { patiently, unmetered, withoutDoctorAdvice } from './live-calls.js';
import { NO_PROGRESS, type Progress } from './progress.js';

export interface DoctorFlags {
  config: string;
  user?: string[];
  token?: string[];
}

const MARKS: Record<Finding['outcome'], string> = { passed: 'ok  ', failed: 'FAIL', skipped: 'skip' };

/** A spent call budget is no finding: the check waits, and starts again. */
class PatientChecklist extends Checklist {
  constructor(private readonly progress: Progress) {
    super();
  }

  override check(...[check, advice, run]: Parameters<Checklist['check']>): Promise<boolean> {
    return super.check(check, advice, () => patiently(this.progress, `Checking ${check}`, run));
  }
}

/** Resolves to whether every check that could be made passed. */
export async function doctor(
  flags: DoctorFlags,
  print: (line: string) => void,
  progress: Progress = NO_PROGRESS,
): Promise<boolean> {
  const config = checkConfig(await loadConfig(flags.config), SOURCE_KINDS);
  // What `serve` would refuse, such as a clash of typed names, ends the check here too.
  buildSchemas({ kinds: SOURCE_KINDS, shape: config });
  const credentials = credentialsIn(flags, config);
  const runtime = new Runtime(unmetered(config.limits), { warn: (message) => print(withoutDoctorAdvice(message)) });
  const all: Finding[] = [];
  const report = (title: string, { findings }: Checklist): void => {
    progress.clear();
    print([title, ...findings.flatMap(linesOf), ''].join('\n'));
    all.push(...findings);
  };
  try {
    const sources = createSources(config, SOURCE_KINDS, runtime);
    const services = createServices(config, sources);
    for (const source of sources.values()) {
      const caller = callerWith(credentials.get(source.id));
      const checklist = new PatientChecklist(progress);
      const isOpen = (await source.diagnose?.(caller, checklist, [...services.catalogs.values()])) ?? true;
      if (isOpen) {
        const templates = Object.keys(config.sources[source.id]?.formulas ?? {});
        await checkNames({ source, services, checklist, lookups: new Lookups(sources, caller) }, templates);
      }
      await source.close?.();
      report(`${source.id} (${config.sources[source.id]?.url ?? source.kind})`, checklist);
    }
    if (config.server.secret) report('server', await checkSecret(config.server.secret));
    await runtime.finishChores();
  } finally {
    await runtime.close();
  }

  const count = (outcome: Finding['outcome']): number => all.filter((finding) => finding.outcome === outcome).length;
  print(
    `Checks: ${count('passed')} ok, ${count('failed')} failed, ${count('skipped')} skipped. Routes that write were not tried.`,
  );
  return count('failed') === 0;
}

function credentialsIn({ user = [], token = [] }: DoctorFlags, { sources }: Config): Map<string, Credential> {
  const credentials = new Map<string, Credential>();
  for (const [id, { serviceAccount }] of Object.entries(sources)) {
    if (serviceAccount) credentials.set(id, { type: 'service', client: 'doctor', readOnly: true });
  }
  const give = (flag: string, form: string, id: string, credential: Credential): void => {
    if (!Object.hasOwn(sources, id)) {
      throw new ConfigError(`${flag} expects ${form}, where the source is one of ${Object.keys(sources).join(', ')}.`);
    }
    credentials.set(id, credential);
  };
  for (const given of user) {
    const [, id = '', username = '', password = ''] = /^([^=]+)=([^:]+):(.*)$/s.exec(given) ?? [];
    give('--user', '<source>=<name>:<password>', id, { type: 'basic', username, password });
  }
  for (const given of token) {
    const [, id = '', value = ''] = /^([^=]+)=(\S+)$/.exec(given) ?? [];
    give('--token', '<source>=<token>', id, { type: 'bearer', token: value });
  }
  return credentials;
}

function callerWith(credential?: Credential): Caller {
  if (credential) return gatewayCaller(credential);
  const credentialFor = (source: string): never => {
    throw new GatewayError(
      'UNAUTHENTICATED',
      `Source "${source}" has no serviceAccount, and no --user or --token names it.`,
    );
  };
  return { ...gatewayCaller({ type: 'bearer', token: '' }), credentialFor };
}

function linesOf({ check, outcome, detail, advice }: Finding): string[] {
  const notes = [...(detail ? withoutDoctorAdvice(detail).split('\n') : []), ...(advice ? [`To fix: ${advice}`] : [])];
  return [`  ${MARKS[outcome]} ${check}`, ...notes.map((note) => `       ${note}`)];
}
