import { asError, GatewayError, quote } from '../../model/errors.js';
import { allResolved } from '../../model/maybe-promise.js';
import { listPage, type ListPage } from '../../query/list.js';
import { valuesOf } from '../../query/tables/cells.js';
import { joinAfter, joinAll, listOf, type Join, type JoinKey } from '../../query/tables/join.js';
import { joinMarkOf } from '../../query/tables/joined-page.js';
import { checkPageSize, connectionOf } from '../lists.js';
import { Selection } from '../look-ahead.js';
import { Batches } from './batches.js';
import { typedQueryOf, type TypedQueryArgs } from './lists.js';
import type { Relation } from './model.js';
import { readerOf, TypedRow, wantsOfRows, type Resolver } from './rows.js';

/** A relation to one row has none of these. */
interface RelationArgs extends TypedQueryArgs {
  first?: number;
  after?: string | null;
}

const NO_ROWS: ListPage = {
  items: [],
  cursorAt: () => '',
  hasNextPage: false,
  hasPreviousPage: false,
  totalCount: 0,
  failures: [],
};

export function relationResolver(relation: Relation): Resolver<TypedRow, RelationArgs> {
  const { target, on, isMany } = relation;
  const batches = new Batches<TypedRow, unknown>();
  const toNode = (item: ListPage['items'][number]): TypedRow => new TypedRow(target.typeName, item);

  return (row, args, context, info) =>
    batches.load(row, context, info, () => {
      const { first = 1, after } = args;
      checkPageSize(context, first);
      const selection = new Selection(info);
      const join: Join = {
        query: typedQueryOf(target, args, context),
        columns: on.map(({ other }) => other),
        wantsOf: wantsOfRows(target, isMany ? selection.nodes() : selection),
        size: first,
        reader: readerOf(context),
      };
      const keyOf = async (one: TypedRow): Promise<JoinKey> =>
        allResolved(on.map(({ own }) => valuesOf(context.lookups, one.__item, own)));
      const show = (page: ListPage, key: JoinKey): unknown => {
        if (isMany) return connectionOf(page, selection, toNode);
        return page.hasNextPage ? several(relation, key) : page.items[0] && toNode(page.items[0]);
      };
      return async (rows) => {
        // Keys are read inside the batch: one that takes a call would else come too late for it.
        const keys = await Promise.all(rows.map((one) => keyOf(one).catch(asError)));
        const readable = keys.filter((key): key is JoinKey => !(key instanceof Error));
        const pageOf = await pagesOf(join, readable, after, isMany && selection.has('totalCount'));
        return keys.map((key) => {
          if (key instanceof Error) return key;
          const page = pageOf(key);
          return page instanceof Error ? page : (show(page, key) ?? null);
        });
      };
    });
}

/** Equal keys are read once, and a blank one equals nothing. */
async function pagesOf(
  join: Join,
  keys: readonly JoinKey[],
  after: string | null | undefined,
  wantsTotal: boolean,
): Promise<(key: JoinKey) => ListPage | Error> {
  const { size, wantsOf, reader } = join;
  const filled = keys.filter((key) => key.every((values) => values.length > 0));
  const distinct = [...new Map(filled.map((key) => [JSON.stringify(key), key]))];
  // A cursor belongs to one row's list, so it leaves nothing to batch.
  const joined = after
    ? []
    : await joinAll(
        join,
        distinct.map(([, key]) => key),
      );

  const pageOf = async (key: JoinKey, index: number): Promise<ListPage> => {
    const query = listOf(join, [key]);
    const mark = after ? joinMarkOf(after, query) : undefined;
    const page = mark ? await joinAfter(join, key, mark) : joined[index];
    const request = { size, cursor: after, allowPartial: false, wantsTotal, wantsOf, scanRows: reader.scanRows };
    return page?.toListPage(query) ?? listPage(query, request, reader.lookups);
  };
  const pages = await Promise.all(
    distinct.map(async ([name, key], index) => [name, await pageOf(key, index).catch(asError)] as const),
  );
  const byKey = new Map(pages);
  return (key) => byKey.get(JSON.stringify(key)) ?? NO_ROWS;
}

function several({ field, target, on }: Relation, key: JoinKey): GatewayError {
  const values = on.map(({ other }, index) => `${other.name} ${key[index]?.map(quote).join(' or ')}`).join(' and ');
  const advice = `Remove the duplicates, or give the relation "${field}" \`many: true\`.`;
  return new GatewayError('CONFLICT', `Several rows of the catalog "${target.id}" have ${values}. ${advice}`);
}
