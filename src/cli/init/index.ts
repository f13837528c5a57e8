import { z } from 'zod';
import { checkConfig } from '../../config/load.js';
import { ConfigError } from '../../config/problems.js';
import type { Limits } from '../../config/schema.js';
import { gatewayCaller } from '../../model/caller.js';
import { GatewayError, hasCode } from '../../model/errors.js';
import { addressAdvice } from '../../sources/common-checks.js';
import { Runtime } from '../../sources/http/runtime.js';
import type { Survey } from '../../sources/setup.js';
import { patiently, unmetered, withoutDoctorAdvice } from '../live-calls.js';
import { NO_PROGRESS, progressOn, type Progress } from '../progress.js';
import { planCatalogs, type PlannedCatalog } from './catalogs.js';
import { promptsOn } from './prompts.js';
import { requestOf, type InitFlags, type InitRequest } from './request.js';
import { configurationText } from './yaml.js';

export type { InitFlags };

/** Standard output gets the whole configuration, or nothing. All else goes to standard error. */
export async function init(flags: InitFlags): Promise<void> {
  const { stdin, stdout, stderr } = process;
  const prompts = stdin.isTTY && stderr.isTTY ? promptsOn(stdin, stderr) : undefined;
  const request = await requestOf(flags, prompts).finally(() => prompts?.close());
  const { configuration, remarks } = await draft(request, progressOn(stderr));
  stdout.write(configuration);
  console.error(remarks.join('\n'));
}

export async function draft(
  request: InitRequest,
  progress: Progress = NO_PROGRESS,
): Promise<{ configuration: string; remarks: string[] }> {
  const { id } = request;
  const notes: string[] = [];
  // A note goes into a comment and to a terminal, and may hold a server's text.
  const note = (message: string): void =>
    void notes.push(withoutDoctorAdvice(message).replace(/[\p{Cc}\u2028\u2029]/gu, ' '));
  const survey = await surveyOf(request, progress, note);
  const catalogs = planCatalogs(id, survey.templates, note);
  return {
    configuration: configurationText({ id, survey, catalogs, notes }),
    remarks: [...notes.map((text) => `Note: ${text}`), ...summaryOf(request, catalogs)],
  };
}

async function surveyOf(request: InitRequest, progress: Progress, note: (message: string) => void): Promise<Survey> {
  const { setup, id, url, flags, credential } = request;
  const runtime = new Runtime(unmetered(defaultLimits()), { warn: note });
  const step = <T>(activity: string, read: () => Promise<T>): Promise<T> => patiently(progress, activity, read);
  try {
    return await setup.survey({ id, url, flags, caller: gatewayCaller(credential), runtime, step, note });
  } catch (error) {
    if (!(error instanceof GatewayError || error instanceof ConfigError)) throw error;
    const advice = hasCode(error, 'SOURCE_UNAVAILABLE') ? `\n${addressAdvice(error)}` : '';
    throw new ConfigError(withoutDoctorAdvice(error.message) + advice);
  } finally {
    await runtime.finishChores();
    await runtime.close();
    progress.clear();
  }
}

/** Those of a configuration whose one source is not known yet. */
function defaultLimits(): Limits {
  const unknown = { name: 'unknown', settings: z.object({ kind: z.string() }) };
  return checkConfig({ sources: { unknown: { kind: 'unknown' } } }, [unknown]).limits;
}

function summaryOf({ id, credential }: InitRequest, catalogs: readonly PlannedCatalog[]): string[] {
  const typed = catalogs.filter(({ settings }) => settings.type);
  const [first] = typed;
  const signIn = credential.type === 'basic' ? `--user ${id}=NAME:PASSWORD` : `--token ${id}=TOKEN`;
  return [
    `Source "${id}" has ${typed.length} typed ${typed.length === 1 ? 'catalog' : 'catalogs'}. With the configuration saved as gateway.yaml:`,
    `  npx ecm-gateway doctor --config gateway.yaml ${signIn}`,
    '  npx ecm-gateway serve --config gateway.yaml',
    ...(first ? [`Then try: { ${first.id}(first: 5) { nodes { ${first.fields.slice(0, 3).join(' ')} } } }`] : []),
  ];
}
