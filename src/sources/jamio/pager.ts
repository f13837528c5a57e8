import { oddReply } from '../http/failures.js';
import type { CatalogPage, CatalogRow } from './wire.js';

/** Jamio's own interfaces allow no more; whether REST does is not documented. */
const LARGEST_PAGE = 500;
const UNPAGED = -1;

export interface NumberedPage {
  PageSize: number;
  PageNumber: number;
}

/** Reads a range of rows from a catalog that knows only numbered pages, of a size that the server may cap. */
export class Pager {
  private largest = LARGEST_PAGE;
  private total?: number;

  constructor(
    private readonly sourceId: string,
    private readonly fetch: (page: NumberedPage) => Promise<CatalogPage>,
  ) {}

  async read(
    offset: number,
    count: number,
    earlier: number,
  ): Promise<{ start: number; rows: CatalogRow[]; total: number }> {
    const page = this.pageFor(offset, count, earlier);
    const { ItemList: rows, TotalCount: total, PageSize: usedSize, PageNumber: usedNumber } = await this.fetch(page);
    this.total = total;

    const size = page.PageSize === UNPAGED ? total : page.PageSize;
    const start = (page.PageNumber - 1) * size;
    const wasCapped = Boolean(usedSize && usedSize > 0 && usedSize < size);
    const isAsAsked = !wasCapped && rows.length === Math.max(0, Math.min(size, total - start));
    if (isAsAsked && (usedNumber ?? page.PageNumber) === page.PageNumber) return { start, rows, total };
    // Past the end, a server may answer with its last page.
    if (offset >= total) return { start: offset, rows: [], total };

    const cap = wasCapped && usedSize ? usedSize : rows.length;
    if (cap === 0 || cap >= size || this.largest < LARGEST_PAGE) {
      throw oddReply(
        this.sourceId,
        `${rows.length} rows as page ${page.PageNumber} of ${total} rows in pages of ${size}`,
      );
    }
    this.largest = Math.min(cap, LARGEST_PAGE - 1);
    return page.PageNumber === 1 && offset < rows.length
      ? { start: 0, rows, total }
      : this.read(offset, count, earlier);
  }

  callsFor(rows: number): number {
    return Math.ceil(rows / this.largest);
  }

  /** The smallest page that holds the whole range, so that a range which straddles round pages is still one call. */
  private pageFor(offset: number, count: number, earlier: number): NumberedPage {
    const end = Math.max(offset + 1, Math.min(offset + count, this.total ?? Infinity));
    const wantsAll = this.total !== undefined && offset === earlier && end >= this.total;
    // One reply cannot change halfway, as a run of pages can.
    if (wantsAll && end > LARGEST_PAGE && this.largest === LARGEST_PAGE) return { PageSize: UNPAGED, PageNumber: 1 };

    // Where the earlier rows are what is wanted, a page that starts at the offset would be of no use.
    for (const from of count > earlier ? [offset - earlier, offset] : [offset - earlier]) {
      for (let size = end - from; size <= this.largest; size++) {
        const index = Math.floor(from / size);
        if ((index + 1) * size >= end) return { PageSize: size, PageNumber: index + 1 };
      }
    }
    return { PageSize: this.largest, PageNumber: Math.floor(offset / this.largest) + 1 };
  }
}
