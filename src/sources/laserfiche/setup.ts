import { ConfigError, problemOf } from '../../config/problems.js';
import { asError, hasCode, quote } from '../../model/errors.js';
import { findNamed, suggest } from '../../model/names.js';
import type { Capability } from '../../model/source.js';
import type { Template } from '../../model/template.js';
import type { Setup, Survey, SurveyedTemplate, Visit } from '../setup.js';
import type { LaserficheClient } from './client.js';
import { ROOT } from './ids.js';
import { getEntry } from './look-up.js';
import { OPTIONAL_CAPABILITIES, OptionalRoutes } from './optional-routes.js';
import { bracketed } from './search/text.js';
import { settings, type LaserficheConfig } from './settings.js';
import { LaserficheSource } from './source.js';

export const setup: Setup = {
  suggestedId: 'archive',
  exampleUrl: 'https://lf.example.com/LFRepositoryAPI',
  required: { repository: 'Repository' },
  optional: ['hosting', 'timeZone', 'template'],
  survey,
};

const COMMENTS = {
  hosting: 'Decides the ways to sign in, and the budget of calls.',
  api: 'The newest version that the server answered on.',
  enable:
    'What this server has beyond every self-hosted one. PAGES was tried; the others write,\nso they are judged by routes that come with them.',
  timeZone: "The zone of date-time fields, which the API does not tell. Set it to the server's.",
};

async function survey(visit: Visit): Promise<Survey> {
  const client = await connect(visit);
  const { kind, url, repository, hosting, api, timeZone } = client.api.server.config;
  const enable = hosting === 'self-hosted' && api === 'v2' ? await optionalCapabilities(client, visit) : [];
  const templates = await readTemplates(client, visit);
  if (!visit.flags.timeZone && templates.some(({ fields }) => fields.some(({ type }) => type === 'DATE_TIME'))) {
    visit.note('Date-time fields are read as UTC. If the server is in another zone, set `timeZone`.');
  }
  return {
    settings: { kind, url, repository, hosting, api, ...(enable.length > 0 && { enable }), timeZone },
    comments: COMMENTS,
    templates,
  };
}

/** A refused password ends the search at once, since accounts lock. */
async function connect(visit: Visit): Promise<LaserficheClient> {
  const { id, runtime, caller, step } = visit;
  let firstRefusal: Error | undefined;
  for (const config of candidatesFor(visit)) {
    if (config.hosting === 'cloud' && caller.credentialFor(id).type === 'basic') {
      throw new ConfigError(`Laserfiche Cloud takes no passwords. Give an access token with --token ${id}=TOKEN.`);
    }
    const client = new LaserficheSource(id, config, runtime).clientFor(caller);
    try {
      if (await step(`Trying API ${config.api}`, () => getEntry(client.api, client.api.idOf(ROOT)))) return client;
    } catch (error) {
      if (!hasCode(error, 'SOURCE_ERROR', 'BAD_USER_INPUT', 'FORBIDDEN', 'UNSUPPORTED')) throw error;
      firstRefusal ??= error;
    }
  }
  const advice = "Check --repository, and that --url ends at the API's root, such as /LFRepositoryAPI.";
  throw new ConfigError(`${firstRefusal?.message ?? 'Neither API v2 nor v1 has a root folder there.'}\n${advice}`);
}

/** The address may be a bare host, or that of a route or of the Swagger page. */
function candidatesFor({ url: given, flags: { repository, hosting, timeZone } }: Visit): LaserficheConfig[] {
  const configOf = (url: string, api?: string): LaserficheConfig => {
    const { data, error } = settings.safeParse(
      { kind: 'laserfiche', url, api, repository, hosting, timeZone },
      { reportInput: true },
    );
    if (error) throw ConfigError.listing(error.issues.map(problemOf));
    return data;
  };
  const { origin, pathname } = new URL(given);
  const path = pathname.replace(/\/(v[12](\/Repositories\b.*)?|swagger(\/.*)?)$|\/$/i, '');
  const usualPath = configOf(given).hosting === 'cloud' ? '/repository' : '/LFRepositoryAPI';
  return (path ? [path] : [usualPath, '']).flatMap((root) => ['v2', 'v1'].map((api) => configOf(origin + root, api)));
}

async function optionalCapabilities(client: LaserficheClient, { step, note }: Visit): Promise<Capability[]> {
  const routes = new OptionalRoutes(client);
  const found: Capability[] = [];
  const giveUp = (reason: string): Capability[] => {
    note(`\`enable\` may lack capabilities that the server has. ${reason}`);
    return found;
  };
  for (const { capability, label, route } of OPTIONAL_CAPABILITIES) {
    const isThere = await step(`Trying ${label}`, () => routes.has(route)).catch(asError);
    if (isThere instanceof Error) return giveUp(isThere.message);
    if (isThere === undefined) return giveUp('There is no document to try them on.');
    if (isThere) found.push(capability);
  }
  return found;
}

/** One call for each template. */
async function readTemplates(client: LaserficheClient, { flags, step, note }: Visit): Promise<SurveyedTemplate[]> {
  const all = await step('Listing the templates', () => client.templates());
  const picked = flags.template ? [...new Set(flags.template.map((name) => pick(all, name)))] : all;
  const templates: SurveyedTemplate[] = [];
  for (const [index, { name, description }] of picked.entries()) {
    try {
      const activity = `Reading template ${index + 1} of ${picked.length}, ${name}`;
      const fields = await step(activity, () => client.templateFields(name));
      templates.push({ name, description: description ?? undefined, fields });
      if (!bracketed(name)) {
        note(`No search can name the template ${quote(name)}, so its catalog works only in a small repository.`);
      }
    } catch (error) {
      if (flags.template || !hasCode(error, 'FORBIDDEN', 'NOT_FOUND')) throw error;
      note(`Template ${quote(name)} is left out. ${error.message}`);
    }
  }
  return templates;
}

function pick(templates: readonly Template[], name: string): Template {
  const template = findNamed(templates, name);
  if (template) return template;
  const known = templates.map((one) => one.name);
  throw new ConfigError(`The repository has no template ${quote(name)}.${suggest(name, known)}`);
}
