import { compilePattern } from '../expressions/index.js';
import type { EntryChanges } from '../model/changes.js';
import type { Entry, Field, Link, Task, Wants } from '../model/entry.js';
import { badInput, GatewayError, quote, unsupported } from '../model/errors.js';
import { localIdOf, sourceIdOf, joinId } from '../model/ids.js';
import {
  lacks,
  requireCapability,
  type Folders,
  type Source,
  type SourceClient,
  type Versions,
  type Writes,
} from '../model/source.js';
import type { Lookups } from '../query/lookups.js';
import { readProperties } from '../query/entry-tokens.js';
import { scopeOf, withReferenceNames } from '../query/scopes.js';
import type { EntryLocks } from './entry-locks.js';
import { checkEventFields } from './event-fields.js';
import type { FieldInput } from './field-input.js';
import type { Formulas } from './formulas.js';
import { NO_CONTENT, type CreateInput, type Maybe, type PendingContent, type UpdateInput } from './inputs.js';
import { prepareFields, resolveTemplate } from './prepare-fields.js';

/** The mutations, for any source: check first, then write, then forget what was read before. */
export class Writer {
  constructor(
    private readonly lookups: Lookups,
    private readonly services: { formulas: Formulas; locks: EntryLocks },
    /** What the caller will ask of the entry afterwards. */
    private readonly wants: Wants,
  ) {
    lookups.forget();
  }

  async createDocument(input: CreateInput, pending: PendingContent): Promise<Entry> {
    const { lookups } = this;
    const { parent, name, namePattern, autoRename } = input;
    const source = lookups.source(sourceIdOf(parent));
    const parentId = parent === source.id ? null : this.folderIn(source, parent);
    if (name != null && namePattern != null) throw badInput('createDocument takes name or namePattern, not both.');
    const pattern = namePattern == null ? undefined : compilePattern(namePattern);

    const template = input.template == null ? undefined : await resolveTemplate(lookups, source, input.template);
    const placement = { parentId, name: name ?? undefined };
    const write = { source, template, inputs: input.fields ?? [], placement, mode: { type: 'create' } } as const;
    const { fields, definitions, ownDefinitions } = await prepareFields(lookups, this.services.formulas, write);
    const tokenNames = pattern?.names ?? [];
    const withProperties = await readProperties(lookups, tokenNames, placement, ownDefinitions);
    const scope = scopeOf(await withReferenceNames(lookups, fields, tokenNames), definitions, source.timeZone);
    const givenName = pattern?.render(withProperties(scope)) ?? name;
    const content = await pending.receive();
    const document = {
      ...content,
      parentId,
      name: checkedName(givenName ?? content.file?.name),
      autoRename,
      template,
      fields,
      tags: input.tags ?? [],
    };
    return this.write(source, (client) => writesOf(source, client).createDocument(document));
  }

  async updateDocument(id: string, input: UpdateInput, pending: PendingContent): Promise<Entry> {
    return this.update(id, input, pending, true);
  }

  async updateEntry(id: string, input: UpdateInput): Promise<Entry> {
    return this.update(id, input, NO_CONTENT, false);
  }

  async setTemplate(id: string, name: string, inputs: FieldInput[]): Promise<Entry> {
    const { lookups } = this;
    const source = lookups.sourceOfEntry(id);
    const [entry, template] = await Promise.all([lookups.existingEntry(id), resolveTemplate(lookups, source, name)]);
    const mode = { type: 'replaceTemplate', entry } as const;
    const { fields } = await prepareFields(lookups, this.services.formulas, { source, template, inputs, mode });
    await this.services.locks.holding(id, () =>
      this.write(source, (client) => writesOf(source, client).setTemplate(entry, template, fields)),
    );
    return this.readBack(id);
  }

  async removeTemplate(id: string): Promise<Entry> {
    const entry = await this.lookups.existingEntry(id);
    const source = this.lookups.sourceOfEntry(id);
    await this.write(source, (client) => writesOf(source, client).setTemplate(entry, null, []));
    return this.readBack(id);
  }

  async removeFile(fileId: string): Promise<Entry> {
    const source = this.lookups.source(sourceIdOf(fileId));
    const owner = source.ids.ownerOfFile?.(localIdOf(fileId));
    if (!owner || !source.ids.isEntry(owner)) {
      throw badInput(`Expected the id of a file, as in \`files { id }\`, but got ${quote(fileId)}.`);
    }
    await this.write(source, (client) => writesOf(source, client).removeFile(fileId));
    return this.readBack(joinId(source.id, owner));
  }

  async createFolder(parent: string, name: string, autoRename: boolean): Promise<Entry> {
    const source = this.lookups.source(sourceIdOf(parent));
    const placement = { parentId: this.folderIn(source, parent), name: checkedName(name), autoRename };
    return this.write(source, (client) => foldersOf(source, client).create(placement));
  }

  async copyEntry(id: string, parent: string, name: Maybe<string>, autoRename: boolean): Promise<Task> {
    const source = this.lookups.sourceOfEntry(id);
    const parentId = this.folderIn(source, parent);
    const placement = { parentId, name: checkedName(name ?? (await this.lookups.existingEntry(id)).name), autoRename };
    return this.write(source, (client) => foldersOf(source, client).copy(id, placement));
  }

  async deleteEntry(id: string, auditReason: Maybe<string>): Promise<Task> {
    const source = this.lookups.sourceOfEntry(id);
    return this.write(source, (client) => writesOf(source, client).deleteEntry(id, auditReason ?? undefined));
  }

  async changeVersionState(id: string, change: (versions: Versions) => Promise<Entry>): Promise<Entry> {
    const source = this.lookups.sourceOfEntry(id);
    return this.write(source, ({ versions }) =>
      versions ? change(versions) : Promise.reject(lacks(source.id, 'VERSION_CONTROL')),
    );
  }

  async publishEvent(sourceId: string, event: string, inputs: FieldInput[]): Promise<boolean> {
    const source = this.lookups.source(sourceId);
    requireCapability(source, 'EVENTS');
    return this.write(source, ({ events }) => {
      if (!events) throw lacks(sourceId, 'EVENTS');
      return events.publish(event, checkEventFields(source, events.fieldsOf(event), inputs));
    });
  }

  private async update(
    id: string,
    input: UpdateInput,
    pending: PendingContent,
    mustBeDocument: boolean,
  ): Promise<Entry> {
    const { lookups } = this;
    const source = lookups.sourceOfEntry(id);
    const toLinks = (links: UpdateInput['addLinks']): Link[] =>
      (links ?? []).map(({ label, entry }) => ({ label, entryId: this.entryIn(source, entry) }));
    const inputs = input.fields ?? [];
    const changes = {
      name: input.name == null ? undefined : checkedName(input.name),
      parentId: input.parent == null ? undefined : this.folderIn(source, input.parent),
      addTags: input.addTags ?? [],
      removeTags: input.removeTags ?? [],
      addLinks: toLinks(input.addLinks),
      removeLinks: toLinks(input.removeLinks),
    } satisfies Partial<EntryChanges>;
    const changesFields = inputs.length > 0 || input.template != null;
    if (!changesFields && !pending.hasFiles && !Object.values(changes).some((change) => change?.length)) {
      throw badInput('The update has nothing in it. Name at least one thing to change.');
    }

    const prepare = async (): Promise<{ entry: Entry; template?: string; fields: Field[] }> => {
      const entry = await lookups.existingEntry(id);
      if (mustBeDocument && entry.kind !== 'DOCUMENT') {
        throw badInput(`${id} is a ${entry.kind.toLowerCase()}, not a document. Use updateEntry.`);
      }
      const template = input.template == null ? undefined : await resolveTemplate(lookups, source, input.template);
      const write = {
        source,
        template: template ?? entry.templateName,
        inputs,
        placement: { name: changes.name, parentId: changes.parentId },
        mode: { type: 'merge', entry },
      } as const;
      const fields = changesFields ? (await prepareFields(lookups, this.services.formulas, write)).fields : [];
      return { entry, template, fields };
    };
    // A mistake is reported before the files are waited for. They may take long, so the entry is read again after them.
    if (pending.hasFiles) await prepare();
    const content = await pending.receive();
    const updated = await this.services.locks.holding(id, async () => {
      lookups.forget();
      const { entry, ...prepared } = await prepare();
      return this.write(source, (client) =>
        writesOf(source, client).update(entry, { ...changes, ...content, ...prepared }),
      );
    });
    return updated ?? this.readBack(id);
  }

  private async write<T>(source: Source, work: (client: SourceClient) => Promise<T>): Promise<T> {
    try {
      return await work(this.lookups.client(source.id));
    } finally {
      this.lookups.forget();
    }
  }

  /** A failure here must not look as if the write had failed. */
  private async readBack(entryId: string): Promise<Entry> {
    try {
      return await this.lookups.existingEntry(entryId, this.wants);
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      const message = `The write to ${entryId} succeeded, but the entry could not be read afterwards: ${error.message}`;
      throw new GatewayError('PARTIAL_WRITE', message, { ...error.extensions, entryId, done: ['wrote every change'] });
    }
  }

  private folderIn(source: Source, id: string): string {
    requireCapability(source, 'FOLDERS');
    return this.entryIn(source, id);
  }

  private entryIn(source: Source, id: string): string {
    if (this.lookups.sourceOfEntry(id) === source) return id;
    throw badInput(
      `Expected an entry of source "${source.id}", but got ${quote(id)}. Nothing moves or links between sources.`,
    );
  }
}

function writesOf(source: Source, { writes }: SourceClient): Writes {
  if (!writes) throw unsupported(source.id, 'is read-only.');
  return writes;
}

function foldersOf(source: Source, { folders }: SourceClient): Folders {
  if (!folders) throw lacks(source.id, 'FOLDERS');
  return folders;
}

function checkedName(name: string | undefined): string {
  if (name?.trim()) return name;
  throw badInput(name === undefined ? 'A document needs a name, a namePattern or a file.' : 'A name cannot be empty.');
}
