import { fail } from '../../http/messages.js';
import { folderOf, requireUnlocked } from '../access.js';
import { flagOf, type Context } from '../context.js';
import { ErrorCode } from '../error-codes.js';
import { stateOf, timestamp, type Entry } from '../model.js';
import { ROOT_ID } from '../store.js';
import type { Placement } from '../wire/requests.js';

const LONGEST_NAME = 255;

export function createEntry(
  context: Context,
  folder: Entry,
  placement: Placement,
  contents: Partial<Entry> & Pick<Entry, 'type'>,
): Entry {
  const parent = descend(context, folder, placement.folderPath ?? '');
  const { username } = context.session.account;
  return context.store.insert({
    fields: {},
    tags: [],
    pages: [],
    ...contents,
    name: freeName(context, parent, placement),
    parentId: parent.id,
    creator: username,
    modifiedBy: username,
    created: timestamp(),
    modified: timestamp(),
    versions: [],
  });
}

export function moveEntry(context: Context, entry: Entry, parentId: number, placement: Placement): void {
  if (entry.id === ROOT_ID) fail(400, 'The root folder cannot be moved or renamed.');
  requireUnlocked(context, entry);
  const parent = folderOf(context, parentId);
  requireOutside(context, entry, parent);
  entry.name = freeName(context, parent, placement, entry);
  entry.modified = timestamp();
  entry.modifiedBy = context.session.account.username;
  context.store.move(entry, parent.id);
}

export function copyEntry(context: Context, source: Entry, folder: Entry, placement: Placement): Entry {
  requireOutside(context, source, folder);
  const { type, targetId, restricted, annotations, location, series } = source;
  const contents = { ...stateOf(source), type, targetId, restricted, annotations, location, series };
  const copy = createEntry(context, folder, placement, contents);
  for (const child of context.store.children(source.id)) copyEntry(context, child, copy, { name: child.name });
  return copy;
}

export function deleteEntry(context: Context, entry: Entry): void {
  if (entry.id === ROOT_ID) fail(400, 'The root folder cannot be deleted.');
  for (const doomed of context.store.subtree(entry)) {
    if (doomed.hold) fail(403, `Entry ${doomed.id} is on hold.`, ErrorCode.accessDenied);
    requireUnlocked(context, doomed);
  }
  context.store.remove(entry.id);
}

/** Follows a relative path, making its folders if the call asks for that. */
function descend(context: Context, folder: Entry, path: string): Entry {
  return path
    .split('\\')
    .filter(Boolean)
    .reduce((parent, name) => {
      const child = context.store.child(parent.id, name);
      if (child) return folderOf(context, child.id);
      if (!flagOf(context, 'autoCreateFolderPath')) fail(404, `There is no folder "${name}".`, ErrorCode.entryNotFound);
      return createEntry(context, parent, { name }, { type: 'Folder' });
    }, folder);
}

function freeName({ store }: Context, folder: Entry, { name, autoRename }: Placement, owner?: Entry): string {
  if (name.trim() === '' || name.includes('\\') || name.length > LONGEST_NAME) {
    fail(400, `A name has 1 to ${LONGEST_NAME} characters and no backslash.`);
  }
  const siblings = store.children(folder.id).filter((sibling) => sibling !== owner);
  const taken = new Set(siblings.map((sibling) => sibling.name.toLowerCase()));
  let candidate = name;
  for (let copy = 2; taken.has(candidate.toLowerCase()); copy++) {
    if (!autoRename) fail(409, `The folder already has an entry named "${name}".`);
    candidate = `${name} (${copy})`;
  }
  return candidate;
}

function requireOutside({ store }: Context, entry: Entry, folder: Entry): void {
  if (store.lineage(folder).includes(entry)) fail(400, 'A folder cannot be put inside itself.');
}
