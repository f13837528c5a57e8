import type { Readable } from 'node:stream';
import type { Caller } from './caller.js';
import type { Catalog, CatalogPart, Column } from './catalog.js';
import type { EntryChanges, NewDocument } from './changes.js';
import type { Checklist } from './checklist.js';
import type { Entry, Field, Link, Page, StoredFile, Task, Wants } from './entry.js';
import { unsupported, type GatewayError } from './errors.js';
import type { Stream } from './stream.js';
import type { FieldDefinition, Template } from './template.js';

export const CAPABILITIES = [
  'FOLDERS',
  'TAGS',
  'LINKS',
  'PAGES',
  'FULL_TEXT',
  'VERSION_CONTROL',
  'REPLACE_FILE',
  'CHUNKED_UPLOAD',
  'EVENTS',
  'PASSWORD_SIGN_IN',
  'CODE_SIGN_IN',
] as const;
export type Capability = (typeof CAPABILITIES)[number];

/** One configured back end, for as long as the gateway runs. */
export interface Source {
  readonly id: string;
  /** The name of its kind, as in the configuration. */
  readonly kind: string;
  readonly capabilities: readonly Capability[];
  readonly timeZone: string;
  readonly rootId: string | null;
  /** The forms of the source's own ids. Only an id that passes ever reaches a client. */
  readonly ids: IdForms;
  /** Throws when the caller has no credential for this source. */
  clientFor(caller: Caller): SourceClient;
  signIn(caller: Caller, username: string, password: string): Promise<Session>;
  signOut(caller: Caller): Promise<boolean>;
  readonly codeFlow?: CodeFlow;
  /** Throws unless a catalog's `syntax` is well formed in the source's own query language. */
  checkSyntax?(syntax: string): void;
  /** Read-only probes of the server, and of what the gateway assumes about it. False when it could not get in. */
  diagnose(caller: Caller, checklist: Checklist, catalogs: readonly Catalog[]): Promise<boolean>;
  /** Ends the sessions that the gateway opened. */
  close(): Promise<void>;
}

export interface IdForms {
  readonly example: string;
  isEntry(localId: string): boolean;
  isTask(localId: string): boolean;
  /** The local id of the entry that holds a file; undefined if this is no file's id. */
  ownerOfFile(localId: string): string | undefined;
}

export interface Session {
  token: string;
  expiresAt: string | null;
  refreshToken: string | null;
}

export interface CodeFlow {
  begin(request: { redirectUri: string; codeChallenge: string; state: string; scopes?: string[] | null }): string;
  finish(caller: Caller, grant: { code: string; redirectUri: string; codeVerifier: string }): Promise<Session>;
  refresh(caller: Caller, refreshToken: string): Promise<Session>;
}

/** A source as one caller sees it, for one request. An optional part is absent where the source lacks it. */
export interface SourceClient {
  /** In the order asked; null for one that does not exist. One id with no wants brings every property. */
  entries(ids: readonly string[], wants: Wants): Promise<(Entry | Error | null)[]>;
  /** Every field that the entry has, with every value. */
  fields(entry: Entry): Promise<readonly Field[]>;
  /** Whether an entry that came without this field might have it. */
  mayHaveField(entry: Entry, name: string): Promise<boolean>;
  tags(entry: Entry): Promise<string[]>;
  links(entry: Entry): Promise<Link[]>;
  files(entry: Entry): Promise<StoredFile[]>;
  pages(entry: Entry, from: number, count: number): Promise<Page[]>;
  pageText?(page: Page): Promise<string | null>;
  download(fileId: string): Promise<Download>;

  /** Definitions may be cached. A name that is `expected` and missing makes a stale list be read again. */
  templates(expected?: readonly string[]): Promise<readonly Template[]>;
  templateFields(template: string): Promise<readonly FieldDefinition[]>;
  /** The fields that an entry can have whatever its template. */
  independentFields(expected: readonly string[]): Promise<readonly FieldDefinition[]>;

  /** The lists that a search reads. */
  streams(parent?: OnlyParent): Stream[];
  /** The list that holds a catalog part's rows. `columns` have this source's names. */
  catalogStream(part: CatalogPart, columns: readonly Column[]): Stream;

  createDocument(document: NewDocument): Promise<Entry>;
  /** Resolves to the changed entry where that needs no further call. */
  update(entry: Entry, changes: EntryChanges): Promise<Entry | undefined>;
  removeFile(fileId: string): Promise<void>;
  /** Null removes the template. */
  setTemplate(entry: Entry, template: string | null, fields: Field[]): Promise<void>;
  deleteEntry(id: string, auditReason?: string): Promise<Task>;
  task(id: string): Promise<Task | null>;

  readonly folders?: Folders;
  readonly versions?: Versions;
  readonly events?: Events;
}

/** The folder that every wanted row is directly in. */
export interface OnlyParent {
  folderId: string;
  isOnlyTest: boolean;
}

export interface Download {
  body: Readable;
  size?: number;
  mediaType?: string;
  /** The source marks the end only by closing the connection, so a cut file ends just as a whole one does. */
  isOpenEnded: boolean;
}

export interface Placement {
  parentId: string;
  name: string;
  autoRename: boolean;
}

export interface Folders {
  entryByPath(path: string): Promise<Entry | null>;
  create(placement: Placement): Promise<Entry>;
  copy(id: string, placement: Placement): Promise<Task>;
}

export interface Versions {
  checkOut(id: string, comment?: string): Promise<Entry>;
  checkIn(id: string): Promise<Entry>;
  undoCheckOut(id: string): Promise<Entry>;
}

export interface Events {
  /** Empty when the event's fields are not declared. Throws when there is no such event. */
  fieldsOf(event: string): readonly FieldDefinition[];
  publish(event: string, fields: Field[]): Promise<boolean>;
}

export function requireCapability(source: Pick<Source, 'id' | 'capabilities'>, capability: Capability): void {
  if (!source.capabilities.includes(capability)) throw lacks(source.id, capability);
}

export function lacks(sourceId: string, capability: Capability): GatewayError {
  return unsupported(sourceId, `lacks the capability ${capability}. Its \`capabilities\` list what it can do.`);
}
