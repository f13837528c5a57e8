import type { Cell, FieldType } from './values.js';

export type EntryKind = 'DOCUMENT' | 'FOLDER' | 'SHORTCUT' | 'RESOURCE';

/**
 * An entry as far as it has been read. Null means that the entry has none;
 * undefined means that the reply it came from did not say.
 */
export interface Entry {
  /** `<source id>:<the source's own id>`, as are all ids in the model. */
  id: string;
  sourceId: string;
  kind: EntryKind;
  name: string;
  parentId: string | null;
  templateName: string | null;
  path?: string | null;
  createdAt?: string | null;
  createdBy?: string | null;
  modifiedAt?: string | null;
  /** The fields that came with the entry: all of them when `hasAllFields`. */
  fields: readonly Field[];
  hasAllFields: boolean;
  targetId?: string | null;
  resourceType?: string;
  pageCount?: number | null;
  isCheckedOut?: boolean | null;
  isUnderVersionControl?: boolean | null;
  version?: number | null;
  checkedOutBy?: string | null;
  lockedBy?: string | null;
  /** The one electronic file, on a source whose listings describe it. */
  file?: { extension: string | null; size: number | null; mediaType: string | null } | null;
}

export interface Field {
  name: string;
  type: FieldType;
  cells: readonly Cell[];
  /** A listing gave only the first cell, and there are more. */
  isCut?: boolean;
  /** The source holds something that is no value of `type`. Then `cells` serves only for sorting: see `unreadable.ts`. */
  unreadable?: { sourceId: string; problem: string; isComparable: boolean };
}

export interface StoredFile {
  id: string;
  name: string;
  size: number | null;
  mediaType: string | null;
}

export interface Page {
  entryId: string;
  number: number;
  hasText: boolean;
  /** The file id of the page's image. */
  imageId: string | null;
}

export type ExportFormat = 'PDF' | 'PNG' | 'TEXT';

/** Pages of a document as one file. Both ends are pages that it has. */
export interface PageExport {
  format: ExportFormat;
  from: number;
  to: number;
}

/** A place where a text search matched. */
export interface Snippet {
  page: number | null;
  field: string | null;
  before: string;
  match: string;
  after: string;
}

export interface Link {
  label: string;
  entryId: string;
}

export interface Task {
  id: string;
  status: 'RUNNING' | 'COMPLETED' | 'FAILED' | 'CANCELLED';
  percentComplete: number | null;
  entryId: string | null;
  error: string | null;
}

export const HISTORY: readonly string[] = ['createdAt', 'createdBy', 'modifiedAt'] satisfies (keyof Entry)[];

/** What a query is about to ask of some entries, so that one call can bring it. */
export interface Wants {
  fieldNames: readonly string[];
  /** The file, page count and version state of documents. */
  documentDetails: boolean;
  /** Who created it, and when it was created and last changed. */
  history: boolean;
  path: boolean;
}

export const NO_WANTS: Wants = { fieldNames: [], documentDetails: false, history: false, path: false };

export const ALL_PROPERTIES = { documentDetails: true, history: true, path: true } satisfies Partial<Wants>;

export function mergeWants(all: readonly Wants[]): Wants {
  return {
    fieldNames: [...new Set(all.flatMap((wants) => wants.fieldNames))],
    documentDetails: all.some((wants) => wants.documentDetails),
    history: all.some((wants) => wants.history),
    path: all.some((wants) => wants.path),
  };
}
