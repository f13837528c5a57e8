import type { EntryChanges, NewDocument } from '../../model/changes.js';
import type { Entry, Field, Link, Page, StoredFile, Task, Wants } from '../../model/entry.js';
import { badInput } from '../../model/errors.js';
import { localIdOf } from '../../model/ids.js';
import type { Download, Folders, OnlyParent, SourceClient, Versions } from '../../model/source.js';
import type { Stream } from '../../model/stream.js';
import type { FieldDefinition, Template } from '../../model/template.js';
import type { Api } from './api.js';
import type { Definitions } from './definitions.js';
import { download, filesOf, listPages } from './files.js';
import { foldersOf } from './folders.js';
import { entryNumber, entryRoute, parseFileId, ROOT } from './ids.js';
import { getEntries } from './look-up.js';
import { Metadata } from './metadata.js';
import type { OpenSearches } from './search/open-search.js';
import { ChildrenStream, SearchStream } from './search/streams.js';
import { readTask, runTask, toTask } from './tasks.js';
import { pageText } from './wire.js';
import { importDocument } from './write/import.js';
import { Update } from './write/update.js';
import { versionsOf } from './write/versions.js';

export class LaserficheClient implements SourceClient {
  constructor(
    readonly api: Api,
    readonly definitions: Definitions,
    private readonly searches: OpenSearches,
  ) {}

  get folders(): Folders {
    return foldersOf(this.api);
  }

  get versions(): Versions | undefined {
    return this.api.server.capabilities.includes('VERSION_CONTROL') ? versionsOf(this.api) : undefined;
  }

  entries(ids: readonly string[], wants: Wants): Promise<(Entry | Error | null)[]> {
    return getEntries(this.api, this.definitions, ids, wants);
  }

  fields({ id }: Entry): Promise<Field[]> {
    return new Metadata(this.api, id).fields();
  }

  async mayHaveField(_entry: Entry, name: string): Promise<boolean> {
    return (await this.definitions.fieldsNamed([name])).length > 0;
  }

  tags({ id }: Entry): Promise<string[]> {
    return new Metadata(this.api, id).tags();
  }

  links({ id }: Entry): Promise<Link[]> {
    return new Metadata(this.api, id).links();
  }

  files(entry: Entry): Promise<StoredFile[]> {
    return Promise.resolve(filesOf(entry));
  }

  pages(entry: Entry, from: number, count: number): Promise<Page[]> {
    return listPages(this.api, entry, from, count);
  }

  async pageText({ entryId, number }: Page): Promise<string | null> {
    return (await this.api.json({ route: entryRoute(entryId, `Document/Pages/${number}/Text`) }, pageText)).text;
  }

  download(fileId: string): Promise<Download> {
    return download(this.api, this.definitions, fileId);
  }

  templates(expected?: readonly string[]): Promise<Template[]> {
    return this.definitions.templates(expected);
  }

  templateFields(template: string): Promise<FieldDefinition[]> {
    return this.definitions.templateFields(template);
  }

  independentFields(expected: readonly string[]): Promise<FieldDefinition[]> {
    return this.definitions.fields(expected);
  }

  streams(parent?: OnlyParent): Stream[] {
    // The root's path cannot be written in a search, so its children are always listed, and filtered by the gateway.
    const isListed = parent && (parent.isOnlyTest || entryNumber(parent.folderId) === ROOT);
    return [
      isListed ? new ChildrenStream(parent.folderId, this.api, this.definitions, this.searches) : this.catalogStream(),
    ];
  }

  catalogStream(): SearchStream {
    return new SearchStream(this.api, this.definitions, this.searches);
  }

  createDocument(document: NewDocument): Promise<Entry> {
    return importDocument(this.api, document);
  }

  update(entry: Entry, changes: EntryChanges): Promise<Entry | undefined> {
    return new Update(this.api, this.definitions, entry).apply(changes);
  }

  async removeFile(fileId: string): Promise<void> {
    const { entryId, page } = parseFileId(fileId);
    if (page) throw badInput(`removeFile expects the id of a file, but ${fileId} is the image of a page.`);
    await this.api.write('DELETE', entryRoute(entryId, this.api.server.dialect.edoc));
  }

  setTemplate(entry: Entry, template: string | null, fields: Field[]): Promise<void> {
    if (template === null) return this.api.write('DELETE', entryRoute(entry.id, this.api.server.dialect.template));
    return new Update(this.api, this.definitions, entry).replaceTemplate(template, fields);
  }

  async deleteEntry(id: string, auditReason?: string): Promise<Task> {
    const auditReasonId = auditReason ? await this.definitions.auditReasonId('DeleteEntry', auditReason) : undefined;
    const json = { auditReasonId, [this.api.server.dialect.auditCommentProperty]: auditReason };
    const task = await runTask(this.api, { method: 'DELETE', route: entryRoute(id), json });
    return { ...task, entryId: null };
  }

  async task(id: string): Promise<Task | null> {
    const task = await readTask(this.api, localIdOf(id));
    return task && toTask(this.api, localIdOf(id), task);
  }
}
