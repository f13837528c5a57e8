import { fail } from '../../http/messages.js';
import { entryOf } from '../access.js';
import type { Context } from '../context.js';
import { ErrorCode } from '../error-codes.js';
import { storedValues } from '../field-values.js';
import type { EntryState, Template } from '../model.js';
import type { LaserficheStore } from '../store.js';
import type { FieldUpdates, LinkUpdates, Metadata } from '../wire/requests.js';

/** These functions check a change and return the new state, so that a refused write leaves no trace. */

type Values = EntryState['fields'];

export function templateNamed(store: LaserficheStore, name: string): Template {
  return store.templates.named(name) ?? fail(404, `There is no template "${name}".`, ErrorCode.templateNotFound);
}

export function tagsNamed(store: LaserficheStore, names: readonly string[]): string[] {
  return [...new Set(names.map((name) => store.tags.named(name)?.name ?? fail(404, `There is no tag "${name}".`)))];
}

export function withFieldsReplaced(store: LaserficheStore, state: EntryState, updates: FieldUpdates): EntryState {
  return withFieldsMerged(store, { ...state, fields: {} }, updates);
}

export function withoutTemplate(store: LaserficheStore, state: EntryState): EntryState {
  const dropped = store.templates.named(state.template)?.fields ?? [];
  return { ...state, template: undefined, fields: valuesWhere(state.fields, (name) => !dropped.includes(name)) };
}

export function withTemplate(context: Context, state: EntryState, name: string, updates: FieldUpdates): EntryState {
  const { store, settings } = context;
  const template = templateNamed(store, name);
  const previous = store.templates.named(state.template)?.fields ?? [];
  const survives = (field: string): boolean =>
    previous.includes(field) === template.fields.includes(field) &&
    (!previous.includes(field) || settings.deviations.templateKeepsCommonValues === true);
  const applicable = updates.filter((update) => template.fields.includes(store.fields.named(update.name)?.name ?? ''));
  const fields = valuesWhere(state.fields, survives);
  return withFieldsMerged(store, { ...state, template: template.name, fields }, applicable);
}

/** Additive: whatever the metadata does not name stays. */
export function withMetadata(store: LaserficheStore, state: EntryState, metadata: Metadata): EntryState {
  const tagged = { ...state, tags: tagsNamed(store, [...state.tags, ...(metadata.tags ?? [])]) };
  if (!metadata.templateName && !metadata.fields) return tagged;
  const template = metadata.templateName ? templateNamed(store, metadata.templateName).name : state.template;
  return withFieldsMerged(store, { ...tagged, template }, metadata.fields ?? []);
}

/** Checks links now, and returns the step that adds them once the entry exists. */
export function linkAdder(context: Context, updates: LinkUpdates): (entryId: number) => void {
  const { store } = context;
  const links = updates.map(({ linkDefinitionId, otherEntryId, isSource, customProperties }) => ({
    definition:
      store.linkDefinitions.find(({ id }) => id === linkDefinitionId) ??
      fail(404, `There is no link definition ${linkDefinitionId}.`),
    otherId: entryOf(context, otherEntryId).id,
    isSource: isSource ?? true,
    properties: customProperties ?? {},
  }));
  return (entryId) => {
    for (const { definition, otherId, isSource, properties } of links) {
      const [sourceId, targetId] = isSource ? [entryId, otherId] : [otherId, entryId];
      const exists = store.links.some(
        (link) => link.definition === definition && link.sourceId === sourceId && link.targetId === targetId,
      );
      if (!exists) store.addLink(definition, sourceId, targetId, properties);
    }
  };
}

function withFieldsMerged(store: LaserficheStore, state: EntryState, updates: FieldUpdates): EntryState {
  const templateFields = store.templates.named(state.template)?.fields ?? [];
  const fields: Values = { ...Object.fromEntries(templateFields.map((name) => [name, []])), ...state.fields };
  for (const update of updates) {
    const field = store.field(update.name);
    const inGroup = store.groupOf(state.template, field.name) !== undefined;
    fields[field.name] = storedValues(field, update.values ?? [], inGroup);
    const { constraint } = field;
    const breaks = (value: string): boolean => value !== '' && !new RegExp(`^(?:${constraint?.pattern})$`).test(value);
    if (constraint && fields[field.name]?.some(breaks)) fail(400, constraint.message);
  }
  const missing = templateFields.find((name) => store.field(name).required && !fields[name]?.some(Boolean));
  if (missing) fail(400, `The field "${missing}" is required.`, ErrorCode.requiredField);
  return { ...state, fields };
}

function valuesWhere(values: Values, keep: (name: string) => boolean): Values {
  return Object.fromEntries(Object.entries(values).filter(([name]) => keep(name)));
}
