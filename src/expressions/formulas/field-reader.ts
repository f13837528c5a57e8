import type { Field } from '../../model/entry.js';
import { isNumeric, textOf, type Cell, type FieldType } from '../../model/values.js';
import { parseNumber } from '../numbers.js';
import { findField, type FieldName, type Scope } from '../scope.js';
import { numberIn } from './numeric-text.js';
import { Dual, List, type Scalar } from './operands.js';

/** Turns the fields of a scope into operands, each once, and remembers which were read. */
export class FieldReader {
  private readonly lists = new Map<string, List>();

  constructor(
    private readonly scope: Scope,
    private readonly isColumn: (field: Field) => boolean,
  ) {}

  read(name: FieldName): List | undefined {
    const field = findField(this.scope, name);
    if (!field) return undefined;
    const list = this.lists.get(field.name) ?? this.toList(field);
    this.lists.set(field.name, list);
    return list;
  }

  /** Whether fields were read and none had a value. Of a column, only the cell in `row` counts. */
  readOnlyBlanks(row: number): boolean {
    const isEmpty = ({ items, origin }: List): boolean =>
      origin === 'column' ? (items[row - 1] ?? null) === null : items.every((item) => item === null);
    return this.lists.size > 0 && [...this.lists.values()].every(isEmpty);
  }

  private toList(field: Field): List {
    const items = field.cells.map((cell) => toScalar(cell, field.type, this.scope.timeZone));
    return new List(items, this.isColumn(field) ? 'column' : 'field');
  }
}

function toScalar(cell: Cell, type: FieldType, zone: string): Scalar {
  if (cell === null || typeof cell === 'boolean') return cell;
  const text = textOf(cell);
  if (text === '') return null;
  if (isNumeric(type)) return parseNumber(text) ?? text;
  const number = numberIn(text, zone);
  return number ? new Dual(text, number, type === 'TEXT' || type === 'REFERENCE' ? 'text' : 'number') : text;
}
