import { badInput } from '../../../model/errors.js';
import { itemsOf, List, narrow } from '../operands.js';
import { toInteger } from './parameters.js';
import { arity, charge, define, forEachItem, itemAt, type FormulaFunction } from './signature.js';

const INDEX: FormulaFunction = {
  arity: arity(2),
  call(args, context) {
    const [array = null, wanted = null] = args.map((argument) => argument());
    const items = itemsOf(array);
    // A field ends at its last value, so the rows after that are blank rather than missing.
    const length = array instanceof List && array.origin !== 'array' ? Infinity : items.length;
    const rows = narrow(wanted, context.row);
    charge(itemsOf(rows), context);
    return forEachItem([rows], (item) => {
      const row = toInteger(itemAt(rows, item), context);
      if (row < 1) throw badInput(`Rows count from 1, but got ${row}.`);
      if (row > length) throw badInput(`There is no row ${row} in an array of ${length}.`);
      return items[row - 1] ?? null;
    });
  },
};

export const TABLES = {
  ROW: define([], (_, { row }) => row),
  COLUMN: define([], (_, { column }) => column),
  INDEX,
};
