import { randomUUID } from 'node:crypto';
import type { Content, EntryChanges, NewDocument } from '../../model/changes.js';
import type { Entry, Field, Task } from '../../model/entry.js';
import { badInput, notFound, unsupported } from '../../model/errors.js';
import { joinId } from '../../model/ids.js';
import { findNamed, sameName, suggest } from '../../model/names.js';
import { lacks, type Writes } from '../../model/source.js';
import { WriteProgress } from '../write-progress.js';
import type { Api } from './api.js';
import { addressOf } from './ids.js';
import type { Edit } from './record-editor.js';
import type { Records } from './records.js';

interface Reader {
  wholeEntry(id: string): Promise<Entry | null>;
  allFields(entry: Entry): Promise<Field[]>;
}

export class JamioWrites implements Writes {
  private readonly sourceId: string;

  constructor(
    private readonly api: Api,
    private readonly records: Records,
    private readonly reader: Reader,
  ) {
    this.sourceId = api.server.id;
  }

  checkCredential(): Promise<void> {
    return this.api.checkCredential();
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

    const id = await this.records.create(model, { name, fields });
    const progress = new WriteProgress(this.sourceId, id, this.api.principal.caller.write);
    progress.did('created the record');
    if (file) await progress.run('attached the file', () => this.records.attach(id, file));
    return progress.check(async () => (await this.reader.wholeEntry(id)) ?? Promise.reject(notFound(id)));
  }

  async update(entry: Entry, changes: EntryChanges): Promise<undefined> {
    const { name, parentId, template, fields, file } = changes;
    this.checkIsData(entry.id);
    if (template !== undefined) this.checkKeepsModel(entry, template);
    if (parentId) throw lacks(this.sourceId, 'FOLDERS');
    if (changes.addTags.length + changes.removeTags.length > 0) throw lacks(this.sourceId, 'TAGS');
    if (changes.addLinks.length + changes.removeLinks.length > 0) throw lacks(this.sourceId, 'LINKS');
    this.checkContent(changes);

    const progress = new WriteProgress(this.sourceId, entry.id, this.api.principal.caller.write);
    if (name !== undefined || fields.length > 0) {
      await progress.run('updated the record', () => this.edit(entry, { name, fields }));
    }
    if (file) await progress.run('attached the file', () => this.records.attach(entry.id, file));
  }

  async removeFile(fileId: string): Promise<void> {
    await this.api.write({ method: 'DELETE', route: 'deleteAttachment', values: addressOf(fileId) });
  }

  async setTemplate(entry: Entry, template: string | null, fields: Field[]): Promise<void> {
    this.checkIsData(entry.id);
    this.checkKeepsModel(entry, template);
    await this.edit(entry, { fields, clearsOthers: true });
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

  private edit(entry: Entry, edit: Edit): Promise<void> {
    const model = findNamed(this.api.server.models, entry.templateName ?? '');
    return this.records.update(entry.id, model, edit, async ({ name }) =>
      Boolean(findNamed(await this.reader.allFields(entry), name)?.cells.length),
    );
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
