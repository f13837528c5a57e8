import { z } from 'zod';
import { fail, ok, type Reply } from '../../http/messages.js';
import { canSee, entryOf, folderOf, requireAuditReason } from '../access.js';
import { bodyOf, flagOf, hasV1Quirks, queryOf, urlOf, type Context, type Route } from '../context.js';
import { ErrorCode } from '../error-codes.js';
import { isContainer, type Entry } from '../model.js';
import { ROOT_ID } from '../store.js';
import { entryJson, orderedEntries, rowRenderer } from '../wire/entry-json.js';
import { pageOf } from '../wire/odata.js';
import { optionalFlag, optionalId, optionalText, placement } from '../wire/requests.js';
import { taskStarted } from '../wire/task-json.js';
import { copyEntry, createEntry, deleteEntry, moveEntry } from '../changes/tree.js';

const V1_FOLDER = 'Entries/{entryId}/Laserfiche.Repository.Folder';

const createRequest = placement.extend({
  entryType: z.enum(['Folder', 'Shortcut']),
  targetId: optionalId,
  folderPath: optionalText,
});
const copyRequest = placement.extend({ sourceId: z.int32() });
const moveRequest = z.strictObject({ parentId: optionalId, name: optionalText, autoRename: optionalFlag });
const deleteRequest = {
  v1: z.strictObject({ auditReasonId: optionalId, comment: optionalText }),
  v2: z.strictObject({ auditReasonId: optionalId, auditReasonComment: optionalText }),
};

export const entryRoutes: Route[] = [
  { v1: 'GET Entries/ByPath', v2: 'GET Entries/ByPath', handle: getByPath },
  {
    v1: 'GET Entries/{entryId}',
    v2: 'GET Entries/{entryId}',
    handle: (context) => ok(entryJson(context, entryOf(context))),
  },
  { v1: `GET ${V1_FOLDER}/children`, v2: 'GET Entries/{entryId}/Folder/Children', handle: listChildren },
  { v1: `POST ${V1_FOLDER}/children`, v2: 'POST Entries/{entryId}/Folder/Children', handle: createChild },
  { v1: 'PATCH Entries/{entryId}', v2: 'PATCH Entries/{entryId}', handle: moveOrRename },
  { v1: `POST ${V1_FOLDER}/CopyAsync`, v2: 'POST Entries/{entryId}/Folder/CopyAsync', handle: startCopy },
  { v2: 'POST Entries/{entryId}/Folder/Copy', handle: copyNow },
  { v1: 'DELETE Entries/{entryId}', v2: 'DELETE Entries/{entryId}', handle: startDelete },
];

export function created(context: Context, entry: Entry): Reply {
  return { status: 201, headers: { location: urlOf(context, `Entries/${entry.id}`) }, json: entryJson(context, entry) };
}

function getByPath(context: Context): Reply {
  const path = queryOf(context, 'fullPath') || fail(400, 'The fullPath is missing.');
  let entry = context.store.entry(ROOT_ID);
  for (const name of path.split('\\').filter(Boolean)) {
    const child = context.store.child(entry.id, name);
    if (!child && flagOf(context, 'fallbackToClosestAncestor')) return ok({ ancestorEntry: entryJson(context, entry) });
    entry = entryOf(context, child?.id ?? fail(404, `Nothing is at ${path}.`, ErrorCode.entryNotFound));
  }
  return ok({ entry: entryJson(context, entry) });
}

function listChildren(context: Context): Reply {
  const children = context.store.children(folderOf(context).id).filter((child) => canSee(context, child));
  const page = pageOf(context, orderedEntries(context, children), 150, rowRenderer(context, 'folder'));
  const miscounts = hasV1Quirks(context) && flagOf(context, '$count') && queryOf(context, '$top') !== undefined;
  return ok(miscounts ? { ...page, '@odata.count': page.value.length } : page);
}

function createChild(context: Context): Reply {
  const request = withAutoRename(context, bodyOf(context, createRequest));
  const type = request.entryType;
  const target = type === 'Shortcut' ? entryOf(context, request.targetId ?? 0) : undefined;
  return created(context, createEntry(context, folderOf(context), request, { type, targetId: target?.id }));
}

function moveOrRename(context: Context): Reply {
  const entry = entryOf(context);
  const { parentId, name, autoRename } = withAutoRename(context, bodyOf(context, moveRequest));
  moveEntry(context, entry, parentId ?? entry.parentId, { name: name ?? entry.name, autoRename });
  return ok(entryJson(context, entry));
}

function startCopy(context: Context): Reply {
  const request = withAutoRename(context, bodyOf(context, copyRequest));
  const folder = folderOf(context);
  const source = entryOf(context, request.sourceId);
  const task = context.tasks.start('CopyEntry', context.session, () => ({
    entryId: copyEntry(context, source, folderOf(context, folder.id), request).id,
  }));
  return taskStarted(context, task);
}

function copyNow(context: Context): Reply {
  const request = bodyOf(context, copyRequest);
  const source = entryOf(context, request.sourceId);
  if (isContainer(source)) fail(400, 'Only CopyAsync copies a folder.');
  return created(context, copyEntry(context, source, folderOf(context), request));
}

function startDelete(context: Context): Reply {
  if (hasV1Quirks(context) && context.request.body.text === '') fail(415, 'This call needs a JSON body.');
  const { auditReasonId } = bodyOf<{ auditReasonId?: number | null }>(context, deleteRequest[context.api]);
  const entry = entryOf(context);
  requireAuditReason(context, 'DeleteEntry', auditReasonId);
  const task = context.tasks.start('DeleteEntry', context.session, () => {
    deleteEntry(context, entry);
    return {};
  });
  return taskStarted(context, task);
}

/** v1 takes `autoRename` from the query, and v2 from the body. */
function withAutoRename<T extends { autoRename?: boolean | null }>(context: Context, request: T): T {
  return context.api === 'v1' ? { ...request, autoRename: flagOf(context, 'autoRename') } : request;
}
