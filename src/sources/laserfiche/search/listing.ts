import type { Entry } from '../../../model/entry.js';
import { hasCode } from '../../../model/errors.js';
import type { Batch } from '../../../model/stream.js';
import { NextLinks } from '../links.js';
import { entryCollection, type Collection, type WireEntry } from '../wire.js';
import type { Projection } from './projection.js';
import { searchOnce, type SimpleReply } from './simple-search.js';

export const ROWS_PER_CALL = 150;

/** One call for each group of fields. `isCut` when the server stopped at its cap on rows or time. */
export async function simpleSearch(
  projection: Projection,
  searchCommand: string,
): Promise<{ entries: Entry[] } & Omit<SimpleReply, 'rows'>> {
  const { api } = projection;
  const search = (group: number): Promise<SimpleReply> =>
    searchOnce(api, searchCommand, Object.assign(projection.query(group), { groupByEntryType: undefined }));
  const { rows, isCut, ranOutOfTime } = await search(0);
  // A row that a later call lacks just goes without those fields, and they are read when they are needed.
  const others = isCut || rows.length === 0 ? [] : projection.fieldGroups.slice(1).map((_, index) => search(index + 1));
  const entries = projection.entriesOf([rows, ...(await Promise.all(others)).map((other) => other.rows)]);
  // This route alone cannot put folders first.
  if (projection.order?.groupByEntryType) {
    entries.sort((a, b) => Number(b.kind === 'FOLDER') - Number(a.kind === 'FOLDER'));
  }
  return { entries, isCut, ranOutOfTime };
}

/** A folder's children, or the results of an open search, a page at a time. */
export class Listing {
  /** One for each group of fields. */
  private trails: NextLinks[] = [];
  private next?: { offset: number; links: (URL | undefined)[] };
  private takesPaging = true;

  constructor(
    private readonly projection: Projection,
    private readonly route: string,
  ) {}

  /** Reads the `earlier` rows too, as far as they fit in the same call. */
  async read(offset: number, count: number, earlier = 0): Promise<Batch> {
    const before = Math.max(0, Math.min(earlier, ROWS_PER_CALL - count));
    try {
      return await this.readFrom(offset, count, before);
    } catch (error) {
      // Some v1 builds refuse paging parameters on search results. Their next links still lead to any row.
      if (!this.projection.api.server.isV1 || !this.takesPaging || !hasCode(error, 'BAD_USER_INPUT')) throw error;
      this.takesPaging = false;
      return this.readFrom(offset, count, before);
    }
  }

  checkAffords(rows: number): void {
    const { api, fieldGroups } = this.projection;
    api.server.upstream.checkAffordsScan(api.principal, Math.ceil(rows / ROWS_PER_CALL) * fieldGroups.length);
  }

  private async readFrom(offset: number, count: number, before: number): Promise<Batch> {
    const isOnward =
      this.next?.links[0] && (this.takesPaging ? this.next.offset === offset - before : this.next.offset <= offset);
    if (!isOnward) {
      this.next = { offset: this.takesPaging ? offset - before : 0, links: [] };
      this.trails = this.projection.fieldGroups.map(() => new NextLinks(this.projection.api.server));
    }
    let batch: Batch;
    do batch = await this.readNext(this.takesPaging ? Math.min(before + count, ROWS_PER_CALL) : undefined);
    while (this.next?.links[0] && this.next.offset <= offset);
    return batch;
  }

  /** The page size goes in `Prefer`: beside `$top`, neither the next link nor v1's count can be trusted. */
  private async readNext(pageSize?: number): Promise<Batch> {
    const { projection, route } = this;
    const { api } = projection;
    const { offset: start = 0, links = [] } = this.next ?? {};
    const headers = pageSize ? { prefer: `odata.maxpagesize=${pageSize}` } : undefined;
    const paging = this.takesPaging && { $skip: start || undefined, $count: true };
    const pages = await Promise.all(
      projection.fieldGroups.map((_, group): Promise<Collection<WireEntry>> => {
        const query = Object.assign(projection.query(group), paging);
        return api.json(
          { route: links[group] ?? route, query, headers, isLong: route.startsWith('Searches/') },
          entryCollection,
        );
      }),
    );

    const entries = projection.entriesOf(pages.map((page) => page.value));
    const end = start + entries.length;
    this.next = { offset: end, links: pages.map((page, group) => this.trails[group]?.after(page)) };
    const counted = pages[0]?.['@odata.count'] ?? undefined;
    if (this.next.links[0]) {
      return { start, entries, total: counted !== undefined && counted > end ? counted : undefined };
    }
    // An empty page may lie far past the end, so its offset says nothing of the total.
    const isPastTheEnd = entries.length === 0 && counted !== undefined;
    return { start, entries, total: isPastTheEnd ? counted : Math.max(end, counted ?? 0) };
  }
}
