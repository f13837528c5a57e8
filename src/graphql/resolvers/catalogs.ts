import type { GraphQLResolveInfo } from 'graphql';
import { Args, Ctx, FieldResolver, ID, Info, Query, Resolver, Root } from 'type-graphql';
import { fieldNameOf, type Catalog, type CatalogPart, type Column } from '../../model/catalog.js';
import type { Wants } from '../../model/entry.js';
import { badInput, quote, type GatewayError } from '../../model/errors.js';
import { findNamed, suggest } from '../../model/names.js';
import { allResolved, andThen, type MaybePromise } from '../../model/maybe-promise.js';
import type { Source } from '../../model/source.js';
import type { Cell } from '../../model/values.js';
import { firstOfField } from '../../query/cells.js';
import type { Lookups } from '../../query/lookups.js';
import type { Context } from '../context.js';
import { RequiredArg } from '../decorators.js';
import { MergedPageArgs } from '../inputs/list-args.js';
import { connection, queryOf } from '../lists.js';
import { Selection } from '../look-ahead.js';
import { JsonScalar, ValueScalar } from '../scalars.js';
import { RowConnectionType, RowType } from '../types/connections.js';
import { CatalogType } from '../types/definitions.js';
import { SourceType } from '../types/source.js';

export function sourcesOf({ parts }: Catalog, { lookups }: Context): Source[] {
  return [...new Set(parts.map(({ sourceId }) => lookups.source(sourceId)))];
}

@Resolver(() => CatalogType)
export class CatalogResolver {
  @Query(() => [CatalogType], { description: 'Every configured catalog. Needs no credential.' })
  catalogs(@Ctx() { services }: Context): Catalog[] {
    return [...services.catalogs.values()];
  }

  @Query(() => CatalogType, { nullable: true, description: 'Null when there is no such catalog.' })
  catalog(
    @Ctx() { services }: Context,
    @RequiredArg('id', () => ID, 'Its name in the configuration.') id: string,
  ): Catalog | undefined {
    return services.catalogs.get(id);
  }

  @FieldResolver(() => [SourceType], { description: 'Where its rows come from.' })
  sources(@Root() catalog: Catalog, @Ctx() context: Context): Source[] {
    return sourcesOf(catalog, context);
  }

  @FieldResolver(() => RowConnectionType, {
    nullable: true,
    description: 'In `filter` and `orderBy`, a field name is a column name.',
  })
  rows(
    @Root() catalog: Catalog,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
    @Args(() => MergedPageArgs) args: MergedPageArgs,
  ): Promise<RowConnectionType> {
    const selection = new Selection(info);
    const row = selection.nodes();
    const named = row.texts('value', 'column').flatMap((name) => findNamed(catalog.columns, name) ?? []);
    const columns = row.has('values') ? catalog.columns : named;
    const ofEntry = row.below('entry').wants();
    const wantsOf = (part?: CatalogPart): Wants => {
      const fieldNames = columns.flatMap((column) => (part && fieldNameOf(part, column)) ?? []);
      return { ...ofEntry, fieldNames: [...fieldNames, ...ofEntry.fieldNames] };
    };
    const query = queryOf(context, args, sourcesOf(catalog, context), catalog);
    return connection(context, selection, query, args, wantsOf, ({ entry, part }) => ({ entry, part, catalog }));
  }
}

@Resolver(() => RowType)
export class RowResolver {
  @FieldResolver(() => ValueScalar, { nullable: true, description: "A column's first value; null when blank." })
  value(
    @Root() row: RowType,
    @Ctx() { lookups }: Context,
    @RequiredArg('column', () => String, 'In any case.') name: string,
  ): MaybePromise<Cell> {
    const { columns } = row.catalog;
    const column = findNamed(columns, name);
    if (!column) {
      throw badInput(
        `The catalog has no column ${quote(name)}.${suggest(
          name,
          columns.map((known) => known.name),
        )}`,
      );
    }
    return cellOf(lookups, row, column);
  }

  @FieldResolver(() => JsonScalar, { description: 'Column name to first value.' })
  values(
    @Root() row: RowType,
    @Ctx() { lookups, reportError }: Context,
    @Info() info: GraphQLResolveInfo,
  ): MaybePromise<object> {
    const { columns } = row.catalog;
    // This field cannot be null, so a throw for one bad cell would take the whole list with it.
    const report = (error: GatewayError): void => reportError(error, info);
    const cells = allResolved(columns.map((column) => cellOf(lookups, row, column, report)));
    return andThen(cells, (values) => Object.fromEntries(columns.map(({ name }, index) => [name, values[index]])));
  }
}

function cellOf(
  lookups: Lookups,
  { entry, part }: RowType,
  column: Column,
  report?: (error: GatewayError) => void,
): MaybePromise<Cell> {
  const name = part && fieldNameOf(part, column);
  return name ? firstOfField(lookups, entry, name, column.type, report) : null;
}
