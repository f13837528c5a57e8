import type { GraphQLResolveInfo } from 'graphql';
import type { Catalog } from '../model/catalog.js';
import { badInput, GatewayError } from '../model/errors.js';
import type { Source } from '../model/source.js';
import { parseFilter } from '../query/filter.js';
import { listPage, type ListPage, type PageRequest } from '../query/list.js';
import { parseOrder } from '../query/order.js';
import type { ListQuery } from '../query/plan.js';
import type { Context } from './context.js';
import type { PageArgs, QueryArgs } from './inputs/list-args.js';
import { Selection } from './look-ahead.js';
import type { EntryConnectionType, PageInfoType } from './types/connections.js';

type Connection<Node> = Omit<EntryConnectionType, 'nodes' | 'edges'> & {
  nodes: Node[];
  edges: { node: Node; cursor: string }[];
};

export function queryOf({ services }: Context, args: QueryArgs, sources: Source[], catalog?: Catalog): ListQuery {
  return { filter: parseFilter(args.filter, services.limits), order: parseOrder(args.orderBy), sources, catalog };
}

export function checkPageSize({ services }: Context, first: number): void {
  const { maxPageSize } = services.limits;
  if (first < 0) throw badInput(`first expects a number from 0 to ${maxPageSize}, but got ${first}.`);
  if (first > maxPageSize) {
    throw new GatewayError(
      'TOO_LARGE',
      `first is at most ${maxPageSize} (limits.maxPageSize), but got ${first}. Use several pages.`,
    );
  }
}

export function checkIdCount({ services }: Context, count: number): void {
  const { maxIds } = services.limits;
  if (count > maxIds) {
    throw new GatewayError('TOO_LARGE', `One call takes at most ${maxIds} ids (limits.maxIds), but got ${count}.`);
  }
}

export function entryConnection(
  context: Context,
  info: GraphQLResolveInfo,
  query: ListQuery,
  args: PageArgs,
): Promise<EntryConnectionType> {
  const selection = new Selection(info);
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
  { first, after, allowPartial = false }: PageArgs & { allowPartial?: boolean },
  wantsOf: PageRequest['wantsOf'],
  toNode: (item: ListPage['items'][number]) => Node,
): Promise<Connection<Node>> {
  checkPageSize(context, first);
  const { scanRows } = context.services.limits;
  const request = { first, after, allowPartial, wantsOf, scanRows, wantsTotal: selection.has('totalCount') };
  const page = await listPage(query, request, context.lookups);
  const nodes = page.items.map(toNode);
  const edges = selection.has('edges')
    ? nodes.map((node, index) => ({ node, cursor: page.cursorAfter(index + 1) }))
    : [];
  return {
    nodes,
    edges,
    totalCount: page.totalCount,
    failures: page.failures,
    pageInfo: pageInfoOf(page, selection.has('pageInfo')),
  };
}

function pageInfoOf(page: ListPage, isWanted: boolean): PageInfoType {
  const { items, failures, hasNextPage, hasPreviousPage } = page;
  // An empty page still gives a cursor when a source failed, as the walk can go on once that is back.
  const hasEnd = isWanted && (items.length > 0 || failures.length > 0);
  return {
    hasNextPage,
    hasPreviousPage,
    startCursor: isWanted && items.length > 0 ? page.cursorAfter(1) : null,
    endCursor: hasEnd ? page.cursorAfter(items.length) : null,
  };
}
