import { Ctx, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import type { Entry, ExportFormat, Page, StoredFile } from '../../model/entry.js';
import { badInput } from '../../model/errors.js';
import { inlineTypeOf } from '../../model/inline-types.js';
import type { MaybePromise } from '../../model/maybe-promise.js';
import type { Lookups } from '../../query/lookups.js';
import type { Context } from '../context.js';
import { OptionalArg, RequiredArg } from '../decorators.js';
import { checkPageSize } from '../lists.js';
import { DocumentType, ExportFormatEnum, FileType, PageType } from '../types/entry.js';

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
    checkPageRange(from);
    const pageCount = await context.lookups.property(entry, 'pageCount');
    return context.lookups.once(
      `pages ${from} ${first}`,
      entry.id,
      ({ pages }) => pages?.list({ ...entry, pageCount }, from, first) ?? Promise.resolve([]),
    );
  }

  @FieldResolver(() => String, {
    nullable: true,
    description:
      "A link like `File.inlineUrl` to its pages as one file, with the server's redactions and annotations. " +
      'Null when it has no such pages, or the source lacks PAGE_EXPORT.',
  })
  async exportUrl(
    @Root() entry: Entry,
    @Ctx() context: Context,
    @RequiredArg('format', () => ExportFormatEnum, 'The type of the file.') format: ExportFormat,
    @OptionalArg('from', () => Int, 'The first page. Default: 1.') givenFrom?: number | null,
    @OptionalArg('to', () => Int, 'The last page. Default: the end, and for PNG the same as `from`.')
    to?: number | null,
  ): Promise<string | null> {
    const { lookups } = context;
    const from = givenFrom ?? 1;
    const last = to ?? (format === 'PNG' ? from : Infinity);
    checkPageRange(from, last);
    if (format === 'PNG' && last > from) throw badInput(`A PNG holds one page, but got pages ${from} to ${last}.`);
    if (!lookups.source(entry.sourceId).capabilities.includes('PAGE_EXPORT')) return null;
    const pageCount = (await lookups.property(entry, 'pageCount')) ?? 0;
    if (from > pageCount) return null;
    const file = lookups
      .client(entry.sourceId)
      .pages?.exportOf?.(entry, { format, from, to: Math.min(last, pageCount) });
    return file ? context.linkTo(file, { isInline: true }) : null;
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

  @FieldResolver(() => Int, {
    nullable: true,
    description: 'Its latest version; null when it has none. In a list this costs a call per row that has one.',
  })
  version(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<number | null> {
    return hasVersions(lookups, entry) ? lookups.property(entry, 'version') : null;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'The user who has checked it out. In a list this costs a call per row that is checked out.',
  })
  checkedOutBy(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<string | null> {
    return hasVersions(lookups, entry) ? lookups.property(entry, 'checkedOutBy') : null;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'The user who holds its lock. In a list this costs a call per row.',
  })
  lockedBy(@Root() entry: Entry, @Ctx() { lookups }: Context): MaybePromise<string | null> {
    return hasVersions(lookups, entry) ? lookups.property(entry, 'lockedBy') : null;
  }
}

function hasVersions(lookups: Lookups, { sourceId }: Entry): boolean {
  return lookups.source(sourceId).capabilities.includes('VERSION_CONTROL');
}

function checkPageRange(from: number, to = from): void {
  if (from < 1) throw badInput(`from expects a page number, counted from 1, but got ${from}.`);
  if (to < from) throw badInput(`to expects a page number of at least ${from}, but got ${to}.`);
}

@Resolver(() => FileType)
export class FileResolver {
  @FieldResolver(() => String, {
    description: 'A short-lived link through the gateway that needs no headers, for <a href> and <img src>.',
  })
  url(@Root() file: StoredFile, @Ctx() context: Context): Promise<string> {
    return context.linkTo(file);
  }

  @FieldResolver(() => String, {
    nullable: true,
    description:
      'A link like `url` that a browser shows in place, for <iframe>, <video> or pdf.js. ' +
      'Null unless the file is a PDF, a raster image, audio, video or plain text.',
  })
  inlineUrl(@Root() file: StoredFile, @Ctx() context: Context): Promise<string> | null {
    return inlineTypeOf(file) ? context.linkTo(file, { isInline: true }) : null;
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
