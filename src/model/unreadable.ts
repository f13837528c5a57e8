import type { Field } from './entry.js';
import { GatewayError, quote } from './errors.js';
import { toValue, type Cell, type FieldType } from './values.js';

/**
 * A field from what a source stores. `read` gives null for a blank, and undefined for what is no value of `type`.
 * Such a cell fails only those who use this field, so that its entry can still be listed, and repaired.
 * It sorts as a blank, unless it is a number in a field of whole numbers, which still has a place among them.
 */
export function readField<Stored>(
  sourceId: string,
  { name, type }: { name: string; type: FieldType },
  items: readonly Stored[],
  read: (item: Stored) => Cell | undefined,
  fault = `is no ${type}`,
): Field {
  let unreadable: Field['unreadable'];
  const cells = items.map((item): Cell => {
    const cell = read(item);
    if (cell !== undefined) return cell;
    const number = type === 'INTEGER' ? toValue(item, 'DECIMAL') : undefined;
    if (unreadable?.isComparable ?? true) {
      const problem = `has ${quote(item)} in the field ${quote(name)}, which ${fault}. Write another value to it, or correct the type.`;
      unreadable = { sourceId, problem, isComparable: number !== undefined };
    }
    return number ?? null;
  });
  while (cells.at(-1) === null) cells.pop();
  return unreadable ? { name, type, cells, unreadable } : { name, type, cells };
}

/** The cells, to be shown or computed with. */
export function readableCells(field: Field): readonly Cell[] {
  const error = errorIn(field);
  if (error) throw error;
  return field.cells;
}

/** The cells, to be tested by a filter. */
export function comparableCells(field: Field, entryId: string): readonly Cell[] {
  const error = field.unreadable?.isComparable ? undefined : errorIn(field, entryId);
  if (error) throw error;
  return field.cells;
}

/** Undefined when every cell could be read. */
export function errorIn({ unreadable }: Field, entryId?: string): GatewayError | undefined {
  if (!unreadable) return undefined;
  const { sourceId: source, problem } = unreadable;
  return new GatewayError('SOURCE_ERROR', `${entryId ?? `Source "${source}"`} ${problem}`, { source });
}
