import { lookup } from 'mime-types';
import { extensionOf, toContent, type Content } from '../common/content.js';
import { sameName } from '../common/ordering.js';
import { fail } from '../http/messages.js';
import { Definitions } from './definitions.js';
import { storedValues } from './field-values.js';
import {
  stateOf,
  timestamp,
  type Entry,
  type FieldDefinition,
  type FieldType,
  type Link,
  type LinkDefinition,
  type StoredFile,
  type TagDefinition,
  type Template,
} from './model.js';

export const ROOT_ID = 1;

type FieldInput = string | number | null | undefined | readonly (string | number)[];

/** A new entry: its name, and whatever else matters. The parent defaults to the root. */
export interface EntryInput extends Partial<Omit<Entry, 'fields' | 'file'>> {
  name: string;
  fields?: Record<string, FieldInput>;
  file?: { name: string; content: string | Buffer | Content; mimeType?: string; text?: string };
  /** Starts the document at version 1. */
  versioned?: boolean;
}

/** The repository. Its methods check field values, but not rights, locks, names or required fields. */
export class LaserficheStore {
  readonly fields = new Definitions<FieldDefinition>();
  readonly templates = new Definitions<Template>();
  readonly tags = new Definitions<TagDefinition>();
  readonly linkDefinitions: LinkDefinition[] = [];
  links: Link[] = [];

  private readonly entriesById = new Map<number, Entry>();
  private readonly childrenById = new Map<number, Set<Entry>>();
  private lastEntryId = 0;
  private lastLinkId = 0;

  constructor() {
    this.addFolder({ id: ROOT_ID, parentId: 0, name: '', creator: 'ADMIN', created: '2020-01-01T00:00:00Z' });
  }

  defineField(name: string, type: FieldType, options: Partial<Omit<FieldDefinition, 'id'>> = {}): FieldDefinition {
    return this.fields.define({ name, type, length: type === 'String' || type === 'List' ? 255 : 0, ...options });
  }

  defineTemplate(
    name: string,
    fields: string[],
    options: Pick<Template, 'description' | 'groups' | 'cascade'> = {},
  ): Template {
    return this.templates.define({ name, fields: fields.map((field) => this.field(field).name), ...options });
  }

  defineTag(name: string, description?: string): TagDefinition {
    return this.tags.define({ name, description });
  }

  defineLink(sourceLabel: string, targetLabel: string): LinkDefinition {
    const definition = { id: this.linkDefinitions.length + 1, sourceLabel, targetLabel };
    this.linkDefinitions.push(definition);
    return definition;
  }

  addFolder(input: EntryInput): Entry {
    return this.add(input.series ? 'RecordSeries' : 'Folder', input);
  }

  addDocument(input: EntryInput): Entry {
    return this.add('Document', input);
  }

  addShortcut(input: EntryInput & { targetId: number }): Entry {
    return this.add('Shortcut', input);
  }

  addLink(definition: LinkDefinition, sourceId: number, targetId: number, properties = {}): Link {
    const link = { id: ++this.lastLinkId, definition, sourceId, targetId, properties };
    this.links.push(link);
    return link;
  }

  /** Adds a complete entry, under the next free id unless it names one. */
  insert(entry: Omit<Entry, 'id'> & { id?: number }): Entry {
    return this.register({ ...entry, id: entry.id ?? this.lastEntryId + 1 });
  }

  move(entry: Entry, parentId: number): void {
    this.childrenById.get(entry.parentId)?.delete(entry);
    entry.parentId = parentId;
    this.childrenById.set(parentId, (this.childrenById.get(parentId) ?? new Set<Entry>()).add(entry));
  }

  /** Removes an entry, everything below it, and their links. */
  remove(id: number): void {
    for (const entry of this.subtree(this.entry(id))) {
      this.childrenById.get(entry.parentId)?.delete(entry);
      this.childrenById.delete(entry.id);
      this.entriesById.delete(entry.id);
    }
    this.links = this.links.filter((link) => this.find(link.sourceId) && this.find(link.targetId));
  }

  find(id: number): Entry | undefined {
    return this.entriesById.get(id);
  }

  /** The live entry: a change to it is a change to the repository. Throws if there is none. */
  entry(id: number): Entry {
    return this.find(id) ?? fail(404, `There is no entry ${id}.`);
  }

  entries(): Entry[] {
    return [...this.entriesById.values()];
  }

  children(id: number): Entry[] {
    return [...(this.childrenById.get(id) ?? [])];
  }

  child(parentId: number, name: string): Entry | undefined {
    return this.children(parentId).find((child) => sameName(child.name, name));
  }

  /** The entry and everything below it. */
  subtree(entry: Entry): Entry[] {
    return [entry, ...this.children(entry.id).flatMap((child) => this.subtree(child))];
  }

  /** The entry, its parent, and so on up to the root. */
  lineage(entry: Entry): Entry[] {
    const parent = this.find(entry.parentId);
    return parent ? [entry, ...this.lineage(parent)] : [entry];
  }

  pathOf(entry: Entry): string {
    const names = this.lineage(entry).map(({ name }) => name);
    return names.reverse().join('\\') || '\\';
  }

  linksOf(id: number): Link[] {
    return this.links.filter((link) => link.sourceId === id || link.targetId === id);
  }

  /** A document's electronic file in one piece. */
  fileBytes(id: number): Buffer | undefined {
    const { file } = this.entry(id);
    return file && Buffer.concat(file.content);
  }

  field(name: string): FieldDefinition {
    return this.fields.named(name) ?? fail(400, `There is no field "${name}".`);
  }

  /** The number, from 1, of the group that a field is in under a template. */
  groupOf(templateName: string | undefined, field: string): number | undefined {
    const groups = Object.values(this.templates.named(templateName)?.groups ?? {});
    return groups.findIndex((members) => members.includes(field)) + 1 || undefined;
  }

  private add(type: Entry['type'], input: EntryInput): Entry {
    const { creator = 'demo', created = timestamp(), tags = [], fields = {}, file, versioned, ...rest } = input;
    const template = this.templates.named(input.template);
    if (input.template && !template) fail(404, `There is no template "${input.template}".`);
    const values: Entry['fields'] = {};
    for (const name of template?.fields ?? []) values[name] = [];
    for (const [name, value] of Object.entries(fields)) {
      const field = this.field(name);
      const inGroup = field.multiValue === true && this.groupOf(template?.name, field.name) !== undefined;
      const given = typeof value === 'object' || value === undefined ? (value ?? []) : [value];
      values[field.name] = storedValues(field, given.map(String), inGroup);
    }
    const entry: Entry = {
      id: 0,
      type,
      name: input.name,
      parentId: ROOT_ID,
      creator,
      created,
      modifiedBy: creator,
      modified: created,
      template: undefined,
      fields: values,
      tags: tags.map((tag) => (this.tags.named(tag) ?? this.defineTag(tag)).name),
      file: file && storedFile(file),
      pages: [],
      versions: versioned ? [{ number: 1, user: creator, created }] : [],
    };
    // Spreading would give each entry a hidden class of its own, which makes a large sample slow to fill and to search.
    Object.assign(entry, rest, { id: input.id ?? this.lastEntryId + 1, template: template?.name });
    if (entry.checkedOutBy) entry.beforeCheckOut = stateOf(entry);
    return this.register(entry);
  }

  private register(entry: Entry): Entry {
    this.lastEntryId = Math.max(this.lastEntryId, entry.id);
    this.entriesById.set(entry.id, entry);
    this.move(entry, entry.parentId);
    return entry;
  }
}

function storedFile({ name, content, mimeType, text }: NonNullable<EntryInput['file']>): StoredFile {
  return {
    extension: extensionOf(name),
    mimeType: mimeType ?? (lookup(name) || 'application/octet-stream'),
    content: toContent(content),
    text,
  };
}
