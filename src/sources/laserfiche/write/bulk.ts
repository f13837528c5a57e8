import type { EntryChanges } from '../../../model/changes.js';
import { ALL_PROPERTIES, type Entry, type Wants } from '../../../model/entry.js';
import { asError, hasCode, notFound } from '../../../model/errors.js';
import { findNamed, fold } from '../../../model/names.js';
import type { BulkUpdates, SentUpdate } from '../../../model/source.js';
import { WriteProgress } from '../../write-progress.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { entryNumber } from '../ids.js';
import { getEntry } from '../look-up.js';
import { Metadata } from '../metadata.js';
import { simpleSearch } from '../search/listing.js';
import { Projection } from '../search/projection.js';
import { patternOf } from '../search/text.js';
import { Confirmation } from './confirmation.js';
import { Update } from './update.js';

const NO_ROWS = new Map<string, Entry>();

/** Laserfiche has no batch write, but one search stands in for each entry's read, and another for its read-back. */
export class Bulk implements BulkUpdates {
  constructor(
    private readonly api: Api,
    private readonly definitions: Definitions,
  ) {}

  async read(ids: readonly string[], plan: Parameters<BulkUpdates['read']>[1]): Promise<ReadonlyMap<string, Entry>> {
    const { api } = this;
    try {
      const [before, after] = [await this.projectionOf(plan.before), await this.projectionOf(plan.after)];
      const calls = before.fieldGroups.length + after.fieldGroups.length + new Set(plan.tags.map(fold)).size;
      await api.server.upstream.reserve(api.principal, calls);
      return await search(before, ids);
    } catch (error) {
      // No right to search, or a command that is too long: single reads still work.
      if (hasCode(error, 'FORBIDDEN', 'TOO_LARGE', 'BAD_USER_INPUT', 'SOURCE_ERROR')) return NO_ROWS;
      throw error;
    }
  }

  /** A row has only a field's first value, and no links. */
  canConfirm({ fields, addTags, addLinks, removeLinks }: EntryChanges): boolean {
    const isSearchable = (tag: string): boolean => patternOf('eq', tag, false).isExact;
    return (
      addLinks.length + removeLinks.length === 0 &&
      fields.every(({ cells }) => cells.length < 2) &&
      addTags.every(isSearchable)
    );
  }

  send(entry: Entry, changes: EntryChanges): Promise<void> {
    return new Update(this.api, this.definitions, entry, changes).sendUnconfirmed();
  }

  async confirm(updates: readonly SentUpdate[], wants: Wants): Promise<(Entry | Error)[]> {
    if (updates.length === 0) return [];
    const rows = await this.rowsThatShow(updates, wants).catch(() => NO_ROWS);
    const outcomes: (Entry | Error)[] = [];
    // A search may lag behind a write, so only a read of the entry can tell that a change is missing.
    for (const update of updates) outcomes.push(rows.get(update.id) ?? (await this.readBack(update).catch(asError)));
    return outcomes;
  }

  private async rowsThatShow(updates: readonly SentUpdate[], wants: Wants): Promise<Map<string, Entry>> {
    const idsOf = (some: readonly SentUpdate[]): string[] => some.map(({ id }) => id);
    const rows = await search(await this.projectionOf(wants), idsOf(updates));
    for (const { id, changes } of updates) {
      const row = rows.get(id);
      if (row && !this.shows(row, changes)) rows.delete(id);
    }
    const plain = await this.projectionOf({ ...wants, fieldNames: [] });
    for (const [key, tag] of new Map(
      updates.flatMap(({ changes }) => changes.addTags.map((tag) => [fold(tag), tag])),
    )) {
      const ids = idsOf(updates.filter(({ changes }) => changes.addTags.some((added) => fold(added) === key)));
      const tagged = await search(plain, ids, `{LF:Tags=${patternOf('eq', tag, false).quoted}}`);
      for (const id of ids) if (!tagged.has(id)) rows.delete(id);
    }
    return rows;
  }

  private shows(row: Entry, { name, parentId, template, fields }: EntryChanges): boolean {
    return (
      row.name === (name ?? row.name) &&
      row.parentId === (parentId ?? row.parentId) &&
      row.templateName === (template ?? row.templateName) &&
      fields.every((field) => findNamed(row.fields, field.name) && !findNamed(row.fields, field.name)?.isCut) &&
      new Metadata(this.api, row.id).findUnstored(fields, row.fields, true).length === 0
    );
  }

  private async readBack({ id, changes, write }: SentUpdate): Promise<Entry> {
    const progress = new WriteProgress(this.api.server.id, id, write);
    const confirmation = new Confirmation(new Metadata(this.api, id), progress);
    const fields = await confirmation.fields(changes.fields);
    await confirmation.tags(changes.addTags, changes.removeTags);
    const entry = await progress.check(async () => (await getEntry(this.api, id)) ?? Promise.reject(notFound(id)));
    return { ...entry, ...fields };
  }

  private projectionOf(wants: Wants): Promise<Projection> {
    return Projection.of(this.api, this.definitions, { ...wants, ...ALL_PROPERTIES });
  }
}

async function search(projection: Projection, ids: readonly string[], clause?: string): Promise<Map<string, Entry>> {
  const anyId = ids.map((id) => `{LF:ID=${entryNumber(id)}}`).join(' | ');
  const { entries } = await simpleSearch(projection, clause ? `(${anyId}) & ${clause}` : anyId);
  return new Map(entries.map((entry) => [entry.id, entry]));
}
