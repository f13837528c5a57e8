import type { Entry, Field } from '../model/entry.js';
import { GatewayError, quote } from '../model/errors.js';
import type { Property, Subject } from '../model/filter.js';
import { andThen, type MaybePromise } from '../model/maybe-promise.js';
import { castValue, filled, type Cell, type FieldType, type Value } from '../model/values.js';
import type { Lookups } from './lookups.js';

/** The first value of a field, as `type`. */
export function firstOfField(lookups: Lookups, entry: Entry, name: string, type: FieldType): MaybePromise<Cell> {
  return andThen(lookups.field(entry, name), (field) => valuesAs(lookups, entry, field, type)[0] ?? null);
}

export function firstValue(lookups: Lookups, entry: Entry, { property, field, type }: Subject): MaybePromise<Cell> {
  return field ? firstOfField(lookups, entry, field.name, type) : propertyOf(lookups, entry, property);
}

export function valuesAs(lookups: Lookups, entry: Entry, field: Field | undefined, type: FieldType): Value[] {
  if (!field) return [];
  if (field.type === type) return filled(field.cells);
  const source = lookups.source(entry.sourceId);
  return filled(field.cells).map((value) => {
    const cast = castValue(value, field.type, type, source.timeZone);
    if (cast !== undefined) return cast;
    const message = `${entry.id} has ${quote(value)} in ${quote(field.name)}, which does not fit a column of type ${type}.`;
    throw new GatewayError('SOURCE_ERROR', message, { source: source.id });
  });
}

function propertyOf(lookups: Lookups, entry: Entry, property: Property): MaybePromise<Cell> {
  if (property === 'kindRank') return Number(entry.kind !== 'FOLDER');
  if (property === 'extension') return andThen(lookups.property(entry, 'file'), (file) => file?.extension ?? null);
  if (property === 'fileSize') return andThen(lookups.property(entry, 'file'), (file) => file?.size || null);
  return lookups.property(entry, property);
}
