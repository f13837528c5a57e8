import { fail } from '../../http/messages.js';
import { ErrorCode } from '../error-codes.js';

export type Operator = '=' | '<>' | '<' | '<=' | '>' | '>=' | '~=';

/** `Name="value"` in a keyword clause, or `[Field]="value"` in a template clause. */
export interface Condition {
  name: string;
  operator: Operator;
  value: string;
  quoted: boolean;
  /** Which values of a field have to pass, counted from 1. By default any one. */
  position?: number | 'all';
}

export type Query =
  | { kind: 'and' | 'or' | 'except'; operands: Query[] }
  | { kind: 'near'; left: Query; right: Query; distance: number }
  | { kind: 'phrase'; text: string }
  | { kind: 'keyword'; namespace: string; conditions: [Condition, ...Condition[]] }
  | { kind: 'template'; template: string; conditions: Condition[] };

export function refuse(reason: string, errorCode: number = ErrorCode.searchSyntax): never {
  return fail(400, `The search is not valid: ${reason}.`, errorCode);
}
