import { sizeOf } from '../../common/content.js';
import { sameName, sortedBy, type Comparable } from '../../common/ordering.js';
import { fail } from '../../http/messages.js';
import { canSee, isAnotherUser } from '../access.js';
import { flagOf, type Context } from '../context.js';
import { isContainer, type Entry } from '../model.js';
import { fieldJson } from './metadata-json.js';
import { listOf, orderTerms, type Json } from './odata.js';

type Properties = Record<string, (entry: Entry, context: Context) => unknown>;

const MOST_INLINE_FIELDS = 10;
const ALWAYS_SELECTED = ['id', 'name', 'entryType'];

/** Besides the two times, the keys that the vendor's own folder browser sorts by. */
const SHARED_SORT_KEYS = [
  ...['id', 'name', 'creator', 'templateName', 'extension', 'mimeType', 'pageCount'],
  ...['isElectronicDocument', 'isRecord', 'isCheckedOut', 'isUnderVersionControl'],
];
const SORT_KEYS = {
  v1: [...SHARED_SORT_KEYS, 'elecDocumentSize'],
  v2: [...SHARED_SORT_KEYS, 'electronicDocumentSize'],
};

const DEFAULT_ROW: Properties = {
  id: (entry) => entry.id,
  name: (entry) => entry.name,
  parentId: (entry) => entry.parentId,
  fullPath: (entry, { store }) => store.pathOf(entry),
  folderPath: (entry, { store }) => (entry.parentId ? store.pathOf(store.entry(entry.parentId)) : null),
  creator: (entry) => entry.creator,
  creationTime: (entry) => entry.created,
  lastModifiedTime: (entry) => entry.modified,
  entryType: (entry) => entry.type,
  isContainer,
  isLeaf: (entry) => !isContainer(entry),
  templateName: (entry) => entry.template ?? '',
  templateId: (entry, { store }) => store.templates.named(entry.template)?.id ?? 0,
  volumeName: () => 'DEFAULT',
};

const FOLDER: Properties = {
  isRecordFolder: (entry) => entry.record !== undefined,
  isUnderRecordSeries: (entry, { store }) => store.lineage(entry).some((above) => above !== entry && above.series),
};

const SHORTCUT: Properties = {
  targetId: (entry) => entry.targetId,
  targetType: (entry, { store }) => store.find(entry.targetId ?? 0)?.type ?? 'Document',
  extension: (entry, { store }) => store.find(entry.targetId ?? 0)?.file?.extension ?? '',
};

const DOCUMENT: Properties = {
  extension: (entry) => entry.file?.extension ?? '',
  mimeType: (entry) => entry.file?.mimeType ?? '',
  isElectronicDocument: (entry) => entry.file !== undefined,
  isRecord: (entry) => entry.record !== undefined,
  pageCount: (entry) => entry.pages.length,
  isCheckedOut: (entry) => entry.checkedOutBy !== undefined,
  isUnderVersionControl: (entry) => entry.versions.length > 0,
};

const fileSize = (entry: Entry): number => sizeOf(entry.file?.content ?? []);
const DOCUMENT_BY_API = {
  v1: { ...DOCUMENT, elecDocumentSize: fileSize },
  v2: { ...DOCUMENT, electronicDocumentSize: fileSize },
};

/** What v2 tells of a single document, and never in a listing. */
const DOCUMENT_DETAILS: Properties = {
  isLocked: (entry) => entry.lockedBy !== undefined,
  lockedBy: (entry) => entry.lockedBy ?? null,
  isLockedByAnotherUser: (entry, context) => isAnotherUser(context, entry.lockedBy),
  currentVersion: (entry) => entry.versions.length,
  checkedOutBy: (entry) => entry.checkedOutBy ?? null,
  isCheckedOutByAnotherUser: (entry, context) => isAnotherUser(context, entry.checkedOutBy),
  totalDocumentSize: (entry, context) => (flagOf(context, 'includeTotalSize') ? totalSize(entry) : undefined),
};

const ENTRY_DETAILS: Properties = {
  templateFieldNames: (entry, { store }) => store.templates.named(entry.template)?.fields ?? [],
  childInfo: (entry, context) =>
    entry.type === 'Folder' && flagOf(context, 'includeChildInfo') ? childInfo(entry, context) : undefined,
};

export function entryJson(context: Context, entry: Entry): Json {
  const details = entry.type === 'Document' && context.api === 'v2' ? DOCUMENT_DETAILS : {};
  const properties = { ...DEFAULT_ROW, ...subtypeProperties(context, entry), ...ENTRY_DETAILS, ...details };
  return render(context, entry, selectedNames(context) ?? Object.keys(properties), properties);
}

/** Renders the rows of a listing, which tell less than `entryJson` does. A search leaves their paths null. */
export function rowRenderer(context: Context, listing: 'folder' | 'search'): (entry: Entry, row: number) => Json {
  const names = selectedNames(context) ?? Object.keys(DEFAULT_ROW);
  const fields = context.request.url.searchParams.getAll('fields').map((name) => context.store.field(name));
  if (fields.length > MOST_INLINE_FIELDS) fail(400, `A listing takes at most ${MOST_INLINE_FIELDS} field names.`);
  const common = listing === 'search' ? { ...DEFAULT_ROW, fullPath: () => null, folderPath: () => null } : DEFAULT_ROW;
  return (entry, rowNumber) => ({
    ...render(context, entry, names, { ...common, ...subtypeProperties(context, entry) }),
    rowNumber,
    fields: fields.length > 0 ? fields.map((field) => fieldJson(context, entry, field, 'first')) : undefined,
  });
}

export function orderedEntries(context: Context, entries: readonly Entry[]): Entry[] {
  const groups = flagOf(context, 'groupByEntryType') ? [{ key: (entry: Entry) => !isContainer(entry) }] : [];
  const shown = SORT_KEYS[context.api].map((name) => {
    // A row that does not show the property has nothing to sort by.
    const key = (entry: Entry): unknown =>
      (DEFAULT_ROW[name] ?? subtypeProperties(context, entry)[name])?.(entry, context);
    return [name, key as (entry: Entry) => Comparable | undefined] as const;
  });
  const terms = orderTerms<Entry>(context, {
    ...Object.fromEntries(shown),
    creationTime: (entry) => Date.parse(entry.created),
    lastModifiedTime: (entry) => Date.parse(entry.modified),
  });
  return sortedBy(entries, [...groups, ...terms, { key: (entry) => entry.id }]);
}

function subtypeProperties({ api }: Context, entry: Entry): Properties {
  return { Document: DOCUMENT_BY_API[api], Folder: FOLDER, Shortcut: SHORTCUT, RecordSeries: {} }[entry.type];
}

function selectedNames(context: Context): string[] | undefined {
  const names = listOf(context, '$select');
  if (!names) return undefined;
  const details = context.api === 'v2' ? DOCUMENT_DETAILS : {};
  const groups = [DEFAULT_ROW, FOLDER, SHORTCUT, DOCUMENT_BY_API[context.api], ENTRY_DETAILS, details];
  const known = [...groups.flatMap((group) => Object.keys(group)), 'rowNumber', 'fields'];
  return [...ALWAYS_SELECTED, ...names].map(
    (name) => known.find((property) => sameName(property, name)) ?? fail(400, `An entry has no property "${name}".`),
  );
}

function render(context: Context, entry: Entry, names: readonly string[], properties: Properties): Json {
  const json: Json = {};
  for (const name of names) json[name] = properties[name]?.(entry, context);
  return json;
}

function totalSize(document: Entry): number {
  const pageSizes = document.pages.map(
    ({ image, text }) => sizeOf(image?.content ?? []) + Buffer.byteLength(text ?? ''),
  );
  return pageSizes.reduce((total, size) => total + size, fileSize(document));
}

function childInfo(folder: Entry, context: Context): Json {
  const children = context.store.children(folder.id).filter((child) => canSee(context, child));
  return {
    hasChildren: children.length > 0,
    childCount: children.length,
    folderCount: children.filter(isContainer).length,
    documentCount: children.filter(({ type }) => type === 'Document').length,
    shortcutCount: children.filter(({ type }) => type === 'Shortcut').length,
  };
}
