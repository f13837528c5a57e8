import type { Entry, Field } from '../../model/entry.js';
import { joinId } from '../../model/ids.js';
import { findNamed, sameName } from '../../model/names.js';
import { toInstant } from '../../model/time.js';
import { textOf } from '../../model/values.js';
import type { Server } from './server.js';
import { addressOf } from './ids.js';
import { elementsOf } from './lists.js';
import type { Model, ModelField, RowShape } from './models.js';
import { keyIn, placeOf, valueAt } from './places.js';
import { guessType, isBlank, toField } from './values.js';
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
    const id = joinId(server.id, Url);
    const fields = Fields ? shown.flatMap((field) => fieldOfRow(field, Fields, id, server) ?? []) : [];
    const entry = bareEntry(id, Name, templateName, fields, server);
    if (!keepsHistory(entry.resourceType ?? '')) {
      entry.createdAt = entry.createdBy = entry.modifiedAt = null;
    }
    for (const key of ['createdAt', 'modifiedAt'] as const) {
      const time = shape[key];
      if (!time) continue;
      // A part of a catalog need not show the column that it names for a time.
      const isUnlisted = Fields && !shape.fields.includes(time) && keyIn(Fields, time.name);
      entry[key] = instantIn(isUnlisted ? [toField(time, valueAt(Fields, time.name), id, server)] : fields, time);
    }
    return entry;
  });
}

/** Whether a type's resources may say when they were made and changed. Only a notification is known not to. */
export function keepsHistory(resourceType: string): boolean {
  return resourceType !== 'Notification';
}

/** A declared column that the record has no place for is left out, as only its row can tell the value. */
export function resourceToEntry(id: string, resource: Resource, server: Server): Entry {
  const { Name, ModelReference, Created, LastUpdated } = resource;
  const model = modelOf(resource, server);
  const properties = Object.entries(resource).filter(([name]) => !OWN_PROPERTIES.includes(name));
  const values = { ...(addressOf(id).type !== 'Data' && Object.fromEntries(properties)), ...resource.Fields };

  const declared = model?.fields ?? [];
  const known = model
    ? declared.flatMap((field) => fieldOfRecord(field, model, { ...resource, Fields: values }, id, server) ?? [])
    : [];
  const fields = [
    ...known,
    ...Object.entries(values)
      .filter(([name]) => name !== '$type' && !findNamed(declared, name))
      .map(([name, raw]) => toField({ name, type: guessType([raw]) }, raw, id, server)),
  ];
  const timeOf = (column: ModelField | undefined, date?: string | null): string | null => {
    const shown = instantIn(fields, column);
    return shown === undefined ? (toInstant(date ?? '', server.timeZone) ?? null) : shown;
  };
  return {
    ...bareEntry(id, Name, model?.name ?? ModelReference?.Name ?? null, fields, server),
    hasAllFields: known.length === declared.length,
    createdAt: timeOf(model?.createdAt, Created?.Date),
    createdBy: Created?.IdentityReference?.Name ?? null,
    modifiedAt: timeOf(model?.modifiedAt, LastUpdated?.Date),
  };
}

function fieldOfRecord(
  field: ModelField,
  model: Model,
  record: Resource,
  id: string,
  server: Server,
): Field | undefined {
  const place = placeOf(field, model, record.Fields);
  switch (place.in) {
    case 'fields':
      return toField(field, record.Fields?.[place.key], id, server);
    case 'property':
      return toField(field, record[place.key], id, server);
    case 'change':
      // A row shows whole seconds.
      return toField(field, record[place.key]?.Date?.replace(/\.\d+/, ''), id, server);
    case 'unknown':
      return field.column === undefined ? toField(field, null, id, server) : undefined;
  }
}

export function modelOf({ ModelReference }: Resource, { models }: Server): Model | undefined {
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

function fieldOfRow(field: ModelField, values: Record<string, unknown>, id: string, server: Server): Field | undefined {
  const raw = valueAt(values, field.column ?? field.name);
  // How a catalog shows a list is not documented, so anything but a list is read from the record.
  if (field.isMultiValue && !isBlank(raw) && !elementsOf(raw)) return undefined;
  return toField(field, raw, id, server);
}

/** Undefined when there is no such column, or the row did not bring it in a readable form. */
function instantIn(fields: readonly Field[], column?: ModelField): string | null | undefined {
  const field = column && fields.find(({ name }) => name === column.name);
  if (!field || field.unreadable) return undefined;
  return field.cells[0] ? textOf(field.cells[0]) : null;
}
