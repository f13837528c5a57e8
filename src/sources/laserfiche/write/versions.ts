import type { Entry } from '../../../model/entry.js';
import type { Versions } from '../../../model/source.js';
import type { Api } from '../api.js';
import { toEntry } from '../entries.js';
import { entryRoute } from '../ids.js';
import { wireEntry } from '../wire.js';

export function versionsOf(api: Api): Versions {
  const post = async (id: string, action: string, json?: object): Promise<Entry> => {
    const route = entryRoute(id, `Document/${action}`);
    return toEntry(await api.json({ purpose: 'write', method: 'POST', route, json }, wireEntry), api.server);
  };
  return {
    enableVersionControl: (id) => post(id, 'VersionControl'),
    checkOut: (id, comment) => post(id, 'CheckOut', { comment }),
    checkIn: (id) => post(id, 'CheckIn', {}),
    undoCheckOut: (id) => post(id, 'UndoCheckOut'),
  };
}
