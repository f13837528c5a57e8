import type { Content } from '../common/content.js';

export type FieldType = 'String' | 'List' | 'Number' | 'ShortInteger' | 'LongInteger' | 'Date' | 'DateTime' | 'Time';

export interface FieldDefinition {
  id: number;
  name: string;
  type: FieldType;
  /** The most characters in a String or List value. */
  length: number;
  multiValue?: boolean;
  required?: boolean;
  choices?: string[];
  displayName?: string;
  /** In its wire form. It is reported, and not filled in. */
  defaultValue?: string;
  /** A regular expression that a written value has to match whole. */
  constraint?: { pattern: string; message: string };
  description?: string;
}

export interface Template {
  id: number;
  name: string;
  description?: string;
  fields: string[];
  /** Multi-value fields whose values form rows by position, by the name of the group. */
  groups?: Record<string, string[]>;
  /** Dynamic fields, each narrowed by those before it, and the rows of the table that they are looked up in. */
  cascade?: { fields: string[]; rows: string[][] };
}

export interface TagDefinition {
  id: number;
  name: string;
  description?: string;
}

export interface LinkDefinition {
  id: number;
  sourceLabel: string;
  targetLabel: string;
}

export interface Link {
  id: number;
  definition: LinkDefinition;
  sourceId: number;
  targetId: number;
  properties: Record<string, string>;
}

export interface StoredFile {
  extension: string;
  mimeType: string;
  content: Content;
  /** What full-text search finds in the file. */
  text?: string;
}

export interface Page {
  text?: string;
  image?: { mimeType: string; content: Content };
}

export interface Annotation {
  type: 'Sticky' | 'TextBox' | 'Callout' | 'Highlight';
  text?: string;
  comment?: string;
}

export interface Version {
  number: number;
  user: string;
  /** An ISO 8601 instant. */
  created: string;
  comment?: string;
}

/** The records management properties that searches test. Dates are `yyyy-mm-dd`. */
export interface RecordProperties {
  location?: string;
  cutoffDate?: string;
  cutoffEligibleDate?: string;
  cutoffInstruction?: { id: number; type: 'E' | 'T' | 'N' | 'S' | 'I' | 'R' | 'L' };
  dispositionAuthority?: string;
  /** When the record becomes eligible for transfer (T), accession (A) or destruction (D). */
  dispositions?: { action: 'T' | 'A' | 'D'; date: string }[];
  events?: { name: string; set?: boolean }[];
  permanent?: boolean;
  vital?: { cycle: string; lastReview: string; nextReview: string };
}

/** What a check-out protects and an undo restores. Writes replace these values and never change them in place. */
export interface EntryState {
  template?: string;
  /** Values in their wire form, by field name. An assigned but blank field has none. */
  fields: Record<string, string[]>;
  tags: string[];
  file?: StoredFile;
  pages: Page[];
}

export interface Entry extends EntryState {
  id: number;
  type: 'Folder' | 'RecordSeries' | 'Document' | 'Shortcut';
  name: string;
  /** 0 for the root. */
  parentId: number;
  creator: string;
  modifiedBy: string;
  /** ISO 8601 instants. */
  created: string;
  modified: string;
  /** Hidden from `guest`, with everything below it. */
  restricted?: boolean;
  /** Left out of what the rights route reports, by the vendor's names. Writes do not check them. */
  deniedRights?: string[];
  targetId?: number;
  annotations?: Annotation[];
  location?: { latitude: number; longitude: number; description?: string };
  /** A held entry cannot be deleted. */
  hold?: { reason: string; dueDate?: string };
  record?: RecordProperties;
  series?: { code: string; description?: string };
  /** Empty unless the document is under version control. */
  versions: Version[];
  checkedOutBy?: string;
  checkOutComment?: string;
  beforeCheckOut?: EntryState;
  lockedBy?: string;
}

export function isContainer(entry: Entry): boolean {
  return entry.type === 'Folder' || entry.type === 'RecordSeries';
}

export function stateOf({ template, fields, tags, file, pages }: EntryState): EntryState {
  return { template, fields, tags, file, pages };
}

/** The current time, to the second as the server keeps it. */
export function timestamp(): string {
  return `${new Date().toISOString().slice(0, 19)}Z`;
}
