import type { GraphQLResolveInfo } from 'graphql';
import { Args, Ctx, FieldResolver, Info, Resolver, Root } from 'type-graphql';
import type { Entry, Link } from '../../model/entry.js';
import { allResolved, andThen, type MaybePromise } from '../../model/maybe-promise.js';
import type { Right } from '../../model/rights.js';
import type { Source } from '../../model/source.js';
import { rightsOn } from '../../query/rights.js';
import { childrenOf, type ListedFolder } from '../children.js';
import type { Context } from '../context.js';
import { OptionalArg, RequiredArg } from '../decorators.js';
import { evaluateStored, renderStored } from '../expressions.js';
import { PageArgs } from '../inputs/list-args.js';
import { lookAhead, Selection } from '../look-ahead.js';
import { DateTimeScalar, JsonScalar } from '../scalars.js';
import { EntryConnectionType } from '../types/connections.js';
import { TemplateType } from '../types/definitions.js';
import { EntryFieldType, EntryType, FolderType, LinkType, RightEnum, ShortcutType } from '../types/entry.js';
import { SourceType } from '../types/source.js';
import { fieldOf, namedField, type ShownField } from './fields.js';
import { templateOf } from './templates.js';

const UNLESS_A_COLUMN = 'In a Jamio list this costs a call per row, unless a column is configured for it.';

@Resolver(() => EntryType)
export class EntryResolver {
  @FieldResolver(() => SourceType, { description: 'Where it is kept.' })
  source(@Root() entry: Entry, @Ctx() { lookups }: Context): Source {
    return lookups.source(entry.sourceId);
  }

  @FieldResolver(() => String, { nullable: true, description: 'With backslashes; null on a source without folders.' })
  path(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<string | null> {
    return entry.path === undefined ? lookups.path(entry) : entry.path;
  }

  @FieldResolver(() => FolderType, { nullable: true, description: 'The folder that it is in.' })
  parent(
    @Root() { parentId }: Entry,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
  ): MaybePromise<Pick<Entry, 'id'> | null> {
    if (!parentId) return null;
    const wants = lookAhead(context, info);
    return wants.isIdOnly ? { id: parentId } : context.lookups.entry(parentId, wants);
  }

  @FieldResolver(() => DateTimeScalar, { nullable: true, description: `When it was created. ${UNLESS_A_COLUMN}` })
  createdAt(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<string | null> {
    return lookups.property(entry, 'createdAt');
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'The user who created it. In a Jamio list this costs a call per row.',
  })
  createdBy(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<string | null> {
    return lookups.property(entry, 'createdBy');
  }

  @FieldResolver(() => DateTimeScalar, { nullable: true, description: `When it was last changed. ${UNLESS_A_COLUMN}` })
  modifiedAt(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<string | null> {
    return lookups.property(entry, 'modifiedAt');
  }

  @FieldResolver(() => TemplateType, { nullable: true, description: 'Its Laserfiche template or Jamio model.' })
  template(@Root() { sourceId, templateName }: Entry): TemplateType | null {
    return templateName === null ? null : templateOf(sourceId, templateName);
  }

  @FieldResolver(() => [EntryFieldType], {
    nullable: true,
    description: 'Every field, or just those named. Naming them is what lets a list load in one call.',
  })
  fields(
    @Root() entry: Entry,
    @Ctx() { lookups }: Context,
    @OptionalArg('names', () => [String], 'In any case. Those that the entry does not have are left out.')
    names?: string[] | null,
  ): MaybePromise<readonly ShownField[]> {
    if (!names) return lookups.fields(entry).then((fields) => fields.map((field) => fieldOf(entry, field)));
    const found = allResolved(names.map((name) => namedField(lookups, entry, name)));
    return andThen(found, (fields) => fields.filter((field) => field !== null));
  }

  @FieldResolver(() => EntryFieldType, {
    nullable: true,
    description: 'Null when the entry has no value for it, and its template no such field.',
  })
  field(
    @Root() entry: Entry,
    @Ctx() { lookups }: Context,
    @RequiredArg('name', () => String, 'In any case.') name: string,
  ): MaybePromise<ShownField | null> {
    return namedField(lookups, entry, name);
  }

  @FieldResolver(() => [String], {
    nullable: true,
    description: 'The names of its tags. On Laserfiche this costs a call per entry.',
  })
  tags(@Root() entry: Entry, @Ctx() { lookups }: Context): Promise<string[]> {
    return lookups.tags(entry);
  }

  @FieldResolver(() => [LinkType], {
    nullable: true,
    description: 'Its links to other entries. On Laserfiche this costs a call per entry.',
  })
  links(@Root() entry: Entry, @Ctx() { lookups }: Context): Promise<Link[]> {
    return lookups.once('links', entry.id, (client) => client.links?.(entry) ?? Promise.resolve([]));
  }

  @FieldResolver(() => [RightEnum], {
    nullable: true,
    description: 'What the caller may do with it; null where the source cannot tell. This costs a call per entry.',
  })
  rights(@Root() entry: Entry, @Ctx() { lookups }: Context): Promise<Right[] | null> {
    return rightsOn(lookups, entry);
  }

  @FieldResolver(() => JsonScalar, { nullable: true, description: "A field formula over this entry's fields." })
  evaluate(
    @Root() entry: Entry,
    @Ctx() context: Context,
    @RequiredArg('formula', () => String, 'Such as `=SUM(FIELD("Net", "Tax"))`.') text: string,
  ): Promise<unknown> {
    return evaluateStored(context, text, entry);
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: "A text with %(...) tokens, filled from this entry's fields and properties.",
  })
  render(
    @Root() entry: Entry,
    @Ctx() context: Context,
    @RequiredArg('pattern', () => String, 'Such as `%(Name): %(Vendor#@ToUpper@#)`.') text: string,
  ): Promise<string> {
    return renderStored(context, text, entry);
  }
}

@Resolver(() => FolderType)
export class FolderResolver {
  @FieldResolver(() => EntryConnectionType, { nullable: true, description: 'What is directly in the folder.' })
  children(
    @Root() folder: ListedFolder,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<EntryConnectionType> {
    return folder.children ?? childrenOf(context, new Selection(info), context.lookups.know(folder).id, args);
  }
}

@Resolver(() => ShortcutType)
export class ShortcutResolver {
  @FieldResolver(() => EntryType, { nullable: true, description: 'The entry that it stands for.' })
  async target(
    @Root() shortcut: Entry,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
  ): Promise<Entry | null> {
    const targetId = await context.lookups.property(shortcut, 'targetId');
    return targetId ? context.lookups.entry(targetId, lookAhead(context, info)) : null;
  }
}

@Resolver(() => LinkType)
export class LinkResolver {
  @FieldResolver(() => EntryType, { nullable: true, description: 'The entry at the other end.' })
  entry(@Root() { entryId }: Link, @Ctx() context: Context, @Info() info: GraphQLResolveInfo): Promise<Entry | null> {
    return context.lookups.entry(entryId, lookAhead(context, info));
  }
}
