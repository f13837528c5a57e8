import type { Entry, Field, Link, Snippet, Task, Wants } from '../../model/entry.js';
import type { TextSearch } from '../../model/filter.js';
import { localIdOf } from '../../model/ids.js';
import type { Access, Right } from '../../model/rights.js';
import type {
  FieldReader,
  Files,
  Folders,
  OnlyParent,
  Pages,
  SourceClient,
  Versions,
  Vocabulary,
  Writes,
} from '../../model/source.js';
import type { Stream } from '../../model/stream.js';
import type { FieldChoices, FieldDefinition, Template } from '../../model/template.js';
import type { Api } from './api.js';
import { choicesOf } from './choices.js';
import type { Definitions } from './definitions.js';
import { download, exportOf, filesOf, listPages } from './files.js';
import { foldersOf } from './folders.js';
import { entryNumber, entryRoute, ROOT } from './ids.js';
import { getEntries } from './look-up.js';
import { Metadata } from './metadata.js';
import { accessOf, rightsOn } from './rights.js';
import { ChildrenStream } from './search/children-stream.js';
import { SearchStream } from './search/search-stream.js';
import type { Searches } from './search/searches.js';
import { snippetsOf } from './search/snippets.js';
import { readTask, toTask } from './tasks.js';
import { pageText } from './wire.js';
import { versionsOf } from './write/versions.js';
import { writesOf } from './write/writes.js';

export class LaserficheClient implements SourceClient {
  constructor(
    readonly api: Api,
    readonly definitions: Definitions,
    private readonly searches: Searches,
  ) {}

  get fields(): FieldReader {
    return {
      all: ({ id }) => new Metadata(this.api, id).fields(),
      mayHave: async (_entry, name) => (await this.definitions.fieldsNamed([name])).length > 0,
    };
  }

  get files(): Files {
    return {
      list: (entry) => Promise.resolve(filesOf(entry)),
      download: (fileId) => download(this.api, this.definitions, fileId),
    };
  }

  get pages(): Pages {
    return {
      list: (entry, from, count) => listPages(this.api, entry, from, count),
      text: async ({ entryId, number }) =>
        (await this.api.json({ route: entryRoute(entryId, `Document/Pages/${number}/Text`) }, pageText)).text,
      exportOf,
    };
  }

  get vocabulary(): Vocabulary {
    const { definitions } = this;
    return {
      tags: () => definitions.tags().then(namesOf),
      linkLabels: () => definitions.linkSides().then(namesOf),
      auditReasons: () => definitions.auditReasons('DeleteEntry').then(namesOf),
    };
  }

  get writes(): Writes {
    return writesOf(this.api, this.definitions);
  }

  get folders(): Folders {
    return foldersOf(this.api);
  }

  get versions(): Versions | undefined {
    return this.api.server.capabilities.includes('VERSION_CONTROL') ? versionsOf(this.api) : undefined;
  }

  entries(ids: readonly string[], wants: Wants): Promise<(Entry | Error | null)[]> {
    return getEntries(this.api, this.definitions, ids, wants);
  }

  tags({ id }: Entry): Promise<string[]> {
    return new Metadata(this.api, id).tags();
  }

  links({ id }: Entry): Promise<Link[]> {
    return new Metadata(this.api, id).links();
  }

  snippets(ids: readonly string[], searches: readonly TextSearch[], count: number): Promise<(Snippet[] | Error)[]> {
    return snippetsOf(this.api, this.searches.async, { ids, searches, count });
  }

  rights(entry: Entry): Promise<Right[] | null> {
    return rightsOn(this.api, entry);
  }

  access(): Promise<Access | null> {
    return accessOf(this.api);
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

  choices(template: string, fields: readonly Field[], entryId?: string): Promise<FieldChoices[]> {
    return choicesOf(this.api, this.definitions, { template, fields, entryId });
  }

  async isWritable(_entry: Entry, name: string): Promise<boolean> {
    return (await this.definitions.fieldsNamed([name])).some(({ isBinary }) => !isBinary);
  }

  streams(parent?: OnlyParent): Stream[] {
    // The root's path cannot be written in a search, so its children are always listed, and filtered by the gateway.
    const isListed = parent && (parent.isOnlyTest || entryNumber(parent.folderId) === ROOT);
    const search = this.catalogStream();
    return [isListed ? new ChildrenStream(parent.folderId, search, this.api.server) : search];
  }

  catalogStream(): SearchStream {
    return new SearchStream(this.api, this.definitions, this.searches);
  }

  async task(id: string): Promise<Task | null> {
    const task = await readTask(this.api, localIdOf(id));
    return task && toTask(this.api, localIdOf(id), task);
  }
}

function namesOf(items: readonly { name: string }[]): string[] {
  return [...new Set(items.map(({ name }) => name).filter(Boolean))];
}
