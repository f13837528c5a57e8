import type { Entry, EntryKind } from './entry.js';
import type { FieldDefinition } from './template.js';
import type { FieldType, Value } from './values.js';

export const TESTED_PROPERTIES = {
  name: 'TEXT',
  createdAt: 'DATE_TIME',
  modifiedAt: 'DATE_TIME',
  createdBy: 'TEXT',
  extension: 'TEXT',
  pageCount: 'INTEGER',
  fileSize: 'INTEGER',
} as const satisfies Record<string, FieldType>;

/** `kindRank` is 0 for a folder and 1 for any other entry. It and `templateName` are only sorted by. */
export const PROPERTY_TYPES = { ...TESTED_PROPERTIES, kindRank: 'INTEGER', templateName: 'TEXT' } as const;

export type Property = keyof typeof PROPERTY_TYPES;

/** What is tested or sorted. A catalog may give a field another `type` than its own. */
export type Subject =
  | { property: Property; field?: undefined; type: FieldType }
  | { property?: undefined; field: FieldDefinition; type: FieldType };

export type OrderOperator = 'gt' | 'gte' | 'lt' | 'lte';
export type TextOperator = 'contains' | 'startsWith' | 'endsWith';
export type Operator = 'eq' | OrderOperator | TextOperator | 'refersTo';

export function isOrderOperator(operator: Operator): operator is OrderOperator {
  return operator === 'gt' || operator === 'gte' || operator === 'lt' || operator === 'lte';
}

export function isTextOperator(operator: Operator): operator is TextOperator {
  return operator === 'contains' || operator === 'startsWith' || operator === 'endsWith';
}

/** On a reference, `refersTo` tests the id and every other operator the name. */
export interface Comparison {
  kind: 'compare';
  subject: Subject;
  operator: Operator;
  value: Value;
}

export interface TextMatch {
  eq?: string;
  in?: string[];
  contains?: string;
  startsWith?: string;
  endsWith?: string;
}

export interface Range<T> {
  eq?: T;
  gt?: T;
  gte?: T;
  lt?: T;
  lte?: T;
}

export interface TextSearch {
  words?: string[];
  phrase?: string;
  near?: { a: string; b: string; within: number };
}

/** A folder whose path is looked up only if a source needs it. */
export interface FolderHandle {
  id: string;
  path(): Promise<string>;
}

/** Criteria in the own language of one kind of source. Only that kind is asked about them: on any other they are false. */
export class NativeTest {
  readonly kind = 'native';

  constructor(
    readonly sourceKind: string,
    readonly criteria: object,
  ) {}

  /** A cursor holds a digest of its filter's JSON, so any other form would void the cursors that callers hold. */
  toJSON(): object {
    return { kind: this.sourceKind, criteria: this.criteria };
  }
}

/** The tests that mean the same before and after they are bound to a source. */
export type PlainTest =
  | { kind: 'entryKind'; is: EntryKind }
  | { kind: 'template'; name: string }
  | { kind: 'tag'; name: string }
  | { kind: 'text'; search: TextSearch }
  | NativeTest;

/** One test, with its field resolved and its value typed for one source. */
export type Test =
  | Comparison
  | { kind: 'filled'; subject: Subject }
  | { kind: 'inFolder'; folder: FolderHandle; recursive: boolean; passes?: (entry: Entry) => boolean }
  | PlainTest;

/** All that the streams of a kind without a language of its own are asked. */
export type CommonTest = Exclude<Test, NativeTest>;

export interface SortKey {
  subject: Subject;
  descending: boolean;
}
