import type { EntryChanges } from '../../../model/changes.js';
import type { Entry, Field, Link } from '../../../model/entry.js';
import { badInput } from '../../../model/errors.js';
import { requireCapability } from '../../../model/source.js';
import { WriteProgress } from '../../write-progress.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { toEntry } from '../entries.js';
import { entryNumber, entryRoute } from '../ids.js';
import { Metadata, type LinkChange } from '../metadata.js';
import { wireEntry } from '../wire.js';
import { assemble, callsToSend, sendWholeOrInParts, type UploadedParts } from './chunked.js';
import { Confirmation } from './confirmation.js';
import { appendImagePages, checkContent, contentRequest, fileOptions, metadataBody } from './content.js';
import { mergeFields } from './merge-fields.js';
import { asOneVersion, CHANGED_LINKS, ONE_VERSION_CALLS } from './one-version.js';

/** How a part of the metadata is written: in the additive PATCH, or by putting the whole set back. */
type Way = 'patch' | 'put' | 'unchanged';

/** One change to one entry, in as few calls as its server allows, and as one version. */
export class Update {
  private readonly progress: WriteProgress;
  private readonly metadata: Metadata;
  private readonly confirmation: Confirmation;
  private readonly ways: Record<'fields' | 'tags' | 'links', Way>;
  private readonly patches: boolean;
  /** What the replies have shown. */
  private readonly replied: { entry?: Entry; fields?: Field[]; tags?: string[]; links?: Link[] } = {};

  constructor(
    private readonly api: Api,
    private readonly definitions: Definitions,
    private readonly entry: Entry,
    private readonly changes: EntryChanges,
  ) {
    this.progress = new WriteProgress(api.server.id, entry.id, api.principal.caller.write);
    this.metadata = new Metadata(api, entry.id);
    this.confirmation = new Confirmation(this.metadata, this.progress);

    // PATCH Document is additive and so has no race, but is not known to clear a field, and removes no tag or link.
    const { template, fields, addTags, removeTags, addLinks, removeLinks } = changes;
    const canPatch = entry.kind === 'DOCUMENT' && api.server.capabilities.includes('REPLACE_FILE');
    const wayOf = (count: number, removes: boolean): Way =>
      count === 0 ? 'unchanged' : canPatch && !removes ? 'patch' : 'put';
    this.ways = {
      fields: wayOf(
        fields.length + (template ? 1 : 0),
        fields.some(({ cells }) => cells.length === 0),
      ),
      tags: wayOf(addTags.length + removeTags.length, removeTags.length > 0),
      links: wayOf(addLinks.length + removeLinks.length, removeLinks.length > 0),
    };
    this.patches = this.checkContent() || this.count('patch') > 0;
  }

  /** Resolves to the entry if a reply has shown it as it now is. */
  async apply(): Promise<Entry | undefined> {
    const isShownByPatch = this.patches && this.count('put') === 0;
    await this.send(this.count('patch') + (isShownByPatch ? 0 : 1));
    await this.confirm('put');
    const confirmed = await this.confirm('patch');
    return isShownByPatch && this.replied.entry ? { ...this.replied.entry, ...confirmed } : undefined;
  }

  /** Leaves it to the caller to look for what PATCH wrote. */
  async sendUnconfirmed(): Promise<void> {
    await this.send(0);
    await this.confirm('put');
  }

  private async send(laterCalls: number): Promise<void> {
    const { api, entry, changes, progress, ways } = this;
    const { name, parentId, template, addLinks, removeLinks } = changes;
    const links =
      ways.links === 'unchanged'
        ? undefined
        : await this.metadata.prepareLinks(this.definitions, addLinks, removeLinks);

    const moves = name !== undefined || parentId !== undefined;
    const puts = this.count('put') + (ways.fields === 'put' && template ? 1 : 0);
    const isVersioned = entry.isUnderVersionControl === true && api.server.capabilities.includes('VERSION_CONTROL');
    const needsCheckOut = isVersioned && puts + Number(this.patches) > 1;
    const calls = Number(moves) + (this.patches ? callsToSend(api, changes) : 0) + 2 * puts + laterCalls;
    await api.server.upstream.reserve(api.principal, calls + (needsCheckOut ? ONE_VERSION_CALLS : 0));

    // First, as a clash of names is the likeliest refusal.
    if (moves) {
      const json = { name, parentId: parentId ? entryNumber(parentId) : undefined };
      await progress.run(parentId ? 'moved the entry' : 'renamed the entry', () =>
        api.write('PATCH', entryRoute(entry.id), json),
      );
    }
    const steps = (): Promise<void> => this.writeDocument(links, needsCheckOut);
    await (needsCheckOut ? asOneVersion(api, entry.id, progress, steps) : steps());
  }

  private async writeDocument(links: LinkChange | undefined, isCheckedOut: boolean): Promise<void> {
    const { definitions, progress, metadata, ways, replied } = this;
    const { template, fields, addTags, removeTags } = this.changes;
    if (this.patches) await this.patch(links, isCheckedOut);
    if (ways.fields === 'put') {
      replied.fields = await mergeFields({ definitions, metadata, progress }, template, fields);
    }
    if (ways.tags === 'put') {
      replied.tags = await progress.run('changed the tags', () => metadata.changeTags(addTags, removeTags));
    }
    if (links && ways.links === 'put') replied.links = await progress.run(CHANGED_LINKS, links.put);
  }

  private async patch(links: LinkChange | undefined, isCheckedOut: boolean): Promise<void> {
    const { api, entry, changes, progress, ways } = this;
    const metadata = metadataBody({
      ...(ways.fields === 'patch' && { templateName: changes.template, fields: this.metadata.toRaw(changes.fields) }),
      ...(ways.tags === 'patch' && { tags: changes.addTags }),
      ...(ways.links === 'patch' && { links: links?.added }),
    });
    if (!metadata && !changes.file && changes.imagePages.length === 0) return;
    const did = (step: string): void => {
      progress.did(step);
      if (metadata?.links) progress.did(CHANGED_LINKS);
    };

    const whole = async (): Promise<void> => {
      const request = contentRequest('PATCH', entryRoute(entry.id, 'Document'), changes, { metadata });
      const reply = await api.json(request, wireEntry);
      did('updated the document');
      this.replied.entry = toEntry(reply, api.server);
    };
    const fromParts = (parts: UploadedParts): Promise<void> => {
      const steps = async (): Promise<void> => {
        const route = entryRoute(entry.id, 'Document/UpdateUploadedParts');
        await assemble(api, route, { ...parts, metadata, ...fileOptions(changes) });
        did('replaced the file');
        await appendImagePages(api, entry.id, changes, progress);
      };
      // Unlike PATCH, a chunked update does not check the document out and in by itself.
      return entry.isUnderVersionControl && !isCheckedOut ? asOneVersion(api, entry.id, progress, steps) : steps();
    };
    await progress.check(() => sendWholeOrInParts(api, changes, whole, fromParts), 'could not update the document');
  }

  private async confirm(way: Way): Promise<Partial<Entry>> {
    const { confirmation, ways, replied } = this;
    const { fields, addTags, removeTags, addLinks, removeLinks } = this.changes;
    const confirmed = ways.fields === way ? await confirmation.fields(fields, replied.fields) : {};
    if (ways.tags === way) await confirmation.tags(addTags, removeTags, replied.tags);
    if (ways.links === way) await confirmation.links(addLinks, removeLinks, replied.links);
    return confirmed;
  }

  private count(way: Way): number {
    return Object.values(this.ways).filter((one) => one === way).length;
  }

  private checkContent(): boolean {
    const { file, imagePages } = this.changes;
    if (!file && imagePages.length === 0) return false;
    requireCapability(this.api.server, 'REPLACE_FILE');
    checkContent(this.api.server, this.changes);
    if (file?.size === 0) {
      throw badInput('An empty file cannot replace the stored one. To remove that, use removeFile.');
    }
    return true;
  }
}
