import type { Readable } from 'node:stream';
import type { Caller } from './caller.js';
import type { Catalog, CatalogPart, Column } from './catalog.js';
import type { EntryChanges, NewDocument } from './changes.js';
import type { Checklist } from './checklist.js';
import type { Entry, Field, Link, Page, PageExport, Snippet, StoredFile, Task, Wants } from './entry.js';
import { unsupported, type GatewayError } from './errors.js';
import type { TextSearch } from './filter.js';
import type { PendingWrite } from './pending-write.js';
import type { Access, Right } from './rights.js';
import type { Stream } from './stream.js';
import type { FieldChoices, FieldDefinition, Template } from './template.js';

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
  'PAGE_EXPORT',
  'RIGHTS',
  'AUDIT_REASONS',
  'CASCADING_CHOICES',
  'SNIPPETS',
] as const;
export type Capability = (typeof CAPABILITIES)[number];

/** One configured back end, for as long as the gateway runs. */
export interface Source {
  readonly id: string;
  /** The name of its kind, as in the configuration. */
  readonly kind: string;
  readonly capabilities: readonly Capability[];
  readonly timeZone: string;
  /** The forms of the source's own ids. Only an id that passes ever reaches a client. */
  readonly ids: IdForms;
  /** Throws UNAUTHENTICATED or FORBIDDEN, as `caller.credentialFor` does, when the caller has no way in. */
  clientFor(caller: Caller): SourceClient;

  /** Absent without folders. */
  readonly tree?: { rootId: string; pathSeparator: string };
  /** Throws UNAUTHENTICATED for a refused password, and RATE_LIMITED after too many. Absent: UNSUPPORTED. */
  signIn?(caller: Caller, username: string, password: string): Promise<Session>;
  /** Whether a session was ended. Absent: false. */
  signOut?(caller: Caller): Promise<boolean>;
  /** Absent: UNSUPPORTED. */
  readonly codeFlow?: CodeFlow;
  /** Throws BAD_USER_INPUT unless a catalog's `syntax` is well formed in the source's own query language. */
  checkSyntax?(syntax: string): void;
  /** Read-only probes of the server. What fails goes into `checklist`, not thrown. False when it could not get in. */
  diagnose?(caller: Caller, checklist: Checklist, catalogs: readonly Catalog[]): Promise<boolean>;
  /** Ends the sessions that the gateway opened. */
  close?(): Promise<void>;
}

export interface IdForms {
  readonly example: string;
  isEntry(localId: string): boolean;
  isTask?(localId: string): boolean;
  /** The local id of the entry that holds a file; undefined if this is no file's id. */
  ownerOfFile?(localId: string): string | undefined;
}

export interface Session {
  token: string;
  expiresAt: string | null;
  refreshToken: string | null;
}

/** `finish` and `refresh` throw UNAUTHENTICATED for a code or token that the source refuses. */
export interface CodeFlow {
  begin(request: { redirectUri: string; codeChallenge: string; state: string; scopes?: string[] | null }): string;
  finish(caller: Caller, grant: { code: string; redirectUri: string; codeVerifier: string }): Promise<Session>;
  refresh(caller: Caller, refreshToken: string): Promise<Session>;
}

/**
 * A source as one caller sees it, for one request. Four methods are required; each other part says what its absence means.
 *
 * Whatever calls the back end may throw a `GatewayError` with UNAUTHENTICATED, FORBIDDEN, RATE_LIMITED, TOO_LARGE,
 * SOURCE_UNAVAILABLE or SOURCE_ERROR, and with NOT_FOUND when the entry that it was given has gone. Each part names
 * the codes that it adds. Anything else that is thrown counts as a fault of the gateway, and is logged and masked.
 */
export interface SourceClient {
  /**
   * In the order asked: null for one that does not exist, an error for one that failed by itself. Throwing fails
   * them all. One id with no wants brings every property.
   */
  entries(ids: readonly string[], wants: Wants): Promise<(Entry | Error | null)[]>;
  /** The lists that a search reads. Makes no call. */
  streams(parent?: OnlyParent): Stream[];
  /** Definitions may be cached. A name that is `expected` and missing makes a stale list be read again. */
  templates(expected?: readonly string[]): Promise<readonly Template[]>;
  /** Throws UNSUPPORTED for a template whose fields the source cannot learn. */
  templateFields(template: string): Promise<readonly FieldDefinition[]>;

  /** Absent: every entry comes with all of its fields, whole. */
  readonly fields?: FieldReader;
  /** The fields that an entry can have whatever its template. Absent: none. */
  independentFields?(expected: readonly string[]): Promise<readonly FieldDefinition[]>;
  /** For the template's cascading fields, given the first value of each of `fields`. Absent: it has none. */
  choices?(template: string, fields: readonly Field[], entryId?: string): Promise<FieldChoices[]>;
  /** Whether a write may name this field of the entry. Absent: if its template declares it. */
  isWritable?(entry: Entry, name: string): Promise<boolean>;
  /** The list that holds a catalog part's rows. `columns` have this source's names. Needed with `catalogPart`. */
  catalogStream?(part: CatalogPart, columns: readonly Column[]): Stream;
  /** Absent: none. */
  tags?(entry: Entry): Promise<string[]>;
  /** Absent: none. */
  links?(entry: Entry): Promise<Link[]>;
  /** Absent: none. */
  readonly files?: Files;
  /** Absent: none. */
  readonly pages?: Pages;
  /** In the order asked: up to `count` places where any of `searches` matches, or that entry's error. Absent: null. */
  snippets?(ids: readonly string[], searches: readonly TextSearch[], count: number): Promise<(Snippet[] | Error)[]>;
  /** The caller's. Null or absent: the source cannot tell. */
  rights?(entry: Entry): Promise<Right[] | null>;
  /** Throws UNAUTHENTICATED for a credential that the source refuses. Null or absent: it cannot tell any more. */
  access?(): Promise<Access | null>;
  /** Absent: the source has no such lists. */
  readonly vocabulary?: Vocabulary;
  /** Null for one that the source has forgotten. Absent: null, as its tasks have all ended when the caller gets them. */
  task?(id: string): Promise<Task | null>;

  // Without one of these, whatever needs it is UNSUPPORTED.
  readonly writes?: Writes;
  readonly folders?: Folders;
  readonly versions?: Versions;
  readonly events?: Events;
}

/** For entries that came with only some of their fields. */
export interface FieldReader {
  /** Every field that the entry has, with every value. */
  all(entry: Entry): Promise<readonly Field[]>;
  /** Whether an entry that came without this field might have it. False saves a call. */
  mayHave(entry: Entry, name: string): Promise<boolean>;
}

export interface Files {
  list(entry: Entry): Promise<StoredFile[]>;
  /** Throws NOT_FOUND when the file has gone. A failure after the first byte is an error of `body`. */
  download(fileId: string): Promise<Download>;
}

export interface Pages {
  /** Throws UNSUPPORTED where the kind has pages and this server does not. */
  list(entry: Entry, from: number, count: number): Promise<Page[]>;
  text(page: Page): Promise<string | null>;
  /** Names a file that `Files.download` will make. Makes no call. Needed with the capability PAGE_EXPORT. */
  exportOf?(entry: Entry, pages: PageExport): StoredFile;
}

/** The names that writes take. They may be cached. */
export interface Vocabulary {
  tags(): Promise<string[]>;
  linkLabels(): Promise<string[]>;
  /** For deletions. */
  auditReasons(): Promise<string[]>;
}

/**
 * Each may also throw BAD_USER_INPUT, CONFLICT, LOCKED or UNSUPPORTED. Only two codes leave anything changed:
 * PARTIAL_WRITE, which says what was done, and OUTCOME_UNKNOWN, when a write was sent and no answer came.
 */
export interface Writes {
  createDocument(document: NewDocument): Promise<Entry>;
  /** Resolves to the changed entry where that needs no further call. */
  update(entry: Entry, changes: EntryChanges): Promise<Entry | undefined>;
  removeFile(fileId: string): Promise<void>;
  /** Null removes the template. */
  setTemplate(entry: Entry, template: string | null, fields: Field[]): Promise<void>;
  deleteEntry(id: string, auditReason?: string): Promise<Task>;
  /** Throws UNAUTHENTICATED for a credential that the source refuses, before an upload is taken. Absent: it is taken. */
  checkCredential?(): Promise<void>;
  /** Absent: each item of a batch is read and read back by itself. */
  readonly bulk?: BulkUpdates;
}

/** For a source that reads many entries in one call. The rows of such a call may lag behind writes. */
export interface BulkUpdates {
  /**
   * Reads up to 100 entries with `before`, and may leave any out. It first sets aside the calls that `confirm` will need
   * for `after` and for the `tags` that are to be added.
   */
  read(
    ids: readonly string[],
    plan: { before: Wants; after: Wants; tags: readonly string[] },
  ): Promise<ReadonlyMap<string, Entry>>;
  canConfirm(changes: EntryChanges): boolean;
  /** `Writes.update`, without its reading back. */
  send(entry: Entry, changes: EntryChanges): Promise<void>;
  /** In the order given: the entry with its changes, or PARTIAL_WRITE. Never throws. */
  confirm(updates: readonly SentUpdate[], wants: Wants): Promise<(Entry | Error)[]>;
}

export interface SentUpdate {
  id: string;
  changes: EntryChanges;
  write: PendingWrite;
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

/** `create` and `copy` throw as `Writes` do. */
export interface Folders {
  /** Null when nothing has that path. */
  entryByPath(path: string): Promise<Entry | null>;
  create(placement: Placement): Promise<Entry>;
  copy(id: string, placement: Placement): Promise<Task>;
}

/** Throws as `Writes` do. */
export interface Versions {
  enableVersionControl(id: string): Promise<Entry>;
  checkOut(id: string, comment?: string): Promise<Entry>;
  checkIn(id: string): Promise<Entry>;
  undoCheckOut(id: string): Promise<Entry>;
}

export interface Events {
  /** Empty when the event's fields are not declared. Throws BAD_USER_INPUT when there is no such event. */
  fieldsOf(event: string): readonly FieldDefinition[];
  /** False when the source chose not to. Throws as `Writes` do. */
  publish(event: string, fields: Field[]): Promise<boolean>;
}

export function requireCapability(source: Pick<Source, 'id' | 'capabilities'>, capability: Capability): void {
  if (!source.capabilities.includes(capability)) throw lacks(source.id, capability);
}

export function lacks(sourceId: string, capability: Capability): GatewayError {
  return unsupported(sourceId, `lacks the capability ${capability}. Its \`capabilities\` list what it can do.`);
}
