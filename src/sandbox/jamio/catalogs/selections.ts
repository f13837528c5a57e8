import { LRUCache } from 'lru-cache';
import type { Value } from '../model.js';
import type { Column } from './tables.js';

/**
 * Remembers the rows of the last few queries, so that the pages of one list are filtered and sorted once.
 * Anyone may change a record in place, so each use compares every row and cell that the result was made from.
 */
export class Selections {
  private readonly known = new LRUCache<string, { inputs: unknown[]; selected: object[] }>({ max: 8 });

  of(query: string, rows: readonly object[], columns: readonly Column<object>[], select: () => object[]): object[] {
    const known = this.known.get(query);
    if (known) {
      let [count, isSame] = [0, true];
      eachInput(rows, columns, (input) => (isSame &&= input === known.inputs[count++]));
      if (isSame && count === known.inputs.length) return known.selected;
    }
    const inputs: unknown[] = [];
    eachInput(rows, columns, (input) => inputs.push(input));
    const selected = select();
    this.known.set(query, { inputs, selected });
    return selected;
  }
}

function eachInput(rows: readonly object[], columns: readonly Column<object>[], visit: (input: unknown) => void): void {
  const visitValue = (value: Value): void => {
    if (value === null || typeof value !== 'object') return visit(value);
    if (Array.isArray(value)) {
      visit(value.length);
      return value.forEach(visitValue);
    }
    visit(value.Name);
    visit(value.Url);
  };
  for (const row of rows) {
    visit(row);
    for (const column of columns) visitValue(column.of(row));
  }
}
