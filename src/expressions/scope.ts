import type { Field } from '../model/entry.js';
import { quote, type GatewayError } from '../model/errors.js';
import { suggest } from '../model/names.js';
import { errorAt } from './position.js';

/** What a formula or a pattern can see. */
export interface Scope {
  /** Ignores case. A known but blank field has no cells; an unknown name gives undefined. */
  field(name: string): Field | undefined;
  knownNames(): string[];
  timeZone: string;
  now: Date;
}

/** A field as an expression names it. */
export interface FieldName {
  written: string;
  /** The names that it can stand for, best first. */
  spellings: readonly string[];
  position: number;
}

export function findField(scope: Scope, name: FieldName): Field | undefined {
  for (const spelling of name.spellings) {
    const field = scope.field(spelling);
    if (field) return field;
  }
  return undefined;
}

export function unknownName(kind: 'field' | 'token', name: FieldName, scope: Scope): GatewayError {
  return errorAt(name.position, `Unknown ${kind} ${quote(name.written)}`, suggest(name.written, scope.knownNames()));
}

export function spellingsOf(names: readonly FieldName[]): string[] {
  return [...new Set(names.flatMap((name) => name.spellings))];
}
