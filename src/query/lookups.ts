import DataLoader from 'dataloader';
import type { Caller } from '../model/caller.js';
import type { CatalogPart, Column } from '../model/catalog.js';
import { remember } from '../model/collections.js';
import { mergeWants, NO_WANTS, type Entry, type Field, type Wants } from '../model/entry.js';
import { badInput, hasCode, notFound, quote, unsupported } from '../model/errors.js';
import { localIdOf, sourceIdOf } from '../model/ids.js';
import { findNamed, suggest } from '../model/names.js';
import type { Source, SourceClient } from '../model/source.js';
import type { MaybePromise } from '../model/maybe-promise.js';
import type { Stream } from '../model/stream.js';
import type { FieldDefinition } from '../model/template.js';

const WANTS_PATH: Wants = { ...NO_WANTS, path: true };
const DEEPEST_FOLDER = 100;

/** What one request has read from one source. */
interface Reads {
  client: SourceClient;
  entries: DataLoader<string, Entry | null>;
  wants: Map<string, Set<Wants>>;
  /** Everything else, by what was read and of which entry. */
  parts: Map<string, Promise<unknown>>;
}

/** One request's way to the sources: it checks ids, batches look-ups, and reads nothing twice. */
export class Lookups {
  private readonly reads = new Map<string, Reads>();

  constructor(
    readonly sources: ReadonlyMap<string, Source>,
    readonly caller: Caller,
  ) {}

  source(id: string): Source {
    const source = this.sources.get(id);
    if (!source) throw badInput(`There is no source ${quote(id)}.${suggest(id, this.sources.keys())}`);
    return source;
  }

  /** In the configuration's order; all of them when none are named. */
  sourcesNamed(ids?: readonly string[] | null): Source[] {
    const named = ids && new Set(ids.map((id) => this.source(id)));
    return [...this.sources.values()].filter((source) => !named || named.has(source));
  }

  /** Throws unless the id has the form of an entry's. */
  sourceOfEntry(id: string): Source {
    const source = this.source(sourceIdOf(id));
    if (source.ids.isEntry(localIdOf(id))) return source;
    throw badInput(`Expected the id of an entry, such as "${source.id}:${source.ids.example}", but got ${quote(id)}.`);
  }

  client(sourceId: string): SourceClient {
    return this.readsOf(sourceId).client;
  }

  /** After a write, nothing that was read before it may be used. */
  forget(): void {
    this.reads.clear();
  }

  async entry(id: string, wants = NO_WANTS): Promise<Entry | null> {
    const reads = this.readsOf(this.sourceOfEntry(id).id);
    remember(reads.wants, id, () => new Set()).add(wants);
    return reads.entries.load(id);
  }

  async existingEntry(id: string, wants = NO_WANTS): Promise<Entry> {
    const entry = await this.entry(id, wants);
    if (!entry) throw notFound(id);
    return entry;
  }

  async folder(id: string): Promise<Entry> {
    const entry = await this.existingEntry(id, WANTS_PATH);
    if (entry.kind !== 'FOLDER') throw badInput(`Expected a folder, but ${id} is a ${entry.kind.toLowerCase()}.`);
    return entry;
  }

  /** Saves a later look-up of an entry that is in hand. */
  know(entry: Entry): Entry {
    this.readsOf(entry.sourceId).entries.prime(entry.id, entry);
    return entry;
  }

  /** Where rows come without a path it is built from their parents', which costs a call for each level, not each row. */
  async path(entry: Entry, depth = 0): Promise<string | null> {
    if (entry.path !== undefined) return entry.path;
    const { tree } = this.source(entry.sourceId);
    if (!tree) return null;
    if (entry.parentId === tree.rootId) return tree.pathSeparator + entry.name;
    const parent =
      entry.parentId && depth < DEEPEST_FOLDER && (await unlessForbidden(this.entry(entry.parentId, WANTS_PATH)));
    const parentPath = parent ? await this.path(parent, depth + 1) : null;
    return parentPath ? parentPath + tree.pathSeparator + entry.name : this.property(entry, 'path');
  }

  /** Unlike `path` this starts no search, so it is safe while a search holds one of the caller's slots. */
  async isBelow(entry: Entry, folderPath: string): Promise<boolean> {
    const { tree } = this.source(entry.sourceId);
    if (!tree) return false;
    const parent = !entry.path && entry.parentId ? await unlessForbidden(this.whole(entry.parentId)) : null;
    const path = parent?.path ? parent.path + tree.pathSeparator + entry.name : await this.property(entry, 'path');
    return path?.startsWith(folderPath + tree.pathSeparator) ?? false;
  }

  fields(entry: Entry): Promise<readonly Field[]> {
    return entry.hasAllFields
      ? Promise.resolve(entry.fields)
      : this.once('fields', entry.id, ({ fields }) => fields?.all(entry) ?? Promise.resolve(entry.fields));
  }

  /** The field as far as it is known: perhaps cut to its first cell, but never with that cell blank. */
  field(entry: Entry, name: string): MaybePromise<Field | undefined> {
    const known = findNamed(entry.fields, name);
    if (known ? !(known.isCut && known.cells[0] == null) : entry.hasAllFields) return known;
    return this.wholeField(entry, name);
  }

  async wholeField(entry: Entry, name: string): Promise<Field | undefined> {
    const known = findNamed(entry.fields, name);
    if (known ? !known.isCut : entry.hasAllFields) return known;
    if (!known && !(await this.client(entry.sourceId).fields?.mayHave(entry, name))) return undefined;
    return findNamed(await this.fields(entry), name);
  }

  /** Reads one thing about an entry, once in the request. */
  once<T>(what: string, id: string, read: (client: SourceClient) => Promise<T>): Promise<T> {
    const { client, parts } = this.readsOf(sourceIdOf(id));
    return remember(parts, `${what} ${id}`, () => read(client)) as Promise<T>;
  }

  tags(entry: Entry): Promise<string[]> {
    return this.once('tags', entry.id, (client) => client.tags?.(entry) ?? Promise.resolve([]));
  }

  catalogStream(part: CatalogPart, columns: readonly Column[]): Stream {
    const stream = this.client(part.sourceId).catalogStream?.(part, columns);
    if (!stream) throw unsupported(part.sourceId, 'has no rows for a catalog.');
    return stream;
  }

  /** The fields that an entry of this source can have whatever its template. */
  independentFields(sourceId: string, expected: readonly string[]): Promise<readonly FieldDefinition[]> {
    return this.client(sourceId).independentFields?.(expected) ?? Promise.resolve([]);
  }

  /** A property of an entry. Where its row did not bring it, the entry is read by itself. */
  property<Key extends keyof Entry>(entry: Entry, key: Key): MaybePromise<NonNullable<Entry[Key]> | null> {
    const value = entry[key];
    return value === undefined ? this.whole(entry.id).then((whole) => whole[key] ?? null) : value;
  }

  private whole(id: string): Promise<Entry> {
    return this.once('whole', id, async (client) => {
      const [entry] = await client.entries([id], NO_WANTS);
      if (!entry || entry instanceof Error) throw entry ?? notFound(id);
      return entry;
    });
  }

  private readsOf(sourceId: string): Reads {
    return remember(this.reads, sourceId, () => {
      const client = this.source(sourceId).clientFor(this.caller);
      const wants = new Map<string, Set<Wants>>();
      const wantedOf = (ids: readonly string[]): Wants =>
        mergeWants([...new Set(ids.flatMap((id) => [...(wants.get(id) ?? [])]))]);
      const entries = new DataLoader((ids: readonly string[]) => client.entries(ids, wantedOf(ids)));
      return { client, entries, wants, parts: new Map() };
    });
  }
}

function unlessForbidden<T>(read: Promise<T>): Promise<T | null> {
  return read.catch((error: unknown) => {
    if (hasCode(error, 'FORBIDDEN')) return null;
    throw error;
  });
}
