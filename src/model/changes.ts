import type { Field, Link } from './entry.js';

/** A file that has arrived whole. It can be read in parts, and more than once. */
export interface IncomingFile {
  name: string;
  mediaType: string;
  size: number;
  /** The bytes from `start` up to, but without, `end`. */
  read(start?: number, end?: number): AsyncIterable<Buffer>;
}

export interface Processing {
  keepAsFile: boolean;
  generateText?: boolean | null;
  generatePages?: boolean | null;
  pageImageType?: 'BLACK_AND_WHITE' | 'STANDARD_COLOR' | 'HIGH_QUALITY_COLOR' | null;
  ocrImagePages?: boolean | null;
}

export interface Content {
  file?: IncomingFile;
  imagePages: IncomingFile[];
  processing: Processing;
}

/** Field values here have been checked against their definitions. No cells clears a field. */
export interface NewDocument extends Content {
  /** Null on a source without folders. */
  parentId: string | null;
  name: string;
  autoRename: boolean;
  template?: string;
  fields: Field[];
  tags: string[];
}

/** Whatever is absent or empty stays as it is. */
export interface EntryChanges extends Content {
  name?: string;
  parentId?: string;
  template?: string;
  fields: Field[];
  addTags: string[];
  removeTags: string[];
  addLinks: Link[];
  removeLinks: Link[];
}
