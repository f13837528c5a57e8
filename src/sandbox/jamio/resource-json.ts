import { extensionOf, sizeOf } from '../common/content.js';
import { resourceDate } from './dates.js';
import { ResourceType, TypeName, type Attachment, type Change, type DataRecord, type Model } from './model.js';
import { REPOSITORY_ID, type JamioDeviations } from './settings.js';
import { valueJson } from './values.js';

export function resourceHeader(type: keyof typeof ResourceType, id: string, name: string | null): object {
  return { Id: id, RepositoryId: REPOSITORY_ID, ObjectType: ResourceType[type], Name: name };
}

/** Unlike the other resources, a record has no `ObjectType`. */
function recordHeader(id: string, name: string | null): object {
  return { Id: id, RepositoryId: REPOSITORY_ID, Name: name, Description: null, Number: null };
}

export function recordJson(record: DataRecord, deviations: JamioDeviations): object {
  return {
    ...recordHeader(record.id, record.name),
    ...record.properties,
    ...modelAndFields(record.model, record.fields, deviations),
    AttachmentInfoList: record.attachments.map((attachment) => attachmentJson(record, attachment)),
    Created: changeJson(record.created),
    LastUpdated: changeJson(record.updated),
    Numbered: record.properties.Number ? changeJson(record.created) : null,
    Locked: null,
    Frozen: record.frozen ? changeJson(record.updated) : null,
  };
}

export function draftJson(id: string, model: Model, deviations: JamioDeviations): object {
  return { ...recordHeader(id, null), ...modelAndFields(model, {}, { ...deviations, nullEmptyLists: false }) };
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

function modelAndFields(model: Model, values: DataRecord['fields'], deviations: JamioDeviations): object {
  const fields = Object.entries(model.fields)
    .map(([name, { type, list }]) => {
      const blank = list && !deviations.nullEmptyLists ? [] : null;
      return [name, valueJson(values[name] ?? blank, type, resourceDate, deviations)] as const;
    })
    .filter(([, value]) => value !== null || !deviations.omitsNulls);
  return {
    ModelReference: { Name: model.name, Url: model.url, Type: ResourceType.Model },
    Fields: { $type: TypeName.fields, ...Object.fromEntries(fields) },
  };
}

function changeJson({ by, at }: Change): object {
  return { IdentityReference: by, PositionReference: null, Date: resourceDate(at) };
}
