import { fail } from '../http/messages.js';
import { numberParam, type Context } from './context.js';
import { ErrorCode } from './error-codes.js';
import { isContainer, type Entry } from './model.js';

export const AUDIT_REASONS = [
  { id: 1, name: 'Duplicate', auditEventType: 'DeleteEntry' },
  { id: 2, name: 'Retention ended', auditEventType: 'DeleteEntry' },
  { id: 3, name: 'Business use', auditEventType: 'ExportDocument' },
] as const;

export function canSee({ store, session }: Context, entry: Entry): boolean {
  return !session.account.limited || !store.lineage(entry).some(({ restricted }) => restricted);
}

/** The entry with the given id, by default the one in the path. */
export function entryOf(context: Context, id = numberParam(context, 'entryId')): Entry {
  const entry = context.store.find(id) ?? fail(404, `Entry ${id} was not found.`, ErrorCode.entryNotFound);
  return canSee(context, entry) ? entry : fail(403, 'Access denied.', ErrorCode.accessDenied);
}

export function folderOf(context: Context, id?: number): Entry {
  const entry = entryOf(context, id);
  return isContainer(entry) ? entry : fail(400, `Entry ${entry.id} is not a folder.`);
}

export function documentOf(context: Context): Entry {
  const entry = entryOf(context);
  return entry.type === 'Document' ? entry : fail(400, `Entry ${entry.id} is not a document.`);
}

export function isAnotherUser({ session }: Context, username: string | undefined): boolean {
  return username !== undefined && username !== session.account.username;
}

export function requireUnlocked(context: Context, entry: Entry): void {
  const holder = [entry.checkedOutBy, entry.lockedBy].find((username) => isAnotherUser(context, username));
  if (holder) fail(423, `Entry ${entry.id} is locked by ${holder}.`, ErrorCode.entryLocked);
}

export function requireAuditReason(
  { settings }: Context,
  event: (typeof AUDIT_REASONS)[number]['auditEventType'],
  reasonId: number | null | undefined,
): void {
  if (!reasonId && !settings.requireAuditReason) return;
  const isKnown = AUDIT_REASONS.some((reason) => reason.id === reasonId && reason.auditEventType === event);
  if (!isKnown) fail(400, `This needs a valid audit reason for ${event}.`);
}
