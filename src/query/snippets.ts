import DataLoader from 'dataloader';
import { remember } from '../model/collections.js';
import type { Condition } from '../model/condition.js';
import type { Entry, Snippet } from '../model/entry.js';
import type { TextSearch } from '../model/filter.js';
import type { AskedTest } from './filter.js';
import type { Lookups } from './lookups.js';

/** The snippets of one page of a list. Nothing is read until a row's are asked for, and then all rows' together. */
export class PageSnippets {
  private readonly loaders = new Map<string, DataLoader<string, Snippet[]>>();
  private readonly searches: TextSearch[];

  constructor(
    private readonly lookups: Lookups,
    filter: Condition<AskedTest>,
  ) {
    this.searches = wantedTexts(filter);
  }

  /** Null without a text to look for, or on a source that cannot say where it matched. */
  async of({ id, sourceId }: Entry, count: number): Promise<Snippet[] | null> {
    const client = this.lookups.client(sourceId);
    const read = client.snippets?.bind(client);
    if (!read || this.searches.length === 0) return null;
    if (count === 0) return [];
    const create = (): DataLoader<string, Snippet[]> => new DataLoader((ids) => read(ids, this.searches, count));
    return remember(this.loaders, `${sourceId} ${count}`, create).load(id);
  }
}

/** A text that must not be there has no place to show. */
function wantedTexts(condition: Condition<AskedTest>): TextSearch[] {
  if (typeof condition === 'boolean') return [];
  if (condition.kind !== 'leaf') return condition.operands.flatMap(wantedTexts);
  return condition.leaf.kind === 'text' && !condition.negated ? [condition.leaf.search] : [];
}
