import type { Entry, Page, PageExport, StoredFile } from '../../model/entry.js';
import { GatewayError } from '../../model/errors.js';
import { fold } from '../../model/names.js';
import { requireCapability, type Download } from '../../model/source.js';
import type { Query } from '../http/call.js';
import { downloadOf } from '../http/downloads.js';
import type { Api } from './api.js';
import type { Definitions } from './definitions.js';
import { exportLink } from './export.js';
import { entryRoute, parseFileId } from './ids.js';
import { sendToLink } from './links.js';
import { pageCollection } from './wire.js';

const EXPORT_ATTEMPTS = 2;

/** These are the defaults, but what a redaction hides must not depend on a default. */
const AS_SHOWN = { includeAnnotations: true, includeRedactions: true };
const EXPORTS = {
  PDF: {
    extension: 'pdf',
    mediaType: 'application/pdf',
    json: { part: 'Image', imageOptions: { format: 'PDF', ...AS_SHOWN } },
  },
  PNG: {
    extension: 'png',
    mediaType: 'image/png',
    json: { part: 'Image', imageOptions: { format: 'PNG', ...AS_SHOWN } },
  },
  TEXT: { extension: 'txt', mediaType: 'text/plain', json: { part: 'Text', textOptions: { includeRedactions: true } } },
};

export function filesOf({ id, name, file }: Entry): StoredFile[] {
  if (!file) return [];
  const suffix = file.extension ? `.${file.extension}` : '';
  const fileName = fold(name).endsWith(fold(suffix)) ? name : name + suffix;
  return [{ id: `${id}/file`, name: fileName, size: file.size, mediaType: file.mediaType }];
}

export function exportOf({ id, name }: Entry, { format, from, to }: PageExport): StoredFile {
  const { extension, mediaType } = EXPORTS[format];
  const pageRange = from === to ? from : `${from}-${to}`;
  const fileName = fold(name).endsWith(`.${extension}`) ? name : `${name}.${extension}`;
  return { id: `${id}/export/${format}/${pageRange}`, name: fileName, size: null, mediaType };
}

export async function listPages(api: Api, { id, pageCount }: Entry, from: number, count: number): Promise<Page[]> {
  requireCapability(api.server, 'PAGES');
  const to = Math.min(from + count - 1, pageCount ?? Infinity);
  if (to < from) return [];
  const query = { pageRange: `${from}-${to}` };
  const pages = await api.list({ route: entryRoute(id, 'Document/Pages'), query }, pageCollection);
  return pages.map(({ pageNumber, hasImage, hasText }) => ({
    entryId: id,
    number: pageNumber,
    hasText: hasText ?? true,
    imageId: hasImage === false ? null : `${id}/page/${pageNumber}`,
  }));
}

export async function download(api: Api, definitions: Definitions, fileId: string): Promise<Download> {
  const { id: source, config, dialect, isV1 } = api.server;
  const { entryId, page, exported } = parseFileId(fileId);
  if (page) {
    const route = entryRoute(entryId, `Document/Pages/${page}/Image`);
    return downloadOf(source, await api.send({ purpose: 'ownRead', route, isDownload: true }));
  }

  const reason = config.exportAuditReason;
  const auditReasonId = reason ? await definitions.auditReasonId('ExportDocument', reason) : undefined;
  if (exported) {
    const { format, pageRange } = exported;
    return downloadExport(api, entryId, { ...EXPORTS[format].json, auditReasonId }, { pageRange });
  }
  if (!isV1) return downloadExport(api, entryId, { part: 'Edoc', auditReasonId });
  const audited = entryRoute(entryId, 'Laserfiche.Repository.Document/GetEdocWithAuditReason');
  const target = auditReasonId
    ? { method: 'POST', route: audited, json: { auditReasonId } }
    : { route: entryRoute(entryId, dialect.edoc) };
  return downloadOf(source, await api.send({ purpose: 'ownRead', cost: 'transfer', isDownload: true, ...target }));
}

/** An export's link works once, so a failed fetch needs a new export. */
async function downloadExport(api: Api, entryId: string, json: object, query?: Query): Promise<Download> {
  const { id: source } = api.server;
  for (let attempt = 1; ; attempt++) {
    const link = await exportLink(api, entryId, json, query);
    const reply = await sendToLink(api, link, { purpose: 'ownRead', method: 'GET', isDownload: true, isLong: true });
    if (reply.stream) return downloadOf(source, reply);
    if (attempt < EXPORT_ATTEMPTS) continue;
    const message = `The download link of source "${source}" answered ${reply.status}. Try again.`;
    throw new GatewayError('SOURCE_ERROR', message, { source, upstream: { status: reply.status } });
  }
}
