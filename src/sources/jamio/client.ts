import { randomUUID } from 'node:crypto';
import type { CatalogPart, Column } from '../../model/catalog.js';
import type { Content, EntryChanges, NewDocument } from '../../model/changes.js';
import { remember } from '../../model/collections.js';
import type { Entry, Field, StoredFile, Task } from '../../model/entry.js';
import { asError, badInput, GatewayError, notFound, quote, unsupported } from '../../model/errors.js';
import { joinId } from '../../model/ids.js';
import { findNamed, sameName, suggest } from '../../model/names.js';
import { lacks, type Download, type Events, type SourceClient } from '../../model/source.js';
import type { FieldDefinition } from '../../model/template.js';
import { downloadOf } from '../http/downloads.js';
import { WriteProgress } from '../write-progress.js';
import type { Api } from './api.js';
import { CatalogStream } from './catalog-stream.js';
import { resourceToEntry } from './entries.js';
import { eventsOf } from './events.js';
import { addressOf } from './ids.js';
import type { Model } from './models.js';
import { Records } from './records.js';

const none = (): Promise<never[]> => Promise.resolve([]);

export class JamioClient implements SourceClient {
  readonly tags = none;
  readonly links = none;
  readonly pages = none;
  readonly independentFields = none;

  private readonly records: Records;
  private readonly wholeEntries = new Map<string, Promise<Entry | null>>();
  private readonly sourceId: string;

  constructor(readonly api: Api) {
    this.records = new Records(api);
    this.sourceId = api.server.id;
  }

  get events(): Events {
    return eventsOf(this.api, this.records);
  }

  /** Jamio has no batch read, and a catalog cannot be filtered by id. */
  entries(ids: readonly string[]): Promise<(Entry | Error | null)[]> {
    return Promise.all(ids.map((id) => this.wholeEntry(id).catch(asError)));
  }

  async fields(entry: Entry): Promise<readonly Field[]> {
    const whole = await this.wholeEntry(entry.id);
    if (!whole) throw notFound(entry.id);
    // A catalog can have columns that its resources have no property for.
    return [...whole.fields, ...entry.fields.filter(({ name }) => !findNamed(whole.fields, name))];
  }

  /** Of a row, only declared fields are looked for: any other name would cost a call per row to find nothing. */
  mayHaveField({ templateName }: Entry, name: string): Promise<boolean> {
    const model = findNamed(this.api.server.models, templateName ?? '');
    return Promise.resolve(!model || findNamed(model.fields, name) !== undefined);
  }

  files({ id }: Entry): Promise<StoredFile[]> {
    return this.records.attachments(id);
  }

  async download(fileId: string): Promise<Download> {
    const values = addressOf(fileId);
    const reply = await this.api.send({ purpose: 'ownRead', route: 'downloadAttachment', values, isDownload: true });
    return downloadOf(this.sourceId, reply);
  }

  templates(): Promise<readonly Model[]> {
    return Promise.resolve(this.api.server.models);
  }

  templateFields(template: string): Promise<readonly FieldDefinition[]> {
    const model = findNamed(this.api.server.models, template);
    if (model) return Promise.resolve(model.fields);
    const message = `The configuration of source "${this.sourceId}" does not declare the template ${quote(template)}.`;
    return Promise.reject(new GatewayError('UNSUPPORTED', message, { source: this.sourceId }));
  }

  streams(): CatalogStream[] {
    return this.api.server.models.map((model) => new CatalogStream(this.api, model));
  }

  catalogStream({ template = '', resourceType = '' }: CatalogPart, columns: readonly Column[]): CatalogStream {
    const model = findNamed(this.api.server.models, template);
    const fields = columns.map((column) => ({
      ...column,
      column: column.name,
      isRequired: false,
      isMultiValue: false,
    }));
    return new CatalogStream(this.api, model ?? { resourceType, fields });
  }

  async createDocument(document: NewDocument): Promise<Entry> {
    const { name, template = '', fields, tags, file } = document;
    const { models } = this.api.server;
    const model = findNamed(models, template);
    if (!model) {
      throw badInput(
        `A Jamio record needs a template.${suggest(
          template,
          models.map((one) => one.name),
        )}`,
      );
    }
    if (tags.length > 0) throw lacks(this.sourceId, 'TAGS');
    this.checkContent(document);

    const id = await this.records.create(model, name, fields);
    const progress = new WriteProgress(this.sourceId, id);
    progress.did('created the record');
    if (file) await progress.run('attached the file', () => this.records.attach(id, file));
    return progress.check(async () => (await this.wholeEntry(id)) ?? Promise.reject(notFound(id)));
  }

  async update(entry: Entry, changes: EntryChanges): Promise<undefined> {
    const { name, parentId, template, fields, file } = changes;
    this.checkIsData(entry.id);
    if (template !== undefined) this.checkKeepsModel(entry, template);
    if (parentId) throw lacks(this.sourceId, 'FOLDERS');
    if (changes.addTags.length + changes.removeTags.length > 0) throw lacks(this.sourceId, 'TAGS');
    if (changes.addLinks.length + changes.removeLinks.length > 0) throw lacks(this.sourceId, 'LINKS');
    this.checkContent(changes);

    const progress = new WriteProgress(this.sourceId, entry.id);
    if (name !== undefined || fields.length > 0) {
      const declared = findNamed(this.api.server.models, entry.templateName ?? '')?.fields ?? [];
      await progress.run('updated the record', () => this.records.update(entry.id, name, fields, declared));
    }
    if (file) await progress.run('attached the file', () => this.records.attach(entry.id, file));
  }

  removeFile(fileId: string): Promise<void> {
    return this.api.write({ method: 'DELETE', route: 'deleteAttachment', values: addressOf(fileId) });
  }

  async setTemplate(entry: Entry, template: string | null, fields: Field[]): Promise<void> {
    this.checkIsData(entry.id);
    this.checkKeepsModel(entry, template);
    const declared = await this.templateFields(template ?? '');
    const all = declared.map(({ name, type }) => findNamed(fields, name) ?? { name, type, cells: [] });
    await this.records.update(entry.id, undefined, all, declared);
  }

  /** Jamio deletes at once, so the task has ended when the caller gets it. */
  async deleteEntry(id: string, auditReason?: string): Promise<Task> {
    this.checkIsData(id);
    if (auditReason) throw unsupported(this.sourceId, 'keeps no audit reasons. Leave auditReason out.');
    await this.api.write({ method: 'DELETE', route: 'deleteData', values: addressOf(id) });
    return {
      id: joinId(this.sourceId, randomUUID()),
      status: 'COMPLETED',
      percentComplete: 100,
      entryId: null,
      error: null,
    };
  }

  task(): Promise<null> {
    return Promise.resolve(null);
  }

  private wholeEntry(id: string): Promise<Entry | null> {
    return remember(this.wholeEntries, id, async () => {
      const resource = await this.records.read(id);
      return resource && resourceToEntry(id, resource, this.api.server);
    });
  }

  private checkIsData(id: string): void {
    const { type } = addressOf(id);
    if (type !== 'Data') throw unsupported(this.sourceId, `can change only Data records, and this is of type ${type}.`);
  }

  private checkKeepsModel({ templateName }: Entry, template: string | null): void {
    if (template !== null && sameName(template, templateName ?? '')) return;
    throw unsupported(this.sourceId, "cannot change or remove a record's template.");
  }

  private checkContent({ imagePages, processing }: Content): void {
    const { keepAsFile, generatePages, generateText } = processing;
    if (imagePages.length > 0 || !keepAsFile || generatePages || generateText) throw lacks(this.sourceId, 'PAGES');
  }
}
