import type { Entry, Field } from '../model/entry.js';
import { badInput, GatewayError, quote } from '../model/errors.js';
import { findNamed, suggest } from '../model/names.js';
import { isReference, type Cell } from '../model/values.js';
import type { Lookups } from '../query/lookups.js';
import { templateFieldsOf } from '../query/scopes.js';
import { inputValues, toCells, type FieldInput } from './field-input.js';

/**
 * Throws CONFLICT unless each field holds what the caller last saw. Resolves to the entry with the fields that it read.
 * Only the type of an expected value is checked: a stored one may break today's rules, or be computed.
 */
export async function checkExpectations(lookups: Lookups, entry: Entry, expect: readonly FieldInput[]): Promise<Entry> {
  if (expect.length === 0) return entry;
  const { id: entryId, sourceId: source } = entry;
  const fields = await lookups.fields(entry);
  const absent = expect.map(({ name }) => name).filter((name) => !findNamed(fields, name));
  const defined =
    absent.length > 0
      ? [...(await templateFieldsOf(lookups, entry)), ...(await lookups.independentFields(source, absent))]
      : [];
  const known: Field[] = [...fields, ...defined.map(({ name, type }) => ({ name, type, cells: [] }))];

  const compared = expect.map((input) => {
    const field = findNamed(known, input.name);
    if (!field) {
      const names = known.map(({ name }) => name);
      throw badInput(`expect names no field: ${quote(input.name)}.${suggest(input.name, names)}`, { source });
    }
    const expected = toCells(field.name, inputValues(input), field.type);
    return { field, holds: !field.unreadable && holds(field.cells, expected) };
  });
  const changed = compared.flatMap(({ field, holds }) => (holds ? [] : field));
  if (changed.length === 0) return { ...entry, fields, hasAllFields: true };

  const now = changed.map(({ name, cells }) => `${quote(name)} is now ${quote(cells)}`).join(', ');
  const current = compared.map(({ field: { name, cells } }) => ({ name, values: cells.map((cell) => cell ?? '') }));
  const message = `${entryId} has changed since it was read: ${now}. Nothing was written.`;
  throw new GatewayError('CONFLICT', message, { source, entryId, current });
}

/** A caller that read `values` saw no blank rows, so those count only when it names one. */
function holds(stored: readonly Cell[], expected: readonly Cell[]): boolean {
  const keyOf = (cells: readonly Cell[]): string =>
    JSON.stringify(cells.map((cell) => (isReference(cell) ? cell.id.toLowerCase() : cell)));
  const seen = expected.includes(null) ? stored : stored.filter((cell) => cell !== null && cell !== '');
  return keyOf(seen) === keyOf(expected);
}
