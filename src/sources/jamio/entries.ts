import type { Entry, Field } from '../../model/entry.js';
import { joinId } from '../../model/ids.js';
import { findNamed, sameName } from '../../model/names.js';
import { toInstant } from '../../model/time.js';
import { textOf } from '../../model/values.js';
import type { Server } from './server.js';
import { addressOf } from './ids.js';
import type { Model, ModelField, RowShape } from './models.js';
import { guessType, toField } from './values.js';
import type { CatalogRow, Resource } from './wire.js';

/** A resource's properties that are the entry's own, and so not among its fields. */
const OWN_PROPERTIES = [
  'Id',
  'RepositoryId',
  'ObjectType',
  'Name',
  'ModelReference',
  'Fields',
  'Created',
  'LastUpdated',
];

export function rowsToEntries(
  rows: readonly CatalogRow[],
  shape: RowShape,
  templateName: string | null,
  server: Server,
): Entry[] {
  // A declared column that no row has is not known to be blank, so it is left to be read from the records.
  const shown = shape.fields.filter(
    ({ column }) => column && rows.some(({ Fields }) => Fields && keyIn(Fields, column)),
  );
  return rows.map(({ Url, Name, Fields }) => {
    const fields = Fields ? shown.flatMap((field) => fieldOfRow(field, Fields, server) ?? []) : [];
    const entry = bareEntry(joinId(server.id, Url), Name, templateName, fields, server);
    if (entry.kind === 'RESOURCE') return { ...entry, createdAt: null, createdBy: null, modifiedAt: null };
    entry.createdAt = instantIn(fields, shape.createdAt);
    entry.modifiedAt = instantIn(fields, shape.modifiedAt);
    return entry;
  });
}

export function resourceToEntry(id: string, resource: Resource, server: Server): Entry {
  const { Name, ModelReference, Created, LastUpdated } = resource;
  const model = modelOf(resource, server);
  const properties = Object.entries(resource).filter(([name]) => !OWN_PROPERTIES.includes(name));
  const values = { ...(addressOf(id).type !== 'Data' && Object.fromEntries(properties)), ...resource.Fields };

  const declared = model?.fields ?? [];
  const fields = [
    ...declared.map(({ name, type }) => toField(name, valueAt(values, name), type, server)),
    ...Object.entries(values)
      .filter(([name]) => name !== '$type' && !findNamed(declared, name))
      .map(([name, raw]) => toField(name, raw, guessType([raw]), server)),
  ];
  const timeOf = (column: ModelField | undefined, date?: string | null): string | null =>
    (column ? instantIn(fields, column) : toInstant(date ?? '', server.config.timeZone)) ?? null;
  return {
    ...bareEntry(id, Name, model?.name ?? ModelReference?.Name ?? null, fields, server),
    hasAllFields: true,
    createdAt: timeOf(model?.createdAt, Created?.Date),
    createdBy: Created?.IdentityReference?.Name ?? null,
    modifiedAt: timeOf(model?.modifiedAt, LastUpdated?.Date),
  };
}

function modelOf({ ModelReference }: Resource, { models }: Server): Model | undefined {
  // A record stays on the version of its model that it was made with, which may have another address.
  const byAddress = models.find(({ modelUrl }) => sameName(modelUrl, ModelReference?.Url ?? ''));
  return byAddress ?? findNamed(models, ModelReference?.Name ?? '');
}

function bareEntry(
  id: string,
  name: string | null | undefined,
  templateName: string | null,
  fields: Field[],
  server: Server,
): Entry {
  const { type } = addressOf(id);
  return {
    id,
    sourceId: server.id,
    kind: type === 'Data' ? 'DOCUMENT' : 'RESOURCE',
    resourceType: type,
    name: name ?? '',
    parentId: null,
    path: null,
    templateName,
    fields,
    hasAllFields: false,
    file: null,
    pageCount: null,
    isCheckedOut: null,
    isUnderVersionControl: null,
  };
}

function fieldOfRow(
  { name, type, column = name, isMultiValue }: ModelField,
  values: Record<string, unknown>,
  server: Server,
): Field | undefined {
  const raw = valueAt(values, column);
  // How a catalog shows a list is not documented, so anything but a list is read from the record.
  if (isMultiValue && raw !== null && raw !== undefined && !Array.isArray(raw)) return undefined;
  return toField(name, raw, type, server);
}

export function keyIn(values: Record<string, unknown>, name: string): string | undefined {
  return Object.hasOwn(values, name) ? name : Object.keys(values).find((key) => sameName(key, name));
}

function valueAt(values: Record<string, unknown>, name: string): unknown {
  const key = keyIn(values, name);
  return key === undefined ? undefined : values[key];
}

/** Undefined when there is no such column, or the row did not bring it. */
function instantIn(fields: readonly Field[], column?: ModelField): string | null | undefined {
  const field = column && fields.find(({ name }) => name === column.name);
  if (!field) return undefined;
  return field.cells[0] ? textOf(field.cells[0]) : null;
}
