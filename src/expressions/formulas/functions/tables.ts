import { badInput } from '../../../model/errors.js';
import { List, narrow, slotsOf } from '../operands.js';
import { toInteger } from './parameters.js';
import { arity, charge, define, forEachItem, itemAt, type FormulaFunction } from './signature.js';

const INDEX: FormulaFunction = {
  arity: arity(2),
  call(args, context) {
    const [array = null, wanted = null] = args.map((argument) => argument());
    // A field ends at its last value, so the rows after that are blank rather than missing.
    const length = array instanceof List && array.origin !== 'array' ? Infinity : slotsOf(array).length;
    const rows = narrow(wanted, context.row);
    charge(slotsOf(rows), context);
    return forEachItem([rows], context, (item) => {
      const row = toInteger(itemAt(rows, item), context);
      if (row < 1) throw badInput(`Rows count from 1, but got ${row}.`);
      if (row > length) throw badInput(`There is no row ${row} in an array of ${length}.`);
      return itemAt(array, row - 1);
    });
  },
};

export const TABLES = {
  ROW: define([], (_, { row }) => row),
  COLUMN: define([], (_, { column }) => column),
  INDEX,
};
