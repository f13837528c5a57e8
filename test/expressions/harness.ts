import { compileFormula, compilePattern, type Json, type Scope } from '../../src/expressions/index.js';
import type { Field } from '../../src/model/entry.js';
import { GatewayError } from '../../src/model/errors.js';
import { findNamed } from '../../src/model/names.js';
import type { Cell, FieldType } from '../../src/model/values.js';

export const NOW = new Date('2026-01-02T23:30:42Z');

export function field(name: string, type: FieldType, ...cells: Cell[]): Field {
  return { name, type, cells };
}

export function scopeOf(fields: readonly Field[], timeZone = 'UTC'): Scope {
  return {
    field: (name) => findNamed(fields, name),
    knownNames: () => fields.map(({ name }) => name),
    timeZone,
    now: NOW,
  };
}

export function evaluate(formula: string, fields: readonly Field[] = [], timeZone?: string): Json {
  return compileFormula(formula).evaluate(scopeOf(fields, timeZone));
}

export function render(pattern: string, fields: readonly Field[] = [], timeZone?: string): string {
  return compilePattern(pattern).render(scopeOf(fields, timeZone));
}

/** The error with which `work` refuses its input. */
export function refusal(work: () => unknown): GatewayError {
  let answer: unknown;
  try {
    answer = work();
  } catch (error) {
    if (error instanceof GatewayError && error.code === 'BAD_USER_INPUT') return error;
    throw error;
  }
  throw new Error(`Expected a refusal, but got ${JSON.stringify(answer)}`);
}
