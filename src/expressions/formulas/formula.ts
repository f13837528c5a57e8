import { decimal, digitsOf } from '../numbers.js';
import { measuredNames, spellingsOf, type Scope } from '../scope.js';
import { Evaluator } from './evaluator.js';
import { Dual, List, type Operand } from './operands.js';
import { parse } from './parser.js';

export type Json = string | number | boolean | null | Json[];

export interface Formula {
  text: string;
  /** The fields that it names literally. A bare word adds every name that it can stand for, so some may not exist. */
  fieldNames: string[];
  /** Those of them for which it matters how many rows their table has. */
  measuredNames: string[];
  /** It computes a field's name, so `fieldNames` is not all that it reads. */
  readsAnyField: boolean;
  evaluate(scope: Scope): Json;
}

export function compileFormula(text: string): Formula {
  const syntax = parse(text);
  const names = syntax.inputs.map((input) => input.name);
  return {
    text,
    fieldNames: spellingsOf(names),
    measuredNames: measuredNames(names),
    readsAnyField: syntax.readsAnyField,
    evaluate: (scope) => toJson(new Evaluator(syntax, scope).result()),
  };
}

function toJson(result: Operand): Json {
  if (result === null || typeof result !== 'object') return result;
  if (result instanceof List) return result.items.map(toJson);
  if (result instanceof Dual) return toJson(result[result.nature]);
  const digits = digitsOf(result);
  const double = Number(digits);
  return decimal(double).equals(digits) ? double : digits;
}
