import type { Catalog, CatalogPart } from '../../model/catalog.js';
import { chunk } from '../../model/collections.js';
import { anyOf, leaf } from '../../model/condition.js';
import type { Entry } from '../../model/entry.js';
import { hasCode } from '../../model/errors.js';
import { NativeTest } from '../../model/filter.js';
import { localIdOf } from '../../model/ids.js';
import { findNamed, sameName } from '../../model/names.js';
import type { AskedTest } from '../filter.js';
import type { Item, WantsOf } from './cells.js';
import { planWhole, scanWhole, type Reader } from './scan.js';

const ENTRIES_PER_SEARCH = 100;

/** Each entry as a row of the catalog; null for one that is not in it. Most show that by themselves, at no call. */
export async function asRows(
  catalog: Catalog,
  entries: readonly Entry[],
  wantsOf: WantsOf,
  reader: Reader,
): Promise<(Item | null)[]> {
  const items = entries.map((entry) => ({ entry, part: catalog.parts.find((part) => mayHold(part, entry)) }));
  // A list of resources can have columns that the resources themselves lack.
  const needsList = ({ entry, part }: Item): boolean =>
    isNarrowed(part) ||
    (part?.resourceType !== undefined && wantsOf(part).fieldNames.some((name) => !findNamed(entry.fields, name)));
  const listed = new Map<string, Item>();

  const search = async (some: Item[]): Promise<void> => {
    const testOf = ({ entry, part }: Item): AskedTest =>
      part?.syntax === undefined
        ? { kind: 'compare', target: { property: 'name' }, operator: 'eq', operand: entry.name }
        : new NativeTest(reader.lookups.source(entry.sourceId).kind, { id: { eq: Number(localIdOf(entry.id)) } });
    const filter = { condition: anyOf(some.map((item) => leaf(testOf(item)))), tests: [], fieldNames: [] };
    const sources = reader.lookups.sourcesNamed(some.map(({ entry }) => entry.sourceId));
    try {
      await scanWhole(await planWhole({ filter, order: [], sources, catalog }, wantsOf, reader), {
        purpose: 'find them in the catalog',
        visit: (rows, { part }) => Promise.resolve(rows.forEach(({ id, entry }) => listed.set(id, { entry, part }))),
      });
    } catch (error) {
      if (!hasCode(error, 'TOO_LARGE') || some.length === 1) throw error;
      for (const half of chunk(some, Math.ceil(some.length / 2))) await search(half);
    }
  };
  for (const some of chunk(items.filter(needsList), ENTRIES_PER_SEARCH)) await search(some);
  return items.map((item) => listed.get(item.entry.id) ?? (item.part && !isNarrowed(item.part) ? item : null));
}

/** Whether only the source knows which of the entries that it may hold are in it. */
function isNarrowed(part: CatalogPart | undefined): boolean {
  return part?.syntax !== undefined || part?.catalog !== undefined;
}

function mayHold({ sourceId, template, resourceType }: CatalogPart, entry: Entry): boolean {
  return (
    sourceId === entry.sourceId &&
    (template === undefined || sameName(template, entry.templateName ?? '')) &&
    (resourceType === undefined || resourceType === entry.resourceType)
  );
}
