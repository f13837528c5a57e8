import type { Field } from '../model/entry.js';
import { quote, type GatewayError } from '../model/errors.js';
import { suggest } from '../model/names.js';
import { FatalError } from './limits.js';
import { errorAt } from './position.js';

const LONGEST_SUGGESTION = 200;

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
  /** Blank rows at its end make no difference here, so the other columns of its table need not be read. */
  ignoresLength?: boolean;
}

export function findField(scope: Scope, name: FieldName): Field | undefined {
  for (const spelling of name.spellings) {
    const field = scope.field(spelling);
    if (field) return field;
  }
  return undefined;
}

export function unknownName(kind: 'field' | 'token', name: FieldName, scope: Scope): GatewayError {
  const known = scope.knownNames().filter(({ length }) => length <= LONGEST_SUGGESTION);
  const { written, position } = name;
  const { message } = errorAt(position, `Unknown ${kind} ${quote(written)}`, suggest(written, known));
  return new FatalError(message, { position });
}

/** The names of which the number of rows matters. */
export function measuredNames(names: readonly FieldName[]): string[] {
  return spellingsOf(names.filter((name) => !name.ignoresLength));
}

export function spellingsOf(names: readonly FieldName[]): string[] {
  return [...new Set(names.flatMap((name) => name.spellings))];
}
