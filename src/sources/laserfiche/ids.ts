import type { ExportFormat } from '../../model/entry.js';
import { localIdOf } from '../../model/ids.js';
import type { IdForms } from '../../model/source.js';

export const ROOT = 1;
const LARGEST_ID = 2 ** 31 - 1;
const FILE = /^(\d+)(?:\/file|\/page\/([1-9]\d{0,8}))?$/;

export const ID_FORMS: IdForms = {
  example: '42',
  isEntry: (localId) => /^[1-9]\d*$/.test(localId) && Number(localId) <= LARGEST_ID,
  isTask: (localId) => /^\w[\w=+-]{0,199}$/.test(localId),
  // A document has one file, so its own id names that too.
  ownerOfFile: (localId) => FILE.exec(localId)?.[1],
};

export function entryNumber(id: string): number {
  return Number(localIdOf(id));
}

export function entryRoute(id: string, below?: string): string {
  return below ? `Entries/${entryNumber(id)}/${below}` : `Entries/${entryNumber(id)}`;
}

interface FileAddress {
  entryId: string;
  page?: number;
  exported?: { format: ExportFormat; pageRange: string };
}

/** `<entry>/file`, `<entry>/page/2`, or `<entry>/export/PDF/1-3`, which only a sealed link can hold. */
export function parseFileId(fileId: string): FileAddress {
  const [entryId = '', part, which, pageRange = ''] = fileId.split('/');
  if (part === 'export') return { entryId, exported: { format: which as ExportFormat, pageRange } };
  return { entryId, page: which ? Number(which) : undefined };
}
