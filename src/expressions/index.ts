export { FieldScope, Layout, padded } from './field-scope.js';
export {
  compileFormulaSet,
  type FormulaSet,
  type FormulaSetInput,
  type FormulaSetting,
} from './formulas/formula-set.js';
export { compileFormula, type Formula, type Json } from './formulas/formula.js';
export type { Scope } from './scope.js';
export { CLOCK_TOKENS } from './tokens/clock.js';
export { compilePattern, type Pattern } from './tokens/pattern.js';
