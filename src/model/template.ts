import type { FieldType } from './values.js';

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
}
