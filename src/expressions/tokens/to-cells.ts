import { badInput, quote } from '../../model/errors.js';
import type { FieldDefinition } from '../../model/template.js';
import { parseValue, type Cell } from '../../model/values.js';
import { toCell } from '../formulas/to-cells.js';
import { amountIn, dateIn, instantIn, timeIn } from '../numeric-text.js';
import type { Scope } from '../scope.js';
import type { Pattern } from './pattern.js';

/** What a pattern stores in a field. A multi-value field takes all the values of a token that stands alone. */
export function cellsFrom(pattern: Pattern, scope: Scope, definition: FieldDefinition): Cell[] {
  const texts = definition.isMultiValue ? pattern.renderAll(scope) : [pattern.render(scope)];
  return texts.map((text) => (text === '' ? null : cellOf(text, definition, scope.timeZone)));
}

/** Unlike a formula's result, a text is never rounded, nor is a number taken for a date or a date for a number. */
function cellOf(text: string, definition: FieldDefinition, zone: string): Cell {
  const { type } = definition;
  switch (type) {
    case 'INTEGER':
    case 'DECIMAL':
      return parseValue(amountIn(text)?.toFixed() ?? text, type, 'The field');
    case 'BOOLEAN':
      return parseValue(/^(?:true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text, type, 'The field');
    case 'DATE':
    case 'DATE_TIME':
    case 'TIME': {
      const isReadable = type === 'TIME' ? (timeIn(text) ?? instantIn(text)) : dateIn(text, zone);
      if (isReadable) return toCell(text, definition, zone);
      throw badInput(`The field expects a ${type === 'TIME' ? 'time' : 'date'}, but got ${quote(text)}.`);
    }
    default:
      return parseValue(text, type, 'The field');
  }
}
