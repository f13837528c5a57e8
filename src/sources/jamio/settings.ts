import { z } from 'zod';
import { checkKnown, type Problem } from '../../config/problems.js';
import {
  fieldType,
  flag,
  identifier,
  oneOf,
  secret,
  section,
  text,
  timeZone,
  wholeNumber,
} from '../../config/settings.js';
import type { CatalogPartConfig } from '../../config/sources.js';
import type { CatalogPart } from '../../model/catalog.js';
import { commonSettings } from '../common-settings.js';

const jamioField = z.preprocess(
  (input) => (typeof input === 'string' ? { type: input } : input),
  section({
    type: fieldType,
    label: text.optional().describe('What a form calls the field.'),
    description: text.optional().describe('Help for whoever fills it in.'),
    multiValue: flag.default(false),
    required: flag.default(false),
    inCatalog: flag.default(true).describe('Whether the catalog has this field as a column.'),
    column: text.optional().describe("The catalog's name for the field, where that differs."),
    maxLength: wholeNumber().optional(),
    choices: z.array(text).optional(),
  }).meta({ shortForm: 'type' }),
);

const jamioTemplate = section({
  model: text.describe('The path of the data model: /<repository>/Model/<id>.'),
  catalog: text.describe('The path of the catalog model that lists its records.'),
  description: text.optional(),
  inSearch: flag
    .default(true)
    .describe('false leaves its records out of `search`, as for master data. Catalogs still list them.'),
  fields: z.record(text, jamioField).default({}),
  name: text.optional().describe("The catalog's column that holds the record's own name. It need not be a field."),
  createdAt: text.optional().describe('The dateTime column that stands for createdAt.'),
  modifiedAt: text.optional().describe('The dateTime column that stands for modifiedAt.'),
});

const jamioEvent = z.preprocess(
  (input) => (typeof input === 'string' ? { model: input } : input),
  section({ model: text, fields: z.record(text, jamioField).default({}) }).meta({ shortForm: 'model' }),
);

const route = text.optional();

export const settings = section({
  kind: oneOf(['jamio']),
  ...commonSettings,
  timeZone: timeZone
    .optional()
    .describe("The server's zone, in which catalogs show date-times. Without it they are read as UTC."),
  area: text.describe('The IdentityRepositoryName.'),
  repository: identifier.optional().describe('Default: the repository of the login.'),
  serviceAccount: section({ username: text, password: secret }).optional(),
  templates: z.record(text, jamioTemplate).default({}),
  events: z.record(text, jamioEvent).default({}),
  routes: section({
    dataCatalog: route,
    resourceCatalog: route,
    readResource: route,
    newData: route,
    createData: route,
    updateData: route,
    deleteData: route,
    uploadAttachment: route,
    downloadAttachment: route,
    deleteAttachment: route,
  })
    .prefault({})
    .describe("Replacements for the routes that the vendor's pages do not confirm."),
  evaluateInGateway: z
    .array(oneOf(['text', 'negation', 'ordering']))
    .default([])
    .describe('What this server is not trusted to do. `doctor` says when to set it.'),
});

export type JamioConfig = z.output<typeof settings>;
export type JamioFieldConfig = z.output<typeof jamioField>;

export function* crossCheck({ templates, formulas }: JamioConfig): Generator<Problem> {
  for (const [name, template] of Object.entries(templates)) {
    for (const key of ['createdAt', 'modifiedAt'] as const) {
      const column = template[key];
      if (column === undefined) continue;
      const path = ['templates', name, key];
      yield* checkKnown('field', column, template.fields, path);
      const field = template.fields[column];
      if (field && (field.type !== 'DATE_TIME' || !field.inCatalog || field.multiValue)) {
        yield { path, message: `expected a single-value dateTime column of the catalog; "${column}" is not one` };
      }
    }
  }
  for (const name of Object.keys(formulas)) yield* checkKnown('template', name, templates, ['formulas', name]);
}

export const partKeys = {
  resourceType: text.optional().describe('A Jamio resource type, such as Notification.'),
  catalog: text.optional().describe("With resourceType: the name or path of a catalog model. Default: the type's own."),
  createdAt: text.optional().describe('With resourceType: the column that stands for createdAt.'),
  modifiedAt: text.optional().describe('With resourceType: the column that stands for modifiedAt.'),
};

const RESOURCE_KEYS = ['catalog', 'createdAt', 'modifiedAt'] as const;

export function* crossCheckPart(
  part: CatalogPartConfig & Pick<CatalogPart, (typeof RESOURCE_KEYS)[number]>,
  { templates }: JamioConfig,
): Generator<Problem> {
  if (part.resourceType && !/^[A-Z][A-Za-z]*$/.test(part.resourceType)) {
    yield { path: ['resourceType'], message: 'expected the name of a type, such as Notification' };
  }
  if (!part.template) return;
  for (const key of RESOURCE_KEYS) {
    if (part[key]) yield { path: [key], message: 'this goes with resourceType; a template has its own' };
  }
  yield* checkKnown('template', part.template, templates, ['template']);
  const fields = templates[part.template]?.fields;
  for (const [column, field] of Object.entries(part.columns)) {
    if (fields && field !== null) yield* checkKnown('field', field, fields, ['columns', column]);
  }
}
