import { fail } from '../../http/messages.js';
import { isAnotherUser, requireUnlocked } from '../access.js';
import type { Context } from '../context.js';
import { stateOf, timestamp, type Entry, type EntryState } from '../model.js';

/** Stores a new state. Under version control, and outside a check-out, each save makes a version. */
export function save(context: Context, entry: Entry, state: EntryState): void {
  requireUnlocked(context, entry);
  Object.assign(entry, stateOf(state), { modified: timestamp(), modifiedBy: context.session.account.username });
  if (entry.versions.length > 0 && !entry.checkedOutBy) addVersion(context, entry);
}

export function putUnderVersionControl(context: Context, document: Entry): void {
  requireUnlocked(context, document);
  if (document.versions.length === 0) addVersion(context, document);
}

export function checkOut(context: Context, document: Entry, lock: boolean, comment: string | undefined): void {
  requireVersionControl(document);
  requireUnlocked(context, document);
  if (document.checkedOutBy) fail(409, `Document ${document.id} is already checked out.`);
  document.checkedOutBy = context.session.account.username;
  document.checkOutComment = comment;
  document.beforeCheckOut = stateOf(document);
  if (lock) document.lockedBy = document.checkedOutBy;
}

export function checkIn(context: Context, document: Entry, unlock: boolean): void {
  requireUnlocked(context, document);
  requireOwnCheckOut(context, document);
  addVersion(context, document, document.checkOutComment);
  release(document, unlock);
}

export function undoCheckOut(context: Context, document: Entry): void {
  requireOwnCheckOut(context, document);
  Object.assign(document, document.beforeCheckOut);
  release(document, true);
}

function addVersion({ session }: Context, document: Entry, comment?: string): void {
  const number = document.versions.length + 1;
  document.versions.push({ number, user: session.account.username, created: timestamp(), comment });
}

function release(document: Entry, unlock: boolean): void {
  document.checkedOutBy = document.checkOutComment = document.beforeCheckOut = undefined;
  if (unlock) document.lockedBy = undefined;
}

function requireVersionControl(document: Entry): void {
  if (document.versions.length === 0) fail(400, `Document ${document.id} is not under version control.`);
}

function requireOwnCheckOut(context: Context, document: Entry): void {
  requireVersionControl(document);
  if (!document.checkedOutBy || isAnotherUser(context, document.checkedOutBy)) {
    fail(409, `Document ${document.id} is not checked out by this user.`);
  }
}
