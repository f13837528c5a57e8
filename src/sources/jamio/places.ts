import { sameName } from '../../model/names.js';
import type { Model, ModelField } from './models.js';

type Json = Record<string, unknown>;

/** Where a record holds a declared field. A catalog's column can show a field, a built-in property, or a part of either. */
export type Place =
  | { in: 'fields'; key: string }
  | { in: 'property'; key: (typeof TEXT_PROPERTIES)[number] }
  | { in: 'change'; key: 'Created' | 'LastUpdated' }
  | { in: 'unknown' };

const TEXT_PROPERTIES = ['Name', 'Description', 'Number'] as const;

export function placeOf(field: ModelField, model: Model, fields: Json | null | undefined): Place {
  const key = keyIn(fields ?? {}, field.name);
  if (key !== undefined) return { in: 'fields', key };
  if (field === model.createdAt) return { in: 'change', key: 'Created' };
  if (field === model.modifiedAt) return { in: 'change', key: 'LastUpdated' };
  if (field.column !== undefined && field.column === model.nameColumn) return { in: 'property', key: 'Name' };
  const property = TEXT_PROPERTIES.find((name) => sameName(name, field.name) || sameName(name, field.column ?? ''));
  return property ? { in: 'property', key: property } : { in: 'unknown' };
}

export function keyIn(values: Json, name: string): string | undefined {
  return Object.hasOwn(values, name) ? name : Object.keys(values).find((key) => sameName(key, name));
}

export function valueAt(values: Json, name: string): unknown {
  const key = keyIn(values, name);
  return key === undefined ? undefined : values[key];
}
