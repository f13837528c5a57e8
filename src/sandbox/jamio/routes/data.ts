import { z } from 'zod';
import { fail, HttpError, ok, type Reply } from '../../http/messages.js';
import {
  bodyOf,
  changeBy,
  locationOf,
  recordOf,
  removing,
  writableRecordOf,
  type Context,
  type Route,
} from '../context.js';
import { invalid } from '../errors.js';
import { newId, referenceTo, TypeName, type DataRecord, type Model, type Value } from '../model.js';
import { draftJson, recordJson } from '../resource-json.js';
import type { JamioDeviations } from '../settings.js';
import { namedReference, readValue, typedObject } from '../values.js';

/** What the server sets by itself, and ignores in a request. */
const READ_ONLY = [
  '$type',
  'RepositoryId',
  'ObjectType',
  'AttachmentInfoList',
  'Created',
  'LastUpdated',
  'Number',
  'Numbered',
  'Locked',
  'Frozen',
];

const dataRequest = z.looseObject({
  Id: z.string().min(1).nullish(),
  Name: z.string().nullish(),
  ModelReference: namedReference,
  Fields: z.unknown().optional(),
});

export const dataRoutes: Route[] = [
  {
    on: 'GET Data/New',
    handle: (context) =>
      ok(
        draftJson(
          newId(),
          modelAt(context, context.request.url.searchParams.get('modelUrl')),
          context.settings.deviations,
        ),
      ),
  },
  { on: 'GET Data/{id}', handle: (context) => ok(recordJson(recordOf(context), context.settings.deviations)) },
  { on: 'POST Data', writes: true, handle: create },
  { on: 'PUT Data/{id}', writes: true, handle: replace },
  {
    on: 'DELETE Data/{id}',
    writes: true,
    handle: (context) => removing(context, ({ id }) => context.store.records.delete(id)),
  },
];

function create(context: Context): Reply {
  const { id = newId(), ...contents } = readRecord(context);
  if (context.store.records.has(id)) fail(409, `Data ${id} already exists`);
  const change = changeBy(context);
  const record = { id, ...contents, attachments: [], created: change, updated: change };
  context.store.records.set(id, record);
  const { deviations } = context.settings;
  if (deviations.answersWithValues) return ok({ ResponseValue: id });
  const { Url } = referenceTo('Data', id, record.name);
  return { status: 201, headers: locationOf(context.request, Url), json: recordJson(record, deviations) };
}

function replace(context: Context): Reply {
  const record = writableRecordOf(context);
  const { id = record.id, ...contents } = readRecord(context);
  if (id !== record.id) invalid('Id must be that of the route');
  if (contents.model.url !== record.model.url) invalid('ModelReference cannot change');
  if ('Number' in record.properties) contents.properties.Number = record.properties.Number;
  Object.assign(record, contents, { updated: changeBy(context) });
  return { status: 204 };
}

function readRecord(context: Context): Pick<DataRecord, 'name' | 'model' | 'fields' | 'properties'> & { id?: string } {
  const { Id, Name, ModelReference, Fields, ...others } = bodyOf(context.request, dataRequest);
  const model = modelAt(context, ModelReference.Url);
  const { fields, problems } = readFields(
    model,
    Fields ? typedObject(Fields, TypeName.fields, 'Fields') : {},
    context.settings.deviations,
  );
  if (!Name || problems.length > 0) invalid(...(Name ? [] : ['Name must not be null']), ...problems);
  const properties = Object.fromEntries(Object.entries(others).filter(([name]) => !READ_ONLY.includes(name)));
  return { id: Id ?? undefined, name: Name, model, fields, properties };
}

function readFields(
  model: Model,
  json: Record<string, unknown>,
  deviations: JamioDeviations,
): { fields: Record<string, Value>; problems: string[] } {
  const strangers = Object.keys(json).filter((name) => !Object.hasOwn(model.fields, name));
  const problems = strangers.map((name) => `${name} is not a field of ${model.name}`);
  const fields: Record<string, Value> = {};
  for (const [name, field] of Object.entries(model.fields)) {
    try {
      fields[name] = readValue(json[name], field, name, deviations);
      if (field.required && fields[name] === null) problems.push(`${name} must not be null`);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      problems.push(error.message);
    }
  }
  return { fields, problems };
}

function modelAt({ store }: Context, url: string | null): Model {
  return [...store.models.values()].find((model) => model.url === url) ?? fail(404, `There is no model ${url}`);
}
