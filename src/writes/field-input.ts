import { compilePattern, type Pattern } from '../expressions/index.js';
import type { Field } from '../model/entry.js';
import { badInput, hasCode, quote } from '../model/errors.js';
import { fold } from '../model/names.js';
import { isReference, parseValue, type Cell, type FieldType } from '../model/values.js';

export interface FieldInput {
  name: string;
  value?: unknown;
  values?: unknown[] | null;
  pattern?: string | null;
}

export function patternsIn(inputs: readonly FieldInput[]): { name: string; pattern: Pattern }[] {
  return inputs.flatMap(({ name, value, values, pattern }) => {
    if (pattern == null) return [];
    if (value == null && values == null) return [{ name, pattern: compilePattern(pattern) }];
    throw badInput(`The field ${quote(name)} expects exactly one of value, values and pattern.`);
  });
}

export function inputValues({ name, value, values, pattern }: FieldInput): unknown[] {
  if (pattern != null) {
    throw badInput(`The field ${quote(name)} cannot take a pattern here, only in a write to an entry.`);
  }
  if ((value != null) !== (values != null)) return values ?? [value];
  throw badInput(`The field ${quote(name)} expects exactly one of value and values. To clear it, use values: [].`);
}

/** Null and empty text are blank rows. */
export function toCells(name: string, values: readonly unknown[], type: FieldType): Cell[] {
  const cells = values.map((value) => (isBlank(value) ? null : parseValue(value, type, `The field ${quote(name)}`)));
  while (cells.at(-1) === null) cells.pop();
  return cells;
}

/** Whether the input gives just what the field holds. */
export function restates(input: FieldInput, stored: Field | undefined): boolean {
  if (!stored || stored.unreadable) return false;
  const textOf = (cells: readonly Cell[]): string =>
    JSON.stringify(cells.map((cell) => (isReference(cell) ? cell.id : cell)));
  try {
    return textOf(toCells(input.name, inputValues(input), stored.type)) === textOf(stored.cells);
  } catch (error) {
    if (hasCode(error, 'BAD_USER_INPUT')) return false;
    throw error;
  }
}

/** For fields that have no definition: each one's type is that of its values in JSON. `wasNumber` tells a long number from a text. */
export function fieldsAsGiven(
  inputs: readonly FieldInput[],
  wasNumber: (text: string) => boolean = () => false,
): Field[] {
  const fields: Field[] = [];
  const seen = new Set<string>();
  for (const input of inputs) {
    const { name } = input;
    if (seen.has(fold(name))) throw badInput(`The field ${quote(name)} is given twice.`);
    seen.add(fold(name));
    const values = inputValues(input);
    const type = typeOf(
      values.filter((value) => !isBlank(value)),
      wasNumber,
    );
    const texts = values.map((value) =>
      typeof value === 'number' || typeof value === 'boolean' ? String(value) : value,
    );
    fields.push({ name, type, cells: toCells(name, type === 'TEXT' ? texts : values, type) });
  }
  return fields;
}

function isBlank(value: unknown): boolean {
  return value === '' || value === null;
}

function typeOf(values: readonly unknown[], wasNumber: (text: string) => boolean): FieldType {
  if (values.length === 0) return 'TEXT';
  if (values.every((value) => typeof value === 'number' || (typeof value === 'string' && wasNumber(value)))) {
    return 'DECIMAL';
  }
  if (values.every((value) => typeof value === 'boolean')) return 'BOOLEAN';
  return values.every(isReference) ? 'REFERENCE' : 'TEXT';
}
