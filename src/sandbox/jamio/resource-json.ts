import { extensionOf, sizeOf } from '../common/content.js';
import { resourceDate } from './dates.js';
import { ResourceType, TypeName, type Attachment, type Change, type DataRecord, type Model } from './model.js';
import { REPOSITORY_ID } from './settings.js';
import { valueJson } from './values.js';

export function resourceHeader(type: keyof typeof ResourceType, id: string, name: string | null): object {
  return { Id: id, RepositoryId: REPOSITORY_ID, ObjectType: ResourceType[type], Name: name };
}

export function recordJson(record: DataRecord): object {
  return {
    ...resourceHeader('Data', record.id, record.name),
    Description: null,
    ...record.properties,
    ...modelAndFields(record.model, record.fields),
    AttachmentInfoList: record.attachments.map((attachment) => attachmentJson(record, attachment)),
    Created: changeJson(record.created),
    LastUpdated: changeJson(record.updated),
    Locked: null,
    Frozen: record.frozen ? changeJson(record.updated) : null,
  };
}

export function draftJson(id: string, model: Model): object {
  return { ...resourceHeader('Data', id, null), Description: null, ...modelAndFields(model, {}) };
}

export function attachmentJson(owner: DataRecord, { id, fileName, content, created }: Attachment): object {
  const extension = extensionOf(fileName);
  return {
    RepositoryId: REPOSITORY_ID,
    Id: owner.id,
    OwnerType: ResourceType.Data,
    AttachmentId: id,
    FileName: fileName,
    FileExtension: extension && `.${extension}`,
    FileLength: sizeOf(content),
    System: false,
    Tag: null,
    Tags: [],
    Created: changeJson(created),
    LastUpdated: changeJson(created),
    Operation: 0,
  };
}

function modelAndFields(model: Model, values: DataRecord['fields']): object {
  const fields = Object.entries(model.fields).map(
    ([name, { type }]) => [name, valueJson(values[name] ?? null, type, resourceDate)] as const,
  );
  return {
    ModelReference: { Name: model.name, Url: model.url, Type: ResourceType.Model },
    Fields: { $type: TypeName.fields, ...Object.fromEntries(fields) },
  };
}

function changeJson({ by, at }: Change): object {
  return { IdentityReference: by, PositionReference: null, Date: resourceDate(at) };
}
