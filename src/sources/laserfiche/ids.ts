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

export function parseFileId(fileId: string): { entryId: string; page?: number } {
  const [entryId = '', , page] = fileId.split('/');
  return { entryId, page: page ? Number(page) : undefined };
}
