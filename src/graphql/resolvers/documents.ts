import { Ctx, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import type { Entry, Page, StoredFile } from '../../model/entry.js';
import { badInput } from '../../model/errors.js';
import type { MaybePromise } from '../../model/maybe-promise.js';
import type { Lookups } from '../../query/lookups.js';
import type { Context } from '../context.js';
import { RequiredArg } from '../decorators.js';
import { checkPageSize } from '../lists.js';
import { DocumentType, FileType, PageType } from '../types/entry.js';

export async function filesOf(lookups: Lookups, entry: Entry): Promise<StoredFile[]> {
  const file = await lookups.property(entry, 'file');
  return lookups.once('files', entry.id, ({ files }) => files?.list({ ...entry, file }) ?? Promise.resolve([]));
}

@Resolver(() => DocumentType)
export class DocumentResolver {
  @FieldResolver(() => [FileType], {
    nullable: true,
    description: 'At most one on Laserfiche. On Jamio this costs a call per entry.',
  })
  files(@Root() entry: Entry, @Ctx() { lookups }: Context): Promise<StoredFile[]> {
    return filesOf(lookups, entry);
  }

  @FieldResolver(() => Int, { nullable: true, description: 'Null on a source without pages.' })
  pageCount(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<number | null> {
    return lookups.property(entry, 'pageCount');
  }

  @FieldResolver(() => [PageType], {
    nullable: true,
    description: 'Some of its pages. `pageCount` says how many there are.',
  })
  async pages(
    @Root() entry: Entry,
    @Ctx() context: Context,
    @RequiredArg('first', () => Int, 'The most pages to list.', 50) first: number,
    @RequiredArg('from', () => Int, 'The number of the first one.', 1) from: number,
  ): Promise<Page[]> {
    checkPageSize(context, first);
    if (from < 1) throw badInput(`from expects a page number, counted from 1, but got ${from}.`);
    const pageCount = await context.lookups.property(entry, 'pageCount');
    return context.lookups.once(
      `pages ${from} ${first}`,
      entry.id,
      ({ pages }) => pages?.list({ ...entry, pageCount }, from, first) ?? Promise.resolve([]),
    );
  }

  @FieldResolver(() => Boolean, { nullable: true, description: 'By anyone. Null on a source without version control.' })
  isCheckedOut(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<boolean | null> {
    return lookups.property(entry, 'isCheckedOut');
  }

  @FieldResolver(() => Boolean, {
    nullable: true,
    description: 'Whether changes make versions. Null on a source without them.',
  })
  isUnderVersionControl(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<boolean | null> {
    return lookups.property(entry, 'isUnderVersionControl');
  }
}

@Resolver(() => FileType)
export class FileResolver {
  @FieldResolver(() => String, {
    description: 'A short-lived link through the gateway that needs no headers, for <a href> and <img src>.',
  })
  url(@Root() file: StoredFile, @Ctx() context: Context): Promise<string> {
    return context.linkTo(file);
  }
}

@Resolver(() => PageType)
export class PageResolver {
  @FieldResolver(() => String, {
    nullable: true,
    description: 'Null when the page has none. This costs a call per page.',
  })
  text(@Root() page: Page, @Ctx() { lookups }: Context): MaybePromise<string | null> {
    if (!page.hasText) return null;
    return lookups.once(`text ${page.number}`, page.entryId, ({ pages }) => pages?.text(page) ?? Promise.resolve(null));
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: "A link like `File.url` to the page's image; null when it has none.",
  })
  imageUrl(@Root() { imageId, number }: Page, @Ctx() context: Context): MaybePromise<string | null> {
    return imageId && context.linkTo({ id: imageId, name: `page-${number}`, size: null, mediaType: null });
  }
}
