import { AGGREGATES } from './aggregates.js';
import { DATES } from './dates.js';
import { LOGIC } from './logic.js';
import { MATH } from './math.js';
import type { FormulaFunction } from './signature.js';
import { TABLES } from './tables.js';
import { AMPERSAND, TEXT } from './text.js';
import { WEEKS } from './weeks.js';

type Functions = ReadonlyMap<string, FormulaFunction>;

/** All but FIELD, which the parser turns into references. */
export const FUNCTIONS = byName({ ...MATH, ...AGGREGATES, ...LOGIC, ...TEXT, ...DATES, ...WEEKS, ...TABLES });

/** From the loosest binding to the tightest. Each level groups from the left. */
export const INFIX_LEVELS: readonly Functions[] = [
  byName({ '=': LOGIC.EQ, '<>': LOGIC.NEQ, '<': LOGIC.LT, '<=': LOGIC.LTE, '>': LOGIC.GT, '>=': LOGIC.GTE }),
  byName({ '&': AMPERSAND }),
  byName({ '+': MATH.ADD, '-': MATH.SUB }),
  byName({ '*': MATH.MULT, '/': MATH.DIV }),
  byName({ '^': MATH.POWER }),
];

export const NEGATE = MATH.MINUS;
export const PERCENT = MATH.DIV;

function byName(functions: Record<string, FormulaFunction>): Functions {
  return new Map(Object.entries(functions));
}
