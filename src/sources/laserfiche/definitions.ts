import { LRUCache } from 'lru-cache';
import { badInput, GatewayError, quote } from '../../model/errors.js';
import { findNamed, sameName, suggest } from '../../model/names.js';
import type { FieldDefinition, Template } from '../../model/template.js';
import type { Api } from './api.js';
import { toDefinitions } from './fields.js';
import * as wire from './wire.js';

const KEEP_MS = 5 * 60_000;
/** A name that is missing from a list older than this may be a new one. */
const STALE_MS = 60_000;
const MOST_BYTES = 32 * 2 ** 20;
/** What a list takes before it has any item. */
const LIST_BYTES = 1000;

export type DefinitionCache = LRUCache<string, { readAt: number; list: Promise<unknown[]> }>;

export function createDefinitionCache(): DefinitionCache {
  return new LRUCache({ maxSize: MOST_BYTES, ttl: KEEP_MS });
}

type AuditEvent = 'DeleteEntry' | 'ExportDocument';

export interface LinkSide {
  name: string;
  definitionId: number;
  isSource: boolean;
}

/** A repository's templates, fields and the like, as one credential sees them. */
export class Definitions {
  constructor(
    private readonly api: Api,
    private readonly cache: DefinitionCache,
  ) {}

  fields(expected: readonly string[]): Promise<FieldDefinition[]> {
    return this.cached('fields', expected, async (api) =>
      toDefinitions(await api.list({ route: 'FieldDefinitions' }, wire.fieldDefinitionCollection), api.server),
    );
  }

  /** Those of the names that are fields here. */
  async fieldsNamed(names: readonly string[]): Promise<FieldDefinition[]> {
    if (names.length === 0) return [];
    const all = await this.fields(names);
    return [...new Set(names.flatMap((name) => findNamed(all, name) ?? []))];
  }

  templates(expected: readonly string[] = []): Promise<(Template & { id: number })[]> {
    return this.cached('templates', expected, async (api) => {
      const templates = await api.list({ route: 'TemplateDefinitions' }, wire.templateCollection);
      return templates.map(({ id, name, description }) => ({ id, name, description: description || null }));
    });
  }

  async templateFields(name: string): Promise<FieldDefinition[]> {
    const { id: source, dialect } = this.api.server;
    const template = findNamed(await this.templates([name]), name);
    if (!template) {
      throw new GatewayError('NOT_FOUND', `Source "${source}" has no template ${quote(name)}.`, { source });
    }
    const route = `TemplateDefinitions/${template.id}/${dialect.templateFields}`;
    return this.cached(route, [], async (api) =>
      toDefinitions(await api.list({ route }, wire.fieldDefinitionCollection), api.server),
    );
  }

  tags(): Promise<{ name: string }[]> {
    return this.cached('tags', [], (api) => api.list({ route: 'TagDefinitions' }, wire.tagCollection));
  }

  /** The end of a kind of link that carries this label. */
  async linkSide(label: string): Promise<LinkSide> {
    const sides = await this.linkSides([label]);
    return findNamed(sides, label) ?? this.refuse('link label', label, sides);
  }

  linkSides(expected: readonly string[] = []): Promise<LinkSide[]> {
    return this.cached('links', expected, async (api) => {
      const definitions = await api.list({ route: 'LinkDefinitions' }, wire.linkDefinitionCollection);
      return definitions.flatMap(({ id, linkTypeId, sourceLabel, targetLabel }) => [
        { name: sourceLabel ?? '', definitionId: id ?? linkTypeId ?? 0, isSource: true },
        { name: targetLabel ?? '', definitionId: id ?? linkTypeId ?? 0, isSource: false },
      ]);
    });
  }

  /** Undefined when the repository keeps no reasons for this kind of event. */
  async auditReasonId(event: AuditEvent, name: string): Promise<number | undefined> {
    const reasons = await this.auditReasons(event, [name]);
    if (reasons.length === 0) return undefined;
    return (findNamed(reasons, name) ?? this.refuse('audit reason', name, reasons)).id;
  }

  auditReasons(event: AuditEvent, expected: readonly string[] = []): Promise<{ id: number; name: string }[]> {
    return this.cached(event, expected, async (api) => {
      const route = 'AuditReasons';
      if (!api.server.isV1) {
        return (await api.list({ route }, wire.auditReasonCollection)).filter((one) => one.auditEventType === event);
      }
      const { deleteEntry, exportDocument } = await api.json({ route }, wire.auditReasonsV1);
      return (event === 'DeleteEntry' ? deleteEntry : exportDocument) ?? [];
    });
  }

  private refuse(what: string, name: string, known: { name: string }[]): never {
    const source = this.api.server.id;
    const nearest = suggest(
      name,
      known.map((item) => item.name),
    );
    throw badInput(`Source "${source}" has no ${what} ${quote(name)}.${nearest}`, { source });
  }

  private async cached<Item extends { name: string }>(
    what: string,
    expected: readonly string[],
    read: (api: Api) => Promise<Item[]>,
  ): Promise<Item[]> {
    // A password that no longer signs in must not open what was read with it.
    await this.api.tokens.get();
    const key = `${this.api.principal.key} ${what}`;
    const known = this.cache.get(key);
    if (known) {
      const items = (await known.list) as Item[];
      const isFresh = performance.now() - known.readAt < STALE_MS;
      if (isFresh || expected.every((name) => items.some((item) => sameName(item.name, name)))) return items;
      if (this.cache.get(key)?.list !== known.list) return this.cached(what, expected, read);
    }
    // Other requests may come to wait for this list, so it must not end with this one.
    const list = read(this.api.detached());
    const readAt = performance.now();
    this.cache.set(key, { readAt, list }, { size: LIST_BYTES });
    void list.then(
      // As objects, a list takes about twice its JSON.
      (items) => this.cache.set(key, { readAt, list }, { size: LIST_BYTES + 2 * JSON.stringify(items).length }),
      () => this.cache.delete(key),
    );
    return list;
  }
}
