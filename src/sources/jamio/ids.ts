import { localIdOf } from '../../model/ids.js';
import type { IdForms } from '../../model/source.js';

/**
 * The types that are entries, with the vendor's numbers for them.
 * Reading any other type by id could reach what is no entry, such as a session with its token.
 */
const ENTRY_TYPES = {
  Organization: 106,
  OrganizationalBlock: 108,
  OrganizationalUnit: 109,
  OrganizationalPosition: 111,
  OrganizationalAssignment: 113,
  Identity: 115,
  Group: 121,
  Data: 133,
  Model: 149,
  ExternalData: 156,
  Notification: 157,
  Aggregation: 500,
  Record: 501,
  Document: 502,
  Class: 521,
  ProcessInstance: 570,
  HumanTask: 701,
};

/** A catalog's `resourceType` can make entries of the others. */
export const TYPE_NUMBERS: Readonly<Record<string, number>> = {
  ...ENTRY_TYPES,
  Account: 142,
  Attachment: 159,
  FileComponent: 503,
  DocumentComponent: 504,
  UnmanagedComponent: 505,
  Tag: 508,
};

/** Ids are opaque, but one that is all letters could be a route's word (Catalog, New), unless it is hexadecimal. */
const SEGMENT = /^(?:[A-Fa-f]{8,64}|(?=.*\d)[\w-]{1,64})$/;

export interface Address {
  repository: string;
  type: string;
  id: string;
  attachmentId?: string;
}

/** `extraTypes` are those that the configuration's catalogs list. */
export function idFormsWith(extraTypes: readonly string[]): IdForms {
  const isEntry = (localId: string): boolean => {
    const [empty, repository = '', type = '', id = '', ...rest] = localId.split('/');
    const isKnownType = Object.hasOwn(ENTRY_TYPES, type) || extraTypes.includes(type);
    return empty === '' && rest.length === 0 && isKnownType && SEGMENT.test(repository) && SEGMENT.test(id);
  };
  return {
    example: '/<repository>/Data/<id>',
    isEntry,
    isTask: (localId) => /^[\w-]+$/.test(localId),
    ownerOfFile(localId) {
      const [, owner = '', attachmentId = ''] = /^(\/[^/]+\/Data\/[^/]+)\/Attachment\/([^/]+)$/.exec(localId) ?? [];
      return isEntry(owner) && SEGMENT.test(attachmentId) ? owner : undefined;
    },
  };
}

/**
 * The local id of what a reference in `holder` points at. A file field points at an attachment, by a URL whose form
 * is not documented. Whatever that form, the id is the one that the attachment has among its record's files.
 */
export function targetOf(url: string, type: unknown, holder: string): string {
  const isAttachment = Number(type) === TYPE_NUMBERS.Attachment || /^(\/[^/]+)+\/Attachment\/[^/]+$/.test(url);
  const attachmentId = url.slice(url.lastIndexOf('/') + 1);
  if (!isAttachment || !SEGMENT.test(attachmentId)) return url;
  const owner = /(\/[^/]+\/[A-Z][a-z]\w+\/[^/]+)\/Attachment\/[^/]+$/.exec(url)?.[1] ?? localIdOf(holder);
  return `${owner}/Attachment/${attachmentId}`;
}

/** The parts of an entry's or a file's id. */
export function addressOf(globalId: string): Address {
  const [, repository = '', type = '', id = '', , attachmentId] = localIdOf(globalId).split('/');
  return { repository, type, id, attachmentId };
}
