import type { FieldType, Value } from './values.js';

export interface Template {
  name: string;
  description: string | null;
}

export interface FieldDefinition {
  name: string;
  type: FieldType;
  isRequired: boolean;
  isMultiValue: boolean;
  maxLength?: number;
  choices?: readonly string[];
  /** The numbers that the source can store: inclusive bounds, and digits after the point. */
  range?: { min: string; max: string; decimals: number };
  /** The source fills the field when a new entry leaves it out. */
  hasDefault?: boolean;
  /** Multi-value fields with the same group form a table, row by row. */
  group?: string;
  /** What people call the group. */
  groupName?: string;
  label?: string;
  description?: string;
  /** Absent where the source works the default out anew for each entry. */
  defaultValue?: Value;
  /** In the source's own dialect, so only the source can test it. */
  pattern?: string;
  patternMessage?: string;
  /** The fields whose values decide its choices. */
  dependsOn?: readonly string[];
  /** It holds bytes, which no value can stand for. */
  isBinary?: boolean;
}

export interface FieldChoices {
  name: string;
  choices: readonly string[];
}

/** The fields whose choices decide, or are decided by, others. */
export function cascadingIn(definitions: readonly FieldDefinition[]): FieldDefinition[] {
  const parents = new Set(definitions.flatMap(({ dependsOn }) => dependsOn ?? []));
  return definitions.filter(({ name, dependsOn }) => dependsOn?.length || parents.has(name));
}
