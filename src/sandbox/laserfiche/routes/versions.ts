import { z } from 'zod';
import { ok } from '../../http/messages.js';
import { documentOf } from '../access.js';
import { bodyOf, type Context, type Route } from '../context.js';
import type { Entry } from '../model.js';
import { entryJson } from '../wire/entry-json.js';
import { optionalFlag, optionalText } from '../wire/requests.js';
import { checkIn, checkOut, putUnderVersionControl, undoCheckOut } from '../changes/versions.js';

const checkOutRequest = z.strictObject({ lock: optionalFlag, comment: optionalText });
const checkInRequest = z.strictObject({ unlock: optionalFlag });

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
];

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
