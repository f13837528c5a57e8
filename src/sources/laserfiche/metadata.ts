import type { z } from 'zod';
import type { Field, Link } from '../../model/entry.js';
import { quote, unsupported } from '../../model/errors.js';
import { findNamed, foldText, sameName } from '../../model/names.js';
import { confirmWrite, jsonIn } from '../http/failures.js';
import type { Api } from './api.js';
import type { Definitions, LinkSide } from './definitions.js';
import { fieldsBody, fromField, toField, toRawField, type RawField } from './fields.js';
import { entryNumber, entryRoute } from './ids.js';
import {
  fieldCollection,
  linkCollection,
  tagCollection,
  type Collection,
  type WireField,
  type WireLink,
} from './wire.js';

/** A link as seen from the entry that is being changed. */
export interface OwnLink {
  linkDefinitionId: number;
  otherEntryId: number;
  isSource: boolean;
  customProperties?: Record<string, string>;
}

export interface LinkChange {
  /** The links to add that are not there yet. */
  added: OwnLink[];
  put: () => Promise<Link[] | undefined>;
}

/**
 * One entry's fields, tags and links. Their PUT routes replace the whole set, so each change reads and merges first.
 * A change resolves to the new set, if its reply shows that whole.
 */
export class Metadata {
  constructor(
    private readonly api: Api,
    private readonly id: string,
  ) {}

  async fields(): Promise<Field[]> {
    return (await this.wireFields()).map((field) => ({ ...toField(field, this.api.server), isCut: false }));
  }

  async rawFields(): Promise<RawField[]> {
    return (await this.wireFields()).map(toRawField);
  }

  async tags(): Promise<string[]> {
    return (await this.api.list({ route: this.route('tags') }, tagCollection)).map(({ name }) => name);
  }

  async links(): Promise<Link[]> {
    return (await this.wireLinks()).map((link) => this.shownLinkOf(link));
  }

  toRaw(fields: readonly Field[]): RawField[] {
    return fields.map((field) => fromField(field, this.api.server.config.timeZone));
  }

  /** A template's field that is left out is blanked, and any other is removed. */
  async putFields(stored: readonly RawField[], changed: readonly RawField[]): Promise<Field[] | undefined> {
    const kept = stored.filter(({ name }) => !findNamed(changed, name));
    const merged = [...kept, ...changed.filter(({ values }) => values.length > 0)];
    const fields = fieldsBody(merged, this.api.server);
    const replied = await this.put('fields', this.api.server.isV1 ? fields : { fields }, fieldCollection);
    return replied
      ?.filter((field) => findNamed(changed, toRawField(field).name))
      .map((field) => toField(field, this.api.server));
  }

  async putTemplate(templateName: string, fields: readonly RawField[]): Promise<void> {
    await this.api.write('PUT', this.route('template'), { templateName, fields: fieldsBody(fields, this.api.server) });
  }

  async changeTags(add: readonly string[], remove: readonly string[]): Promise<string[] | undefined> {
    const stored = await this.tags();
    const isAmong = (names: readonly string[], tag: string): boolean => names.some((name) => sameName(name, tag));
    const tags = [...stored.filter((tag) => !isAmong(remove, tag)), ...add.filter((tag) => !isAmong(stored, tag))];
    return (await this.put('tags', { tags }, tagCollection))?.map(({ name }) => name);
  }

  /** Reads and checks now, and leaves the write for later, so that a refusal comes before anything has changed. */
  async prepareLinks(definitions: Definitions, add: Link[], remove: Link[]): Promise<LinkChange> {
    await Promise.all(remove.map(({ label }) => definitions.linkSide(label)));
    const wireLinks = await this.wireLinks();
    const shown = wireLinks.map((link) => this.shownLinkOf(link));
    const stored = wireLinks.map((link) => this.ownLinkOf(link));
    const kept = wireLinks
      .filter((link) => !hasLink(remove, this.shownLinkOf(link)))
      .map((link) => this.ownLinkOf(link));
    const fresh = add.filter((link, index) => !hasLink([...shown, ...add.slice(0, index)], link));
    const added = await Promise.all(fresh.map(async (link) => ownLink(await definitions.linkSide(link.label), link)));
    const links = [...kept, ...added];

    const { id: source, isV1 } = this.api.server;
    const putting = (body: unknown): LinkChange => ({
      added,
      put: async () => (await this.put('links', body, linkCollection))?.map((link) => this.shownLinkOf(link)),
    });
    if (!isV1) return putting({ links });
    if ([...stored, ...added].some((link) => !link.isSource)) {
      const reason = `uses API v1, which can write only the links that start at an entry. Others end at ${this.id}, and could be lost.`;
      throw unsupported(source, reason);
    }
    const body = links.map(({ otherEntryId, linkDefinitionId, customProperties }) => ({
      targetId: otherEntryId,
      linkTypeId: linkDefinitionId,
      customProperties,
    }));
    return putting(body);
  }

  /** The names of the written fields that do not hold what was written. A 2xx is no proof that they do. */
  findUnstored(written: readonly Field[], stored: readonly Field[], isLiteral = false): string[] {
    const plain = (field?: RawField): string =>
      (field?.values ?? [])
        .filter(Boolean)
        .map((text) => foldText(text.trim()))
        .join('\n');
    const storedRaw = this.toRaw(stored);
    // The server fills in tokens such as %(Date) by itself. `isLiteral` takes no such value on trust.
    const isStored = (field: RawField): boolean =>
      (!isLiteral && plain(field).includes('%(')) || plain(field) === plain(findNamed(storedRaw, field.name));
    return this.toRaw(written).flatMap((field) => (isStored(field) ? [] : quote(field.name)));
  }

  private async put<Item>(
    part: 'fields' | 'tags' | 'links',
    json: unknown,
    shape: z.ZodType<Collection<Item>>,
  ): Promise<Item[] | undefined> {
    const reply = await this.api.send({ purpose: 'write', method: 'PUT', route: this.route(part), json });
    confirmWrite(this.api.server.id, reply);
    const page = shape.safeParse(jsonIn(reply)).data;
    return page?.['@odata.nextLink'] ? undefined : page?.value;
  }

  private wireFields(): Promise<WireField[]> {
    return this.api.list({ route: this.route('fields') }, fieldCollection);
  }

  private wireLinks(): Promise<WireLink[]> {
    return this.api.list({ route: this.route('links') }, linkCollection);
  }

  private shownLinkOf(link: WireLink): Link {
    const { isSource, otherEntryId } = this.ownLinkOf(link);
    return { label: (isSource ? link.sourceLabel : link.targetLabel) ?? '', entryId: this.api.idOf(otherEntryId) };
  }

  private ownLinkOf(link: WireLink): OwnLink {
    const isSource = link.sourceId === entryNumber(this.id);
    return {
      linkDefinitionId: link.linkDefinitionId ?? link.linkTypeId ?? 0,
      otherEntryId: isSource ? link.targetId : link.sourceId,
      isSource,
      customProperties: link.customProperties ?? link.linkProperties ?? undefined,
    };
  }

  private route(part: 'fields' | 'tags' | 'links' | 'template'): string {
    return entryRoute(this.id, this.api.server.dialect[part]);
  }
}

/** Links are matched as they are shown, since both ends of one may have the same label. */
export function hasLink(links: readonly Link[], { label, entryId }: Link): boolean {
  return links.some((other) => other.entryId === entryId && sameName(other.label, label));
}

function ownLink({ definitionId, isSource }: LinkSide, { entryId }: Link): OwnLink {
  return { linkDefinitionId: definitionId, otherEntryId: entryNumber(entryId), isSource };
}
