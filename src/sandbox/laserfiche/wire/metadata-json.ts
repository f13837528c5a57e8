import { LosslessNumber } from 'lossless-json';
import { urlOf, type Context } from '../context.js';
import { isNumeric } from '../field-values.js';
import type { Entry, FieldDefinition, Link, LinkDefinition, TagDefinition, Template } from '../model.js';
import type { Json } from './odata.js';

export function fieldJson(context: Context, entry: Entry, field: FieldDefinition, extent: 'first' | 'all'): Json {
  const { positionsFromZero, twelveHourTimes } = context.settings.deviations;
  const plain = entry.fields[field.name] ?? [];
  const stored = twelveHourTimes && field.type === 'Time' ? plain.map(twelveHourTime) : plain;
  const values = extent === 'first' ? stored.slice(0, 1) : stored;
  const common = {
    fieldType: field.type,
    isMultiValue: field.multiValue ?? false,
    isRequired: field.required ?? false,
    hasMoreValues: values.length < stored.length,
    groupId: extent === 'all' ? (context.store.groupOf(entry.template, field.name) ?? null) : undefined,
  };
  if (context.api === 'v2') return { id: field.id, name: field.name, ...common, values };
  const first = positionsFromZero ? 0 : 1;
  const positioned = values.map((value, index) => ({ value: v1Value(field, value), position: first + index }));
  return { fieldId: field.id, fieldName: field.name, ...common, values: positioned };
}

function twelveHourTime(time: string): string {
  const hour = Number(time.slice(0, 2));
  return time && `${hour % 12 || 12}${time.slice(2)} ${hour < 12 ? 'AM' : 'PM'}`;
}

function v1Value(field: FieldDefinition, value: string): unknown {
  if (value === '') return null;
  return isNumeric(field.type) ? new LosslessNumber(value) : value;
}

export function fieldDefinitionJson(field: FieldDefinition): Json {
  return {
    id: field.id,
    name: field.name,
    displayName: field.displayName ?? field.name,
    description: field.description ?? '',
    fieldType: field.type,
    length: field.length,
    defaultValue: field.defaultValue ?? null,
    isMultiValue: field.multiValue ?? false,
    isRequired: field.required ?? false,
    constraint: field.constraint?.pattern ?? null,
    constraintError: field.constraint?.message ?? null,
    listValues: field.choices ?? [],
    format: 'None',
  };
}

export function templateJson({ id, name, description = '', fields }: Template): Json {
  return { id, name, displayName: name, description, fieldCount: fields.length };
}

export function templateFieldsJson({ store }: Context, template: Template): Json[] {
  return template.fields.map((name) => {
    const groupId = store.groupOf(template.name, name) ?? 0;
    const groupName = Object.keys(template.groups ?? {})[groupId - 1] ?? null;
    const chain = template.cascade?.fields ?? [];
    const ancestors = chain.slice(0, chain.indexOf(name)).map((parent) => store.field(parent).id);
    const rule = chain.includes(name) ? { ancestors } : undefined;
    return { ...fieldDefinitionJson(store.field(name)), groupId, groupName, rule };
  });
}

export function tagJson({ id, name, description = '' }: TagDefinition): Json {
  return { id, name, displayName: name, description, isSecure: false };
}

export function linkDefinitionJson({ id, sourceLabel, targetLabel }: LinkDefinition, { api }: Context): Json {
  return api === 'v2'
    ? { id, sourceLabel, targetLabel, description: '' }
    : { linkTypeId: id, sourceLabel, targetLabel, linkTypeDescription: '' };
}

export function linkJson(context: Context, { id, definition, sourceId, targetId, properties }: Link): Json {
  const { store, api } = context;
  return {
    ...(api === 'v2'
      ? { id, linkDefinitionId: definition.id, linkDefinitionDescription: '', customProperties: properties }
      : { linkId: id, linkTypeId: definition.id, linkTypeDescription: '', linkProperties: properties }),
    description: '',
    sourceId,
    sourceLabel: definition.sourceLabel,
    sourceFullPath: store.pathOf(store.entry(sourceId)),
    sourceLink: urlOf(context, `Entries/${sourceId}`),
    targetId,
    targetLabel: definition.targetLabel,
    targetFullPath: store.pathOf(store.entry(targetId)),
    targetLink: urlOf(context, `Entries/${targetId}`),
  };
}
