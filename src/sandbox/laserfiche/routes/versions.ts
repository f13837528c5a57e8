import { z } from 'zod';
import { fail, ok } from '../../http/messages.js';
import { documentOf, requireUnlocked } from '../access.js';
import { bodyOf, type Context, type Route } from '../context.js';
import type { Entry } from '../model.js';
import { entryJson } from '../wire/entry-json.js';
import { optionalFlag, optionalText } from '../wire/requests.js';
import { checkIn, checkOut, putUnderVersionControl, undoCheckOut } from '../changes/versions.js';

const checkOutRequest = z.strictObject({ lock: optionalFlag, comment: optionalText });
const checkInRequest = z.strictObject({ unlock: optionalFlag });
const lockRequest = z.strictObject({ comment: optionalText, extent: optionalText });

export const versionRoutes: Route[] = [
  documentAction('VersionControl', putUnderVersionControl),
  documentAction('CheckOut', (context, document) => {
    const { lock, comment } = bodyOf(context, checkOutRequest);
    checkOut(context, document, lock ?? true, comment ?? undefined);
  }),
  documentAction('CheckIn', (context, document) => {
    checkIn(context, document, bodyOf(context, checkInRequest).unlock ?? true);
  }),
  documentAction('UndoCheckOut', undoCheckOut),
  lockAction('GET', () => undefined),
  lockAction('POST', (context, document) => {
    bodyOf(context, lockRequest);
    requireUnlocked(context, document);
    if (document.lockedBy) fail(409, `Document ${document.id} is already locked.`);
    document.lockedBy = context.session.account.username;
  }),
];

function lockAction(method: string, act: (context: Context, document: Entry) => void): Route {
  return {
    v2: `${method} Entries/{entryId}/Document/Lock`,
    only: 'cloud',
    handle: (context) => {
      const document = documentOf(context);
      act(context, document);
      const { id, lockedBy } = document;
      return ok({ entryId: id, isActive: lockedBy !== undefined, ...(lockedBy && { owner: lockedBy, extent: 'All' }) });
    },
  };
}

function documentAction(name: string, act: (context: Context, document: Entry) => void): Route {
  return {
    v2: `POST Entries/{entryId}/Document/${name}`,
    only: 'cloud',
    handle: (context) => {
      const document = documentOf(context);
      act(context, document);
      return ok(entryJson(context, document));
    },
  };
}
