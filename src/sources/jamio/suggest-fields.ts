import { TYPE_NAMES } from '../../config/settings.js';
import type { FieldType } from '../../model/values.js';
import { elementsOf, itemsOf } from './lists.js';
import { guessType } from './values.js';
import type { CatalogRow } from './wire.js';

export function columnNames(rows: readonly CatalogRow[]): string[] {
  return [...new Set(rows.flatMap(({ Fields }) => Object.keys(Fields ?? {})))].filter((name) => name !== '$type');
}

export function showsName({ Name, Fields }: CatalogRow, column: string): boolean {
  return (Fields?.[column] ?? '') === (Name ?? '');
}

/** A block for the configuration, with the types that the sample's values have. */
export function suggestFields(key: string, rows: readonly CatalogRow[]): string {
  const isOwnName = (name: string): boolean => name === 'Name' && rows.every((row) => showsName(row, name));
  const lines = columnNames(rows)
    .filter((name) => !isOwnName(name))
    .map((name) => {
      const values = rows.map(({ Fields }) => Fields?.[name] ?? null).filter((value) => value !== null);
      const type = Object.entries(TYPE_NAMES).find(([, known]) => known === typeOf(values))?.[0];
      const isList = key === 'fields' && values.some(elementsOf);
      const written = /^\p{L}[\p{L}\p{N} _-]*$/u.test(name) ? name : JSON.stringify(name);
      return `  ${written}: ${isList ? `{ type: ${type}, multiValue: true }` : type}${values.length > 0 ? '' : ' # blank in the sample'}`;
    });
  return [`${key}:`, ...lines].join('\n');
}

export function typeOf(values: readonly unknown[]): FieldType {
  const type = guessType(values);
  return type === 'DATE_TIME' &&
    values.flatMap(itemsOf).every((value) => /T00:00:00(?![.\d]*[1-9])/.test(String(value)))
    ? 'DATE'
    : type;
}
