import type { GraphQLResolveInfo } from 'graphql';
import { Args, Ctx, ID, Info, Query, Resolver } from 'type-graphql';
import type { Entry } from '../../model/entry.js';
import { asError, badInput, quote } from '../../model/errors.js';
import type { MaybePromise } from '../../model/maybe-promise.js';
import { suggest } from '../../model/names.js';
import { lacks, requireCapability } from '../../model/source.js';
import { explain, type Explanation } from '../../query/explain.js';
import type { Context } from '../context.js';
import { OptionalArg, RequiredArg, type ParameterDecorator } from '../decorators.js';
import { evaluateGiven, renderGiven } from '../expressions.js';
import { entryOrListing } from '../children.js';
import { MergedPageArgs, QueryArgs } from '../inputs/list-args.js';
import { FieldInput } from '../inputs/writes.js';
import { checkIdCount, entryConnection, queryOf } from '../lists.js';
import { lookAhead, Selection } from '../look-ahead.js';
import { JsonScalar } from '../scalars.js';
import { EntryConnectionType, SourcePlanType } from '../types/connections.js';
import { EntryType } from '../types/entry.js';
import { sourcesOf } from './catalogs.js';

const SourcesArg = (): ParameterDecorator => OptionalArg('sources', () => [ID], 'Default: all of them.');
const FieldsArg = (): ParameterDecorator => OptionalArg('fields', () => [FieldInput], 'The values that it can name.');

@Resolver()
export class QueryResolver {
  @Query(() => EntryType, { nullable: true, description: 'Null when it does not exist.' })
  entry(
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
    @RequiredArg('id', () => ID, 'Such as `archive:42`.') id: string,
  ): Promise<Entry | null> {
    return entryOrListing(context, info, id);
  }

  @Query(() => [EntryType], {
    nullable: 'items',
    description: 'In the order asked. One missing or failing id leaves the others intact.',
  })
  entries(
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
    @RequiredArg('ids', () => [ID], 'From any sources. A hundred Laserfiche ids cost one call.') ids: string[],
  ): Promise<(Entry | Error | null)[]> {
    checkIdCount(context, ids.length);
    const wants = lookAhead(context, info);
    return Promise.all(ids.map((id) => context.lookups.entry(id, wants).catch(asError)));
  }

  @Query(() => EntryType, { nullable: true, description: 'Null when nothing has that path.' })
  async entryByPath(
    @Ctx() { lookups }: Context,
    @RequiredArg('source', () => ID, 'A source with folders.') source: string,
    @RequiredArg('path', () => String, 'Such as `\\Accounting\\Invoices`, or `/Accounting/Invoices`.') path: string,
  ): Promise<Entry | null> {
    requireCapability(lookups.source(source), 'FOLDERS');
    const { folders } = lookups.client(source);
    if (!folders) throw lacks(source, 'FOLDERS');
    const entry = await folders.entryByPath(path);
    return entry && lookups.know(entry);
  }

  @Query(() => EntryConnectionType, {
    nullable: true,
    description:
      'One ordered list from all sources, or from those named. A source that fails fails the field, ' +
      'unless `allowPartial` is set: then the others answer, and `failures` says which did not.',
  })
  search(
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
    @Args(() => MergedPageArgs) args: MergedPageArgs,
    @SourcesArg() sources?: string[] | null,
  ): Promise<EntryConnectionType> {
    return entryConnection(
      context,
      new Selection(info),
      queryOf(context, args, context.lookups.sourcesNamed(sources)),
      args,
    );
  }

  @Query(() => [SourcePlanType], {
    description: "What `search`, or a catalog's `rows`, would send to each source. Runs no search.",
  })
  explain(
    @Ctx() context: Context,
    @Args(() => QueryArgs) args: QueryArgs,
    @SourcesArg() sourceIds?: string[] | null,
    @OptionalArg('catalog', () => ID, "Explain this catalog's `rows`.") catalogId?: string | null,
  ): Promise<Explanation[]> {
    const { lookups, services } = context;
    const catalog = catalogId == null ? undefined : services.catalogs.get(catalogId);
    if (catalogId != null && !catalog) {
      throw badInput(`There is no catalog ${quote(catalogId)}.${suggest(catalogId, services.catalogs.keys())}`);
    }
    const sources = lookups
      .sourcesNamed(sourceIds)
      .filter((source) => !catalog || sourcesOf(catalog, context).includes(source));
    return explain(queryOf(context, args, sources, catalog), services.limits.scanRows, lookups);
  }

  @Query(() => JsonScalar, {
    nullable: true,
    description: 'A field formula over the given values, in UTC. An array result is a JSON array; a blank one is null.',
  })
  evaluate(
    @Ctx() context: Context,
    @RequiredArg('formula', () => String, 'Such as `=SUM(FIELD("Net", "Tax"))`.') formula: string,
    @FieldsArg() fields?: FieldInput[] | null,
  ): unknown {
    return evaluateGiven(context, formula, fields);
  }

  @Query(() => String, { nullable: true, description: 'A text with %(...) tokens, filled from the given values.' })
  render(
    @Ctx() context: Context,
    @RequiredArg('pattern', () => String, 'Such as `Invoice %(Vendor#@ToUpper@#)`.') pattern: string,
    @FieldsArg() fields?: FieldInput[] | null,
  ): MaybePromise<string> {
    return renderGiven(context, pattern, fields);
  }
}
