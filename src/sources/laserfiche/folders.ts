import type { Folders, Placement } from '../../model/source.js';
import type { Api, Request } from './api.js';
import { toEntry } from './entries.js';
import { entryNumber, entryRoute } from './ids.js';
import { runTask } from './tasks.js';
import { entryByPath, wireEntry } from './wire.js';

export function foldersOf(api: Api): Folders {
  const { server } = api;
  /** v1 takes `autoRename` in the query, v2 in the body. */
  const placing = ({ parentId, name, autoRename }: Placement, route: string, json: object): Request => ({
    purpose: 'write',
    method: 'POST',
    route: entryRoute(parentId, route),
    ...(server.isV1 ? { query: { autoRename }, json: { ...json, name } } : { json: { ...json, name, autoRename } }),
  });

  return {
    async entryByPath(path) {
      const found = await api.find({ route: 'Entries/ByPath', query: { fullPath: fullPathOf(path) } }, entryByPath);
      return found && toEntry(found.entry, server);
    },
    async create(placement) {
      return toEntry(
        await api.json(placing(placement, server.dialect.children, { entryType: 'Folder' }), wireEntry),
        server,
      );
    },
    copy: (id, placement) => runTask(api, placing(placement, server.dialect.copy, { sourceId: entryNumber(id) })),
  };
}

/** A name may hold a slash, so slashes separate only in a path that starts with one and has no backslash. */
function fullPathOf(path: string): string {
  const separator = path.startsWith('/') && !path.includes('\\') ? '/' : '\\';
  return `\\${path.split(separator).filter(Boolean).join('\\')}`;
}
