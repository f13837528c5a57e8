import { fieldNameOf, type CatalogPart, type Column } from '../../model/catalog.js';
import { NO_WANTS, type Entry, type Field, type Wants } from '../../model/entry.js';
import { andThen, type MaybePromise } from '../../model/maybe-promise.js';
import { fold, foldText } from '../../model/names.js';
import { errorIn } from '../../model/unreadable.js';
import { isReference, type Cell, type Value } from '../../model/values.js';
import { fieldAs } from '../cells.js';
import type { Lookups } from '../lookups.js';

/** A row of a catalog. */
export interface Item {
  entry: Entry;
  part?: CatalogPart;
}

export type WantsOf = (part?: CatalogPart) => Wants;

export interface TableColumn extends Column {
  /** Otherwise a row has only the first value of its field. */
  isMultiValue: boolean;
}

export function wantsFor(columns: readonly Column[], others: WantsOf = () => NO_WANTS): WantsOf {
  return (part) => {
    const wants = others(part);
    const fieldNames = columns.flatMap((column) => (part && fieldNameOf(part, column)) ?? []);
    return { ...wants, fieldNames: [...new Set([...fieldNames, ...wants.fieldNames])] };
  };
}

/** A row's field for a column, in the column's type. Unless it is multi-value, the field may be cut. */
export function fieldOf(lookups: Lookups, { entry, part }: Item, column: TableColumn): MaybePromise<Field | undefined> {
  const name = part && fieldNameOf(part, column);
  if (!name) return undefined;
  const known = lookups.field(entry, name);
  // Nearly every cell of a list is at hand as it is.
  if (!(known instanceof Promise) && !column.isMultiValue && known?.type === column.type) return known;
  return fitted(lookups, entry, column, known);
}

function fitted(
  lookups: Lookups,
  entry: Entry,
  { type, isMultiValue }: TableColumn,
  known: MaybePromise<Field | undefined>,
): MaybePromise<Field | undefined> {
  const found = andThen(known, (field) =>
    field?.isCut && isMultiValue ? lookups.wholeField(entry, field.name) : field,
  );
  return andThen(found, (field) => field && fieldAs(lookups, entry, field, type));
}

/** A row's values in a column, without blanks. One that cannot be read is an error, as leaving it out would mislead. */
export function valuesOf(lookups: Lookups, item: Item, column: TableColumn): MaybePromise<Value[]> {
  return andThen(fieldOf(lookups, item, column), (field) => {
    const error = field && errorIn(field, item.entry.id);
    if (error) throw error;
    const values = valuesIn(field);
    return column.isMultiValue ? values : values.slice(0, 1);
  });
}

export function valuesIn(field: Field | undefined): Value[] {
  return field?.cells.filter(isFilled) ?? [];
}

export function isFilled(cell: Cell): cell is Value {
  return cell !== null && cell !== '';
}

/** Two values of a column have the same identity exactly when a filter calls them equal. */
export function identityOf(value: Value): string {
  return isReference(value) ? fold(value.id) : foldText(String(value));
}
