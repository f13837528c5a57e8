import { compilePattern, type Pattern } from '../expressions/index.js';
import type { Field } from '../model/entry.js';
import { badInput, quote } from '../model/errors.js';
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

/** Empty text is a blank row. */
export function toCells(name: string, values: readonly unknown[], type: FieldType): Cell[] {
  const cells = values.map((value) => (value === '' ? null : parseValue(value, type, `The field ${quote(name)}`)));
  while (cells.at(-1) === null) cells.pop();
  return cells;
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
      values.filter((value) => value !== ''),
      wasNumber,
    );
    const texts = values.map((value) =>
      typeof value === 'number' || typeof value === 'boolean' ? String(value) : value,
    );
    fields.push({ name, type, cells: toCells(name, type === 'TEXT' ? texts : values, type) });
  }
  return fields;
}

function typeOf(values: readonly unknown[], wasNumber: (text: string) => boolean): FieldType {
  if (values.length === 0) return 'TEXT';
  if (values.every((value) => typeof value === 'number' || (typeof value === 'string' && wasNumber(value)))) {
    return 'DECIMAL';
  }
  if (values.every((value) => typeof value === 'boolean')) return 'BOOLEAN';
  return values.every(isReference) ? 'REFERENCE' : 'TEXT';
}
