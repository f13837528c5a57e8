import { allOf, type Condition } from '../../../model/condition.js';
import type { Wants } from '../../../model/entry.js';
import type { FolderHandle, SortKey, Test } from '../../../model/filter.js';
import {
  atMost,
  exactly,
  type Bounds,
  type PreparedQuery,
  type RangeSearch,
  type RowReader,
  type Sorting,
  type Stream,
} from '../../../model/stream.js';
import type { FieldDefinition } from '../../../model/template.js';
import type { Server } from '../api.js';
import { entryRoute } from '../ids.js';
import type { Clause } from './command.js';
import { Listing, ROWS_PER_CALL } from './listing.js';
import type { SearchStream } from './search-stream.js';
import { isWritablePath } from './text.js';

/**
 * The children of one folder, from its listing: no search slot, no cap of 100, and no filter either.
 * A long list in an order that a listing does not have is searched for, by ranges.
 */
export class ChildrenStream implements Stream<Clause> {
  readonly name = 'children';
  readonly negates = false;
  readonly hasCallBudget: boolean;
  readonly ranges?: RangeSearch<Clause>;
  private readonly route: string;
  private folder?: FolderHandle;
  /** Known once a range has been asked for. */
  private inFolder: Condition<Clause> = false;

  constructor(
    private readonly folderId: string,
    private readonly search: SearchStream,
    { dialect }: Server,
  ) {
    this.route = entryRoute(folderId, dialect.children);
    this.hasCallBudget = search.hasCallBudget;
    this.ranges = search.ranges && this.within(search.ranges);
  }

  fields(expected: readonly string[]): Promise<readonly FieldDefinition[]> {
    return this.search.fields(expected);
  }

  translate(test: Test): Promise<Bounds<Clause>> {
    if (test.kind !== 'inFolder' || test.folder.id !== this.folderId) return Promise.resolve(atMost(true));
    this.folder = test.folder;
    return Promise.resolve(exactly(true));
  }

  sorting(order: readonly SortKey[], isLeadFilled?: boolean): Sorting {
    return this.search.sorting(order, isLeadFilled);
  }

  probe(test: Test, condition: Condition<Clause>): ReturnType<SearchStream['probe']> {
    return this.search.probe(test, condition);
  }

  prepare(condition: Condition<Clause>, order: readonly SortKey[]): PreparedQuery {
    if (condition !== true) return this.search.prepare(allOf([this.inFolder, condition]), order);
    return { sent: () => `GET ${this.route}`, open: (wants) => this.list(wants, order) };
  }

  private list(wants: Wants, order: readonly SortKey[]): RowReader {
    let children: Listing | undefined;
    return {
      read: async (offset, count, earlier) => {
        children ??= new Listing(await this.search.project(wants, order), this.route);
        return children.read(offset, count, earlier);
      },
      checkAffords: (rows) => children?.checkAffords(rows),
      close: () => Promise.resolve(),
    };
  }

  private within(ranges: RangeSearch<Clause>): RangeSearch<Clause> {
    return {
      ...ranges,
      glance: async (condition, wants, highIdsFirst) => {
        if (condition !== true) return ranges.glance(allOf([this.inFolder, condition]), wants, highIdsFirst);
        const { entries, total } = await this.list(wants, []).read(0, ROWS_PER_CALL, 0);
        return { entries, isWhole: entries.length === total };
      },
      cutsOf: async (subject) => ((await this.isSearchable()) ? ranges.cutsOf(subject) : undefined),
      byId: async () => ((await this.isSearchable()) ? ranges.byId() : undefined),
    };
  }

  private async isSearchable(): Promise<boolean> {
    const { folder } = this;
    if (!folder || !isWritablePath(await folder.path())) return false;
    this.inFolder = (await this.search.translate({ kind: 'inFolder', folder, recursive: false })).superset;
    return true;
  }
}
