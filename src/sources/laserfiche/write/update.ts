import type { EntryChanges } from '../../../model/changes.js';
import type { Entry, Field } from '../../../model/entry.js';
import { asError, badInput } from '../../../model/errors.js';
import { findNamed } from '../../../model/names.js';
import { requireCapability } from '../../../model/source.js';
import { WriteProgress } from '../../write-progress.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { toEntry } from '../entries.js';
import { entryNumber, entryRoute } from '../ids.js';
import { Metadata } from '../metadata.js';
import { wireEntry, type WireEntry } from '../wire.js';
import { assemble, sendWholeOrInParts, type UploadedParts } from './chunked.js';
import { appendImagePages, checkContent, confirmFields, contentRequest, fileOptions, metadataBody } from './content.js';
import { versionsOf } from './versions.js';

/** One change to one entry, in as few calls as its server allows. */
export class Update {
  private readonly progress: WriteProgress;
  private readonly metadata: Metadata;

  constructor(
    private readonly api: Api,
    private readonly definitions: Definitions,
    private readonly entry: Entry,
  ) {
    this.progress = new WriteProgress(api.server.id, entry.id);
    this.metadata = new Metadata(api, entry.id);
  }

  /** Resolves to the entry if a reply has shown it as it now is. */
  async apply(changes: EntryChanges): Promise<Entry | undefined> {
    const { api, entry, progress, metadata } = this;
    const { name, parentId, template, fields, addTags, removeTags, addLinks, removeLinks } = changes;
    const hasContent = this.checkContent(changes);
    const changesLinks = addLinks.length + removeLinks.length > 0;
    const putLinks = changesLinks && (await metadata.prepareLinks(this.definitions, addLinks, removeLinks));

    // First, as a clash of names is the likeliest refusal.
    if (name !== undefined || parentId) {
      const json = { name, parentId: parentId ? entryNumber(parentId) : undefined };
      await progress.run(parentId ? 'moved the entry' : 'renamed the entry', () =>
        api.write('PATCH', entryRoute(entry.id), json),
      );
    }

    // PATCH Document is additive and so has no race, but is not known to clear a field, and cannot remove a tag.
    const canPatch = entry.kind === 'DOCUMENT' && api.server.capabilities.includes('REPLACE_FILE');
    const patchesFields = canPatch && fields.every(({ cells }) => cells.length > 0);
    const patchesTags = canPatch && removeTags.length === 0;
    const patched = patchesFields ? fields : [];
    const body = metadataBody(
      metadata.toRaw(patched),
      patchesTags ? addTags : [],
      patchesFields ? template : undefined,
    );
    const replied = hasContent || body ? await this.patchDocument(changes, body) : undefined;
    const confirmed = await confirmFields(metadata, patched, progress);

    const putsFields = !patchesFields && (template !== undefined || fields.length > 0);
    if (putsFields) await this.mergeFields(template, fields);
    if (!patchesTags && addTags.length + removeTags.length > 0) {
      await progress.run('changed the tags', () => metadata.changeTags(addTags, removeTags));
    }
    if (putLinks) await progress.run('changed the links', putLinks);
    return replied && !putsFields ? { ...replied, ...confirmed } : undefined;
  }

  /** The documents disagree on whether values that both templates have survive, so this looks, and mends. */
  async replaceTemplate(template: string, fields: Field[]): Promise<void> {
    const { progress, metadata } = this;
    const definitions = await this.definitions.templateFields(template);
    const blanks = definitions
      .filter(({ name, hasDefault }) => !findNamed(fields, name) && !hasDefault)
      .map(({ name, type }) => ({ name, type, cells: [] }));
    const all = [...fields, ...blanks];
    await progress.run('set the template', () => metadata.putTemplate(template, metadata.toRaw(all)));
    const stored = await progress.check(() => metadata.fields());
    if (metadata.findUnstored(all, stored).length > 0) await this.mergeFields(undefined, all);
  }

  private checkContent(changes: EntryChanges): boolean {
    const { file, imagePages } = changes;
    if (!file && imagePages.length === 0) return false;
    requireCapability(this.api.server, 'REPLACE_FILE');
    checkContent(this.api.server, changes);
    if (file?.size === 0) {
      throw badInput('An empty file cannot replace the stored one. To remove that, use removeFile.');
    }
    return true;
  }

  private async mergeFields(template: string | undefined, fields: Field[]): Promise<void> {
    const { progress, metadata } = this;
    const changed = metadata.toRaw(fields);
    const stored = await progress.check(() => metadata.rawFields(), 'could not read the fields');
    if (template) {
      const own = (await this.definitions.templateFields(template)).flatMap(
        ({ name }) => findNamed(changed, name) ?? findNamed(stored, name) ?? [],
      );
      await progress.run('set the template', () => metadata.putTemplate(template, own));
    }
    // After a change of template this also brings back the values that only the old one had.
    const kept = template ? stored.filter(({ values }) => values.length > 0) : stored;
    const current = template ? await progress.check(() => metadata.rawFields(), 'could not read the fields') : [];
    const base = [...kept, ...current.filter(({ name }) => !findNamed(kept, name))];
    await progress.run('set the fields', () => metadata.putFields(base, changed));
  }

  private async patchDocument(changes: EntryChanges, metadata?: object): Promise<Entry | undefined> {
    const { api, entry, progress } = this;
    const whole = (): Promise<WireEntry | undefined> =>
      api.json(contentRequest('PATCH', entryRoute(entry.id, 'Document'), changes, { metadata }), wireEntry);
    const fromParts = async (parts: UploadedParts): Promise<undefined> => {
      await this.asOneVersion(async (inner) => {
        const route = entryRoute(entry.id, 'Document/UpdateUploadedParts');
        await inner.run('replaced the file', () =>
          assemble(api, route, { ...parts, metadata, ...fileOptions(changes) }),
        );
        await appendImagePages(api, entry.id, changes, inner);
      });
    };
    const replied = await progress.run('updated the document', () =>
      sendWholeOrInParts(api, changes, whole, fromParts),
    );
    return replied && toEntry(replied, api.server);
  }

  /** Unlike PATCH, a chunked update does not check the document out and in by itself. */
  private async asOneVersion(work: (progress: WriteProgress) => Promise<void>): Promise<void> {
    const { id, sourceId, isUnderVersionControl, isCheckedOut } = this.entry;
    const progress = new WriteProgress(sourceId, id);
    if (!isUnderVersionControl || isCheckedOut) return work(progress);

    const versions = versionsOf(this.api);
    await versions.checkOut(id);
    try {
      await work(progress);
      await versions.checkIn(id);
    } catch (error) {
      await versions.undoCheckOut(id).catch((undoError) => {
        progress.did('checked the document out');
        throw progress.partial(
          `then failed (${asError(error).message}) and could not undo that: ${asError(undoError).message}`,
        );
      });
      // Undoing dropped the working copy, and with it the steps that had been done.
      throw error instanceof Error && error.cause instanceof Error ? error.cause : asError(error);
    }
  }
}
