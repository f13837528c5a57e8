import type { NewDocument } from '../../../model/changes.js';
import type { Entry } from '../../../model/entry.js';
import { badInput, unsupported } from '../../../model/errors.js';
import { outcomeUnknown } from '../../http/failures.js';
import { WriteProgress } from '../../write-progress.js';
import type { Api } from '../api.js';
import { toEntry } from '../entries.js';
import { fromField } from '../fields.js';
import { entryRoute } from '../ids.js';
import { Metadata } from '../metadata.js';
import { wireEntry } from '../wire.js';
import { assemble, callsToSend, sendWholeOrInParts, type UploadedParts } from './chunked.js';
import { Confirmation } from './confirmation.js';
import { appendImagePages, checkContent, contentRequest, fileOptions, metadataBody } from './content.js';
import { importV1 } from './import-v1.js';

export async function importDocument(api: Api, document: NewDocument): Promise<Entry> {
  const { server } = api;
  const { parentId, name, autoRename, template, tags, file, imagePages } = document;
  if (!parentId) throw badInput(`parent expects the id of a folder, such as "${server.id}:1".`);
  checkContent(server, document);
  if (!file?.size && imagePages.length === 0 && !server.capabilities.includes('REPLACE_FILE')) {
    throw unsupported(
      server.id,
      'cannot create an empty document, as it lacks the capability REPLACE_FILE. Send a file.',
    );
  }

  const progress = new WriteProgress(server.id, undefined, api.principal.caller.write);
  const fields = document.fields.map((field) => fromField(field, server.config.timeZone));
  const properties = { name, autoRename, metadata: metadataBody({ templateName: template, fields, tags }) };
  const readBack = (id: string): Promise<Entry> =>
    progress.check(async () => toEntry(await api.json({ route: entryRoute(id) }, wireEntry), server, true));
  const created = (id: number): string => {
    progress.did('created the document');
    return (progress.entryId = api.idOf(id));
  };

  const whole = async (): Promise<Entry> => {
    if (server.isV1) return readBack(await importV1(api, parentId, document, fields, progress));
    const entry = await api.json(
      contentRequest('POST', entryRoute(parentId, 'Folder/Import'), document, properties),
      wireEntry,
    );
    created(entry.id);
    return progress.check(() => Promise.resolve(toEntry(entry, server)));
  };
  const fromParts = async (parts: UploadedParts): Promise<Entry> => {
    const route = entryRoute(parentId, 'Folder/ImportUploadedParts');
    const { result } = await assemble(api, route, { ...parts, ...properties, ...fileOptions(document) });
    if (!result?.entryId) throw outcomeUnknown(server.id, 'the finished task names no entry');
    const id = created(result.entryId);
    await appendImagePages(api, id, document, progress);
    return readBack(id);
  };

  const readBacks = [server.isV1, fields.length > 0, tags.length > 0].filter(Boolean).length;
  await server.upstream.reserve(api.principal, callsToSend(api, document) + readBacks);
  const entry = await sendWholeOrInParts(api, document, whole, fromParts);
  const confirmation = new Confirmation(new Metadata(api, entry.id), progress);
  const confirmed = await confirmation.fields(document.fields);
  await confirmation.tags(tags);
  return { ...entry, ...confirmed };
}
