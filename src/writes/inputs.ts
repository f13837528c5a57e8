import type { Content } from '../model/changes.js';
import type { FieldInput } from './field-input.js';

export type Maybe<T> = T | null | undefined;

/** Files that may still be on their way. They are waited for only once all else has been checked. */
export interface PendingContent {
  hasFiles: boolean;
  receive(): Promise<Content>;
}

export const NO_FILES: Content = { imagePages: [], processing: { keepAsFile: true } };
export const NO_CONTENT: PendingContent = { hasFiles: false, receive: () => Promise.resolve(NO_FILES) };

export interface CreateInput {
  parent: string;
  name?: Maybe<string>;
  namePattern?: Maybe<string>;
  autoRename: boolean;
  template?: Maybe<string>;
  fields?: Maybe<FieldInput[]>;
  tags?: Maybe<string[]>;
}

export interface UpdateInput {
  name?: Maybe<string>;
  parent?: Maybe<string>;
  template?: Maybe<string>;
  fields?: Maybe<FieldInput[]>;
  addTags?: Maybe<string[]>;
  removeTags?: Maybe<string[]>;
  addLinks?: Maybe<{ label: string; entry: string }[]>;
  removeLinks?: Maybe<{ label: string; entry: string }[]>;
  /** The values that the caller last saw. */
  expect?: Maybe<FieldInput[]>;
}

export interface BatchItem {
  id: string;
  input: UpdateInput;
}
