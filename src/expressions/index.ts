export { FieldScope, Layout, padded } from './field-scope.js';
export { compileFormulaSet, type FormulaSet, type FormulaSetInput } from './formulas/formula-set.js';
export { compileFormula, type Formula, type Json } from './formulas/formula.js';
export type { Scope } from './scope.js';
export { compilePattern, type Pattern } from './tokens/pattern.js';
