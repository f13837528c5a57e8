import { fail, ok } from '../../http/messages.js';
import { AUDIT_REASONS } from '../access.js';
import { numberParam, queryOf, type Context, type Route } from '../context.js';
import type { Template } from '../model.js';
import {
  fieldDefinitionJson,
  linkDefinitionJson,
  tagJson,
  templateFieldsJson,
  templateJson,
} from '../wire/metadata-json.js';
import { collectionOf, selected, type Json } from '../wire/odata.js';
import { templateNamed } from '../changes/metadata.js';

export const definitionRoutes: Route[] = [
  {
    v1: 'GET TemplateDefinitions/Fields',
    v2: 'GET TemplateDefinitions/FieldDefinitions',
    handle: (context) => {
      const name = queryOf(context, 'templateName') ?? fail(400, 'The templateName is missing.');
      return ok(collectionOf(context, templateFieldsJson(context, templateNamed(context.store, name))));
    },
  },
  {
    v1: 'GET TemplateDefinitions/{id}/Fields',
    v2: 'GET TemplateDefinitions/{id}/FieldDefinitions',
    handle: (context) => ok(collectionOf(context, templateFieldsJson(context, byId(context, templates(context))))),
  },
  ...listAndGet('TemplateDefinitions', templates, templateJson),
  ...listAndGet('FieldDefinitions', ({ store }) => store.fields.all(), fieldDefinitionJson),
  ...listAndGet('TagDefinitions', ({ store }) => store.tags.all(), tagJson),
  ...listAndGet('LinkDefinitions', ({ store }) => store.linkDefinitions, linkDefinitionJson),
  { v2: 'GET AuditReasons', handle: (context) => ok(collectionOf(context, AUDIT_REASONS)) },
  {
    v1: 'GET AuditReasons',
    handle: () => ok({ deleteEntry: reasonsFor('DeleteEntry'), exportDocument: reasonsFor('ExportDocument') }),
  },
];

function listAndGet<T extends { id: number }>(
  path: string,
  all: (context: Context) => T[],
  toJson: (definition: T, context: Context) => Json,
): Route[] {
  const rows = (context: Context): Json[] => all(context).map((definition) => toJson(definition, context));
  return [
    { v1: `GET ${path}`, v2: `GET ${path}`, handle: (context) => ok(collectionOf(context, rows(context))) },
    {
      v1: `GET ${path}/{id}`,
      v2: `GET ${path}/{id}`,
      handle: (context) => ok(selected(context, toJson(byId(context, all(context)), context))),
    },
  ];
}

function templates(context: Context): Template[] {
  const name = queryOf(context, 'templateName');
  return name ? [templateNamed(context.store, name)] : context.store.templates.all();
}

function byId<T extends { id: number }>(context: Context, definitions: T[]): T {
  const id = numberParam(context, 'id');
  return definitions.find((definition) => definition.id === id) ?? fail(404, `There is no definition ${id}.`);
}

function reasonsFor(event: string): Json[] {
  return AUDIT_REASONS.filter((reason) => reason.auditEventType === event).map(({ id, name }) => ({ id, name }));
}
