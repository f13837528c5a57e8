import { z } from 'zod';
import { ConfigError, problemOf } from '../../config/problems.js';
import { hasCode, quote } from '../../model/errors.js';
import { joinId } from '../../model/ids.js';
import { sameName } from '../../model/names.js';
import { toInstant, wallClock } from '../../model/time.js';
import { isConfigurable, typeSetting, type Setup, type Survey, type SurveyedTemplate, type Visit } from '../setup.js';
import type { Api } from './api.js';
import { elementsOf, itemsOf } from './lists.js';
import { keyIn, valueAt } from './places.js';
import { Records } from './records.js';
import { settings } from './settings.js';
import { JamioSource } from './source.js';
import { columnNames, showsName, typeOf } from './suggest-fields.js';
import { isBlank } from './values.js';
import { catalogPage, type CatalogRow, type Resource } from './wire.js';
import { clockReadings, type Reading } from './zone-probe.js';

export const setup: Setup = {
  suggestedId: 'works',
  exampleUrl: 'https://paas.example.com/api',
  required: { area: 'Area', catalog: 'Catalog paths, as /<repository>/Model/<id>, with spaces between' },
  optional: ['repository', 'timeZone'],
  survey,
};

const SAMPLE_ROWS = 100;
const SAMPLE_RECORDS = 5;
const MODEL_PATH = /\/[^/\s=]+\/Model\/[\w-]+/i;

const COMMENTS = {
  timeZone: "The zone in which catalogs show date-times. It has to be the server's.",
  templates:
    'Jamio does not describe its fields, so these types come from sample rows. Every number is a decimal.\nTo filter and sort by `createdAt` or `modifiedAt`, set that key to the column that holds it.',
};

/** What a catalog's reply may say of itself. That `EntityType` names the model is inferred. */
const catalogHeading = z.object({
  Name: z.string().nullish(),
  EntityType: z
    .object({
      DefinitionName: z.string().nullish(),
      DefinitionReference: z.union([z.string(), z.object({ Url: z.string() }).transform(({ Url }) => Url)]),
    })
    .optional()
    .catch(undefined),
});

interface Sample {
  catalog: string;
  model: string;
  name: string;
  rows: CatalogRow[];
  records: Resource[];
}

type SampledField = SurveyedTemplate['fields'][number] & { isColumn: boolean; isBlank: boolean };

async function survey(visit: Visit): Promise<Survey> {
  const { id, flags, runtime, caller, step } = visit;
  const { area, repository } = flags;
  const url = new URL(visit.url).pathname === '/' ? `${visit.url}/api` : visit.url;
  const where = { kind: 'jamio', url, area, repository };
  const { data: config, error } = settings.safeParse({ ...where, timeZone: flags.timeZone }, { reportInput: true });
  if (error) throw ConfigError.listing(error.issues.map(problemOf));
  const paths = [...new Set(flags.catalog?.map(catalogPathIn))];

  const source = new JamioSource(id, config, runtime, []);
  try {
    const { api } = source.clientFor(caller);
    const samples: Sample[] = [];
    const readings: Reading[] = [];
    for (const [index, path] of paths.entries()) {
      await step(`Reading catalog ${index + 1} of ${paths.length}`, async () => {
        const sample = await sampleOf(api, path);
        readings.push(...(await clockReadings(api, sample.rows)));
        samples.push(sample);
      });
    }
    const timeZone = zoneOf(readings, visit);
    const { declared, templates } = templatesOf(samples, visit);
    return { settings: { ...where, timeZone, templates: declared }, comments: COMMENTS, templates };
  } finally {
    await source.close();
  }
}

/** The path may stand in a whole address. */
function catalogPathIn(given: string): string {
  const [path] = MODEL_PATH.exec(given.replace(/%2F/gi, '/')) ?? [];
  if (path) return path;
  throw new ConfigError(`--catalog expects a path such as /<repository>/Model/<id>, but got ${quote(given)}.`);
}

async function sampleOf(api: Api, catalog: string): Promise<Sample> {
  const json = { ModelUrl: catalog, PageSize: SAMPLE_ROWS, PageNumber: 1 };
  const page = await api
    .json({ method: 'POST', route: 'dataCatalog', json }, z.intersection(catalogPage, catalogHeading))
    .catch((error: unknown) => {
      if (hasCode(error, 'UNAUTHENTICATED')) throw new ConfigError(`${error.message}\nCheck --area too.`);
      if (!hasCode(error, 'NOT_FOUND', 'BAD_USER_INPUT', 'SOURCE_ERROR', 'FORBIDDEN')) throw error;
      const advice = `Check that ${catalog} is the path of a catalog, and not of its data model, and that --url ends at the API's root, such as /api.`;
      throw new ConfigError(`${error.message}\n${advice}`);
    });
  const { ItemList: rows, EntityType: type } = page;
  const records: Resource[] = [];
  for (const { Url } of rows.slice(0, SAMPLE_RECORDS)) {
    const record = await new Records(api).read(joinId(api.server.id, Url));
    if (record) records.push(record);
  }
  const reference = records[0]?.ModelReference;
  const model = reference?.Url ?? type?.DefinitionReference;
  if (!model || rows.length === 0) {
    const lack = rows.length === 0 ? 'shows this user no rows' : 'has no readable record that names its model';
    throw new ConfigError(
      `The catalog ${catalog} ${lack}, so its fields cannot be found. Add a record, or leave it out.`,
    );
  }
  const other = records.find(({ ModelReference }) => !sameName(ModelReference?.Url ?? model, model));
  if (other) throw new ConfigError(`The catalog ${catalog} lists records of several models. Give one for each model.`);
  const name = [reference?.Name, type?.DefinitionName, page.Name].map((one) => one?.trim() ?? '').find(isConfigurable);
  return { catalog, model, name: name ?? 'Record', rows, records };
}

function templatesOf(samples: readonly Sample[], { note }: Visit): { declared: object; templates: SurveyedTemplate[] } {
  const declared = new Map<string, object>();
  const templates: SurveyedTemplate[] = [];
  for (const sample of samples) {
    const { model, catalog, rows } = sample;
    const first = samples.find((other) => sameName(other.model, model));
    if (first !== sample) {
      note(`The catalog ${catalog} is left out: ${first?.catalog} lists the same model.`);
      continue;
    }
    let { name } = sample;
    for (let n = 2; templates.some((other) => sameName(other.name, name)); n++) name = `${sample.name} ${n}`;
    if (name !== sample.name) note(`Another model is called ${quote(sample.name)}, so ${model} is ${quote(name)}.`);

    const hasNameColumn = columnNames(rows).includes('Name') && rows.every((row) => showsName(row, 'Name'));
    const fields = fieldsOf(sample).filter((field) => !hasNameColumn || field.name !== 'Name');
    const blanks = fields.filter((field) => field.isBlank).map((field) => quote(field.name));
    if (blanks.length > 0) note(`In ${quote(name)}, the sample has no value for ${blanks.join(', ')}: taken as text.`);
    const types = fields
      .filter((field) => isConfigurable(field.name))
      .map((field) => [field.name, typeSetting(field, field.isColumn ? {} : { inCatalog: false })] as const);
    declared.set(name, { model, catalog, ...(hasNameColumn && { name: 'Name' }), fields: Object.fromEntries(types) });
    // A field that is no column would cost a call for each row.
    templates.push({ name, fields: fields.filter(({ isColumn }) => isColumn) });
  }
  return { declared: Object.fromEntries(declared), templates };
}

function fieldsOf({ rows, records }: Sample): SampledField[] {
  const columns = columnNames(rows);
  const asKeys = Object.fromEntries(columns.map((name) => [name, true]));
  const others = Object.keys(records[0]?.Fields ?? {}).filter((name) => name !== '$type' && !keyIn(asKeys, name));
  return [...columns, ...others].map((name) => {
    const values = [...rows, ...records].map(({ Fields }) => valueAt(Fields ?? {}, name));
    const items = values.flatMap(itemsOf).filter((item) => !isBlank(item));
    return {
      name,
      type: typeOf(items),
      isMultiValue: values.some(elementsOf),
      isColumn: columns.includes(name),
      isBlank: items.length === 0,
    };
  });
}

/** Offsets fit many zones. The likeliest come first: this machine's, and the vendor's own. */
function zoneOf(readings: readonly Reading[], { flags, note }: Visit): string | undefined {
  const fits = (zone: string): boolean =>
    readings.every(({ clock, instant }) => wallClock(toInstant(instant) ?? instant, zone) === clock.slice(0, 19));
  if (flags.timeZone) {
    if (!fits(flags.timeZone)) note(`The sample's date-times do not fit ${flags.timeZone}. Check \`timeZone\`.`);
    return flags.timeZone;
  }
  const likeliest = [Intl.DateTimeFormat().resolvedOptions().timeZone, 'Europe/Rome', 'UTC'];
  const zone = readings.length > 0 ? [...likeliest, ...Intl.supportedValuesOf('timeZone')].find(fits) : undefined;
  note(
    zone
      ? `The sample's date-times fit ${zone}, and zones like it. If the server is in another, set \`timeZone\`.`
      : "The sample does not show the server's time zone. Set `timeZone`, such as Europe/Rome.",
  );
  return zone;
}
