import { remember } from '../model/collections.js';
import type { Field } from '../model/entry.js';
import { fold } from '../model/names.js';
import type { FieldDefinition } from '../model/template.js';
import type { Scope } from './scope.js';

/** Definitions, arranged for look-up. */
export class Layout {
  private static readonly known = new WeakMap<readonly FieldDefinition[], Layout>();
  private readonly byName = new Map<string, FieldDefinition>();
  private readonly byGroup = new Map<string, FieldDefinition[]>();

  /** The rows of a list share their definitions, and so one layout. */
  static of(definitions: readonly FieldDefinition[]): Layout {
    return remember(Layout.known, definitions, () => new Layout(definitions));
  }

  /** Of two definitions with one name, the first counts: only a template's has a group. */
  private constructor(definitions: readonly FieldDefinition[]) {
    for (const definition of definitions) {
      if (this.definition(definition.name)) continue;
      this.byName.set(fold(definition.name), definition);
      if (definition.group) remember(this.byGroup, definition.group, () => []).push(definition);
    }
  }

  definition(name: string): FieldDefinition | undefined {
    return this.byName.get(fold(name));
  }

  /** The columns of the table that a field is in, itself among them; none if it is in no table. */
  columnsWith(name: string): readonly FieldDefinition[] {
    return this.byGroup.get(this.definition(name)?.group ?? '') ?? [];
  }
}

/**
 * Some fields, and as blanks the defined ones that are not among them. A stored field ends at its last value, but here
 * each column of a table has all the table's rows, so that an index means the same row in every column.
 */
export class FieldScope implements Scope {
  readonly layout: Layout;
  private readonly fields = new Map<string, Field>();
  private readonly rowCounts = new Map<string, number>();

  constructor(
    fields: readonly Field[],
    private readonly definitions: readonly FieldDefinition[],
    readonly timeZone: string,
    readonly now = new Date(),
  ) {
    this.layout = Layout.of(definitions);
    for (const field of fields) this.set(field);
  }

  set(field: Field): void {
    this.fields.set(fold(field.name), field);
    const group = this.layout.definition(field.name)?.group;
    const filledRows = field.cells.findLastIndex((cell) => cell !== null) + 1;
    if (group) this.rowCounts.set(group, Math.max(this.rowCount(group), filledRows));
  }

  rowCount(group: string): number {
    return this.rowCounts.get(group) ?? 0;
  }

  field(name: string): Field | undefined {
    const definition = this.layout.definition(name);
    const blank = definition && { name: definition.name, type: definition.type, cells: [] };
    const field = this.fields.get(fold(name)) ?? blank;
    if (!field || !definition?.group) return field;
    const column = padded(field, this.rowCount(definition.group));
    this.fields.set(fold(name), column);
    return column;
  }

  knownNames(): string[] {
    return [...this.fields.values(), ...this.definitions].map(({ name }) => name);
  }
}

/** With blank rows at the end, up to `length`. */
export function padded(field: Field, length: number): Field {
  const missing = length - field.cells.length;
  return missing > 0 ? { ...field, cells: field.cells.concat(Array<null>(missing).fill(null)) } : field;
}
