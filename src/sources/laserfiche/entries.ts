import type { Entry, Field } from '../../model/entry.js';
import { quote } from '../../model/errors.js';
import { joinId } from '../../model/ids.js';
import { toInstant } from '../../model/time.js';
import { oddReply } from '../http/failures.js';
import type { Server } from './api.js';
import { ROOT } from './ids.js';
import type { WireEntry } from './wire.js';

const KINDS = { Document: 'DOCUMENT', Folder: 'FOLDER', RecordSeries: 'FOLDER', Shortcut: 'SHORTCUT' } as const;
const NO_FIELDS: readonly Field[] = [];

/** Only a read of the entry itself `isWhole`. Any other reply may leave out what the entry does have. */
export function toEntry(wire: WireEntry, server: Server, isWhole = false): Entry {
  const isDocument = wire.entryType === 'Document';
  const entry: Entry = {
    id: joinId(server.id, wire.id),
    sourceId: server.id,
    kind: KINDS[wire.entryType],
    name: wire.name ?? '',
    parentId: wire.parentId && wire.id !== ROOT ? joinId(server.id, wire.parentId) : null,
    templateName: wire.templateName || null,
    // Rows of a search may have null here although every entry has a path.
    path: wire.id === ROOT ? '\\' : wire.fullPath || (isWhole ? null : undefined),
    createdAt: instantOf(wire.creationTime, server),
    createdBy: wire.creator ?? null,
    modifiedAt: instantOf(wire.lastModifiedTime, server),
    targetId: wire.targetId ? joinId(server.id, wire.targetId) : isWhole ? null : undefined,
    fields: NO_FIELDS,
    hasAllFields: false,
    file: isDocument ? undefined : null,
    pageCount: isDocument ? undefined : null,
    // Named here so that all entries have one shape.
    isCheckedOut: undefined,
    isUnderVersionControl: undefined,
    version: undefined,
    checkedOutBy: undefined,
    lockedBy: undefined,
  };
  if (!isDocument || !(isWhole || typeof wire.isElectronicDocument === 'boolean')) return entry;

  const size = wire.electronicDocumentSize ?? wire.elecDocumentSize ?? null;
  const hasFile = wire.isElectronicDocument ?? Boolean(size);
  entry.file = hasFile ? { extension: wire.extension || null, size, mediaType: wire.mimeType || null } : null;
  entry.pageCount = wire.pageCount ?? null;
  entry.isCheckedOut = wire.isCheckedOut ?? null;
  entry.isUnderVersionControl = wire.isUnderVersionControl ?? null;
  // A row tells of these only that there is none.
  if (isWhole || wire.isUnderVersionControl === false) entry.version = wire.currentVersion || null;
  if (isWhole || wire.isCheckedOut === false) entry.checkedOutBy = wire.checkedOutBy || null;
  if (isWhole) entry.lockedBy = wire.lockedBy || null;
  return entry;
}

function instantOf(timestamp: string | null | undefined, { id }: Server): string | null {
  if (!timestamp) return null;
  const instant = toInstant(timestamp, 'UTC');
  if (!instant) throw oddReply(id, `${quote(timestamp)} as an entry's time`);
  return instant;
}
