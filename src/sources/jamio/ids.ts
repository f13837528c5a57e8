import { localIdOf } from '../../model/ids.js';
import type { IdForms } from '../../model/source.js';

/** Reading any other type by id could reach what is no entry, such as a session with its token. */
const TYPES = [
  'Data',
  'Document',
  'Aggregation',
  'Notification',
  'Identity',
  'HumanTask',
  'Model',
  'Organization',
  'OrganizationalAssignment',
  'OrganizationalBlock',
  'OrganizationalPosition',
  'OrganizationalUnit',
];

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
    const isKnownType = TYPES.includes(type) || extraTypes.includes(type);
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

/** The parts of an entry's or a file's id. */
export function addressOf(globalId: string): Address {
  const [, repository = '', type = '', id = '', , attachmentId] = localIdOf(globalId).split('/');
  return { repository, type, id, attachmentId };
}
