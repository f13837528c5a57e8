import { badInput, quote } from '../../model/errors.js';
import type { FieldDefinition } from '../../model/template.js';
import { toInstant } from '../../model/time.js';
import { parseValue, type Cell, type Value } from '../../model/values.js';
import { digitsOf, round } from '../numbers.js';
import { instantIn } from '../numeric-text.js';
import { clockOf, timeOf } from '../serial-dates.js';
import { isBlank, itemsOf, toBoolean, toNumber, toText, type Operand, type Scalar } from './operands.js';

/** A result as the one cell of a field or of a table's row. */
export function toCell(result: Operand, definition: FieldDefinition, zone: string): Cell {
  const items = itemsOf(result);
  if (items.every(isBlank)) return null;
  if (items.length === 1) return convert(items[0] ?? null, definition, zone);
  if (definition.type === 'TEXT') return items.map(toText).join(',');
  throw badInput(`Expected one value, but the result has ${items.length}.`);
}

function convert(value: Scalar, { type, range }: FieldDefinition, zone: string): Value {
  switch (type) {
    case 'TEXT':
      return toText(value);
    case 'REFERENCE':
      return parseValue(toText(value), type, 'The field');
    case 'BOOLEAN':
      return toBoolean(value, zone);
    case 'INTEGER':
      return parseValue(digitsOf(round(toNumber(value, zone), 0)), type, 'The field');
    case 'DECIMAL':
      return digitsOf(range ? round(toNumber(value, zone), range.decimals) : toNumber(value, zone));
    case 'DATE':
      return clockOf(toNumber(value, zone)).slice(0, 10);
    case 'TIME':
      return timeOf(toNumber(value, zone));
    case 'DATE_TIME':
      return instantOf(value, zone);
  }
}

function instantOf(value: Scalar, zone: string): string {
  // An instant that is only copied skips the clock, on which one hour of each autumn comes twice.
  const instant = instantIn(toText(value)) ?? toInstant(clockOf(toNumber(value, zone)), zone);
  if (!instant) throw badInput(`${quote(toText(value))} is no time in the zone ${quote(zone)}.`);
  return instant;
}
