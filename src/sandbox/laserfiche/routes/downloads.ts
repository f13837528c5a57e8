import { extension } from 'mime-types';
import { z } from 'zod';
import { sizeOf, sliceOf, toContent } from '../../common/content.js';
import { pdfOf } from '../../common/pdf.js';
import { download } from '../../http/download.js';
import { fail, ok, type Reply } from '../../http/messages.js';
import { documentOf, requireAuditReason } from '../access.js';
import { bodyOf, numberParam, queryOf, type Context, type Route } from '../context.js';
import type { Entry, Page } from '../model.js';
import { collectionOf, type Json } from '../wire/odata.js';
import { optionalId, optionalText } from '../wire/requests.js';
import { taskStarted } from '../wire/task-json.js';

const V1_DOCUMENT = 'Entries/{entryId}/Laserfiche.Repository.Document';
const PAGES = 'Entries/{entryId}/Document/Pages';

const exportRequest = z.strictObject({
  part: z.enum(['Edoc', 'Image', 'Text']),
  auditReasonId: optionalId,
  auditReasonComment: optionalText,
  imageOptions: z
    .looseObject({ format: z.enum(['MultiPageTIFF', 'SinglePageTIFF', 'PNG', 'PDF', 'JPEG']).nullish() })
    .nullish(),
  textOptions: z.looseObject({}).nullish(),
});
const v1AuditRequest = z.strictObject({ auditReasonId: optionalId, comment: optionalText });

export const downloadRoutes: Route[] = [
  {
    v2: 'POST Entries/{entryId}/Export',
    scope: 'Read',
    transfer: true,
    handle: (context) => ok({ value: exportLink(context) }),
  },
  { v2: 'POST Entries/{entryId}/ExportAsync', only: 'cloud', scope: 'Read', transfer: true, handle: startExport },
  { v1: `GET ${V1_DOCUMENT}/edoc`, transfer: true, handle: streamFile },
  { v1: `HEAD ${V1_DOCUMENT}/edoc`, handle: (context) => fileOf(documentOf(context)) },
  { v1: `POST ${V1_DOCUMENT}/GetEdocWithAuditReason`, scope: 'Read', transfer: true, handle: streamFile },
  { v2: `GET ${PAGES}`, only: 'cloud', handle: listPages },
  {
    v2: `GET ${PAGES}/{pageNumber}/Image`,
    only: 'cloud',
    handle: (context) => imageOf(documentOf(context), pageInPath(context)),
  },
  {
    v2: `GET ${PAGES}/{pageNumber}/Text`,
    only: 'cloud',
    handle: (context) => ok({ text: pageInPath(context).text ?? '' }),
  },
];

function exportLink(context: Context): string {
  const { part, auditReasonId, imageOptions } = bodyOf(context, exportRequest);
  const document = documentOf(context);
  requireAuditReason(context, 'ExportDocument', auditReasonId);
  const pages = document.pages.filter((_, index) => isInPageRange(context, index + 1));
  const parts = {
    Edoc: () => fileOf(document),
    Image: () =>
      imageOptions?.format === 'PDF'
        ? pagesAsPdf(document, pages)
        : imageOf(document, pages.find(({ image }) => image) ?? {}),
    Text: () => textOf(document, pages),
  };
  return context.storage.downloadUrl(context.request.url.origin, parts[part]());
}

function startExport(context: Context): Reply {
  const uri = exportLink(context);
  const task = context.tasks.start('ExportEntry', context.session, () => ({ uri }));
  return taskStarted(context, task);
}

function streamFile(context: Context): Reply {
  const document = documentOf(context);
  requireAuditReason(context, 'ExportDocument', bodyOf(context, v1AuditRequest).auditReasonId);
  const whole = fileOf(document);
  const { range } = context.request.headers;
  if (range === undefined) return whole;

  const content = document.file?.content ?? [];
  const size = sizeOf(content);
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(range) ?? fail(400, 'Expected a single range of bytes.');
  const start = from ? Number(from) : Math.max(size - Number(to), 0);
  const end = from && to ? Math.min(Number(to) + 1, size) : size;
  if (start >= end) fail(400, 'The range is outside the file.');
  const headers = { ...whole.headers, 'content-range': `bytes ${start}-${end - 1}/${size}` };
  return { status: 206, headers, body: sliceOf(content, start, end) };
}

function listPages(context: Context): Reply {
  const { id, pages } = documentOf(context);
  const rows = pages.map(({ image, text }, index): Json => ({
    entryId: id,
    pageId: index + 1,
    pageNumber: index + 1,
    hasImage: image !== undefined,
    hasText: text !== undefined,
    imageDataSize: sizeOf(image?.content ?? []),
    textDataSize: Buffer.byteLength(text ?? ''),
  }));
  const inRange = rows.filter((_, index) => isInPageRange(context, index + 1));
  return ok(collectionOf(context, inRange, 150));
}

function fileOf({ id, name, file }: Entry): Reply {
  if (!file) fail(400, `Document ${id} has no electronic file.`);
  const suffix = file.extension && `.${file.extension}`;
  return download(name.endsWith(suffix) ? name : name + suffix, file.mimeType, file.content);
}

function imageOf({ id, name }: Entry, { image }: Page): Reply {
  if (!image) fail(404, `Document ${id} has no image there.`);
  return download(`${name}.${extension(image.mimeType) || 'bin'}`, image.mimeType, image.content);
}

/** A page shows its text in place of its image, so that a reader can tell which one it is. */
function pagesAsPdf({ id, name, pages: all }: Entry, pages: Page[]): Reply {
  const texts = pages.filter(({ image }) => image).map((page) => page.text ?? `Page ${all.indexOf(page) + 1}`);
  if (texts.length === 0) fail(404, `Document ${id} has no image there.`);
  return download(`${name}.pdf`, 'application/pdf', toContent(pdfOf(texts)));
}

function textOf({ id, name }: Entry, pages: Page[]): Reply {
  const texts = pages.flatMap(({ text }) => text ?? []);
  if (texts.length === 0) fail(404, `Document ${id} has no text there.`);
  return download(`${name}.txt`, 'text/plain; charset=utf-8', toContent(texts.join('\n')));
}

function pageInPath(context: Context): Page {
  const number = numberParam(context, 'pageNumber');
  return documentOf(context).pages[number - 1] ?? fail(404, `There is no page ${number}.`);
}

function isInPageRange(context: Context, pageNumber: number): boolean {
  const ranges = queryOf(context, 'pageRange');
  if (!ranges) return true;
  return ranges.split(',').some((range) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(range.trim()) ?? fail(400, 'The pageRange is malformed.');
    return pageNumber >= Number(first) && pageNumber <= Number(last);
  });
}
