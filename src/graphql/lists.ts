import type { Catalog } from '../model/catalog.js';
import { badInput, GatewayError } from '../model/errors.js';
import type { Source } from '../model/source.js';
import { parseFilter } from '../query/filter.js';
import { listPage, type ListPage, type PageRequest } from '../query/list.js';
import { parseOrder } from '../query/order.js';
import type { ListQuery } from '../query/plan.js';
import { PageSnippets } from '../query/snippets.js';
import type { Context } from './context.js';
import { DEFAULT_PAGE_SIZE, type PageArgs, type QueryArgs } from './inputs/list-args.js';
import type { Selection } from './look-ahead.js';
import type { EntryConnectionType, PageInfoType } from './types/connections.js';

export interface Edge<Node> {
  node: Node;
  cursor: string;
  pageSnippets?: PageSnippets;
}

type Connection<Node> = Omit<EntryConnectionType, 'nodes' | 'edges'> & {
  nodes: Node[];
  edges: Edge<Node>[];
};

export function queryOf({ services }: Context, args: QueryArgs, sources: Source[], catalog?: Catalog): ListQuery {
  return { filter: parseFilter(args.filter, services.limits), order: parseOrder(args.orderBy), sources, catalog };
}

export function checkPageSize({ services }: Context, size: number, argument = 'first'): void {
  const { maxPageSize } = services.limits;
  if (size < 0) throw badInput(`${argument} expects a number from 0 to ${maxPageSize}, but got ${size}.`);
  if (size > maxPageSize) {
    throw new GatewayError(
      'TOO_LARGE',
      `${argument} is at most ${maxPageSize} (limits.maxPageSize), but got ${size}. Use several pages.`,
    );
  }
}

function pageOf(context: Context, args: PageArgs): Pick<PageRequest, 'size' | 'isBackward' | 'cursor' | 'offset'> {
  const { first, after, last, before } = args;
  const offset = args.offset ?? 0;
  if (offset < 0) throw badInput(`offset expects a number of at least 0, but got ${offset}.`);
  if (last == null && !before) {
    checkPageSize(context, first);
    return { size: first, cursor: after, offset };
  }
  // `first` has a default, so only another value shows that it was given.
  const forward = (first !== DEFAULT_PAGE_SIZE && 'first') || (after && 'after') || (offset > 0 && 'offset');
  if (forward) {
    const backward = last == null ? 'before' : 'last';
    throw badInput(
      `${forward} cannot go with ${backward}. Page on with first, after and offset, or back with last and before.`,
    );
  }
  checkPageSize(context, last ?? first, 'last');
  return { size: last ?? first, isBackward: true, cursor: before };
}

export function checkIdCount({ services }: Context, count: number): void {
  const { maxIds } = services.limits;
  if (count > maxIds) {
    throw new GatewayError('TOO_LARGE', `One call takes at most ${maxIds} ids (limits.maxIds), but got ${count}.`);
  }
}

export function entryConnection(
  context: Context,
  selection: Selection,
  query: ListQuery,
  args: PageArgs,
): Promise<EntryConnectionType> {
  const wants = selection.nodes().wants();
  return connection(
    context,
    selection,
    query,
    args,
    () => wants,
    ({ entry }) => entry,
  );
}

export async function connection<Node>(
  context: Context,
  selection: Selection,
  query: ListQuery,
  args: PageArgs & { allowPartial?: boolean },
  wantsOf: PageRequest['wantsOf'],
  toNode: (item: ListPage['items'][number]) => Node,
): Promise<Connection<Node>> {
  const { scanRows } = context.services.limits;
  const { allowPartial = false } = args;
  const wantsTotal = selection.has('totalCount');
  // Not `{ ...page, more }`, which on Node 20 makes a new hidden class each time and slows all code that reads it.
  const { size, isBackward, cursor, offset } = pageOf(context, args);
  const request = { size, isBackward, cursor, offset, allowPartial, wantsOf, scanRows, wantsTotal };
  const shown = connectionOf(await listPage(query, request, context.lookups), selection, toNode, isBackward);
  if (!selection.below('edges').has('snippets')) return shown;
  const pageSnippets = new PageSnippets(context.lookups, query.filter.condition);
  return { ...shown, edges: shown.edges.map((edge) => ({ ...edge, pageSnippets })) };
}

export function connectionOf<Node>(
  page: ListPage,
  selection: Selection,
  toNode: (item: ListPage['items'][number]) => Node,
  isBackward = false,
): Connection<Node> {
  const nodes = page.items.map(toNode);
  const edges = selection.has('edges') ? nodes.map((node, index) => ({ node, cursor: page.cursorAt(index) })) : [];
  return {
    nodes,
    edges,
    totalCount: page.totalCount,
    failures: page.failures,
    pageInfo: pageInfoOf(page, selection.below('pageInfo'), isBackward),
  };
}

function pageInfoOf(page: ListPage, asked: Selection, isBackward = false): PageInfoType {
  const { items, failures, hasNextPage, hasPreviousPage } = page;
  const cursor = (name: string, index: number, isOnward: boolean): string | null => {
    if (!asked.has(name)) return null;
    if (items.length > 0) return page.cursorAt(index);
    // An empty page still gives a cursor when a source failed, as the walk can go on once that is back.
    return isOnward && failures.length > 0 ? page.cursorAt() : null;
  };
  return {
    hasNextPage,
    hasPreviousPage,
    startCursor: cursor('startCursor', 0, isBackward),
    endCursor: cursor('endCursor', items.length - 1, !isBackward),
  };
}
