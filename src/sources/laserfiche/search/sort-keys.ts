import type { Property, SortKey } from '../../../model/filter.js';
import type { Sorting } from '../../../model/stream.js';
import type { Server } from '../api.js';

/** `$orderby` takes five terms, and the last is the id. */
const MOST_KEYS = 4;

const ALWAYS_FILLED: Partial<Record<Property, string>> = {
  name: 'name',
  createdAt: 'creationTime',
  modifiedAt: 'lastModifiedTime',
  createdBy: 'creator',
};

/** The order of a listing or of search results. */
export interface ServerOrder {
  $orderby: string;
  groupByEntryType?: true;
}

export function sortingOf(order: readonly SortKey[], isLeadFilled: boolean, server: Server): Sorting {
  if (server.config.evaluateInGateway.includes('ordering')) return 'none';
  const { length } = termsOf(order, isLeadFilled, server);
  if (length + Number(hasFoldersFirst(order)) === order.length) return 'total';
  return length > 0 && !hasFoldersFirst(order) ? 'firstKey' : 'none';
}

export function serverOrderOf(order: readonly SortKey[], server: Server): ServerOrder {
  const $orderby = [...termsOf(order, true, server), 'id asc'].join(',');
  return { $orderby, groupByEntryType: hasFoldersFirst(order) || undefined };
}

function hasFoldersFirst([lead]: readonly SortKey[]): boolean {
  return lead?.subject.property === 'kindRank' && !lead.descending;
}

/** For the leading keys that the server can sort by. Where it would put blanks is unknown, so such a key can only lead. */
function termsOf(order: readonly SortKey[], isLeadFilled: boolean, { dialect }: Server): string[] {
  const mayBeBlank: typeof ALWAYS_FILLED = {
    templateName: 'templateName',
    extension: 'extension',
    pageCount: 'pageCount',
    fileSize: dialect.fileSizeProperty,
  };
  const terms: string[] = [];
  for (const key of order.slice(Number(hasFoldersFirst(order)))) {
    const { property } = key.subject;
    const name = property && (ALWAYS_FILLED[property] ?? (isLeadFilled && key === order[0] && mayBeBlank[property]));
    if (!name || terms.length === MOST_KEYS) break;
    terms.push(`${name} ${key.descending ? 'desc' : 'asc'}`);
  }
  return terms;
}
