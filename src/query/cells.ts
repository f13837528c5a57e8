import type { Entry, Field } from '../model/entry.js';
import type { GatewayError } from '../model/errors.js';
import type { Property, Subject } from '../model/filter.js';
import { andThen, type MaybePromise } from '../model/maybe-promise.js';
import { errorIn, readField } from '../model/unreadable.js';
import { castValue, type Cell, type FieldType } from '../model/values.js';
import type { Lookups } from './lookups.js';

/** The first value of a field, to be shown as `type`. With `report`, one that cannot be is null and does not throw. */
export function firstOfField(
  lookups: Lookups,
  entry: Entry,
  name: string,
  type: FieldType,
  report?: (error: GatewayError) => void,
): MaybePromise<Cell> {
  return andThen(lookups.field(entry, name), (found) => {
    const field = found && fieldAs(lookups, entry, found, type);
    const error = field && errorIn(field, entry.id);
    if (!error) return firstIn(field);
    if (!report) throw error;
    report(error);
    return null;
  });
}

/** The value that a row sorts by. A bad cell does not keep its row out of the list. */
export function firstValue(lookups: Lookups, entry: Entry, { property, field, type }: Subject): MaybePromise<Cell> {
  if (!field) return propertyOf(lookups, entry, property);
  return andThen(lookups.field(entry, field.name), (found) => firstIn(found && fieldAs(lookups, entry, found, type)));
}

/** A field in the type that a catalog gives it. A value that does not fit makes it unreadable. */
export function fieldAs(lookups: Lookups, { sourceId }: Entry, field: Field, type: FieldType): Field {
  if (field.type === type) return field;
  const { timeZone } = lookups.source(sourceId);
  const cast = readField(
    sourceId,
    { name: field.name, type },
    field.cells,
    (cell) => (cell === null ? null : castValue(cell, field.type, type, timeZone)),
    `does not fit a column of type ${type}`,
  );
  return { ...field, ...cast, unreadable: field.unreadable ?? cast.unreadable };
}

function firstIn(field: Field | undefined): Cell {
  return field?.cells.find((cell) => cell !== null) ?? null;
}

function propertyOf(lookups: Lookups, entry: Entry, property: Property): MaybePromise<Cell> {
  if (property === 'kindRank') return Number(entry.kind !== 'FOLDER');
  if (property === 'extension') return andThen(lookups.property(entry, 'file'), (file) => file?.extension ?? null);
  if (property === 'fileSize') return andThen(lookups.property(entry, 'file'), (file) => file?.size || null);
  return lookups.property(entry, property);
}
