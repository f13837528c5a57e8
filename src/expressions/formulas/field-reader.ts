import { remember } from '../../model/collections.js';
import type { Field } from '../../model/entry.js';
import { readableCells } from '../../model/unreadable.js';
import { isNumeric, textOf, type Cell, type FieldType } from '../../model/values.js';
import { stepsToParse, type Budget } from '../limits.js';
import { parseNumber } from '../numbers.js';
import { numberIn } from '../numeric-text.js';
import { findField, type FieldName, type Scope } from '../scope.js';
import { Dual, List, type Scalar } from './operands.js';

const STEPS_PER_CELL = 5;

/** Turns the fields of a scope into operands, each once, and remembers which were read. */
export class FieldReader {
  private readonly lists = new Map<string, List>();
  private readonly columns: List[] = [];
  private hasOtherValues = false;

  constructor(
    private readonly scope: Scope,
    private readonly budget: Budget,
    private readonly isColumn: (field: Field) => boolean,
  ) {}

  read(name: FieldName): List | undefined {
    const field = findField(this.scope, name);
    if (!field) return undefined;
    return remember(this.lists, field.name, () => this.toList(field));
  }

  /** Whether fields were read and none had a value. Of a column, only the cell in `row` counts. */
  readOnlyBlanks(row: number): boolean {
    this.budget.spend(this.columns.length / 10);
    return this.lists.size > 0 && !this.hasOtherValues && this.columns.every((column) => column.at(row - 1) === null);
  }

  private toList(field: Field): List {
    const items = readableCells(field).map((cell) => this.toScalar(cell, field.type));
    const list = new List(items, this.isColumn(field) ? 'column' : 'field');
    if (list.origin === 'column') this.columns.push(list);
    else this.hasOtherValues ||= items.some((item) => item !== null);
    return list;
  }

  private toScalar(cell: Cell, type: FieldType): Scalar {
    this.budget.spend(STEPS_PER_CELL);
    if (cell === null || typeof cell === 'boolean') return cell;
    const text = textOf(cell);
    if (text === '') return null;
    if (isNumeric(type)) return parseNumber(text) ?? text;
    const number = numberIn(text, this.scope.timeZone);
    if (!number) return text;
    this.budget.spend(stepsToParse(text));
    return new Dual(text, number, type === 'TEXT' || type === 'REFERENCE' ? 'text' : 'number');
  }
}
