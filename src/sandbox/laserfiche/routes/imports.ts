import { z } from 'zod';
import { fail, ok, type Reply } from '../../http/messages.js';
import { documentOf, folderOf, requireUnlocked } from '../access.js';
import { bodyOf, type Context, type Route } from '../context.js';
import { entryJson } from '../wire/entry-json.js';
import { multipartOf } from '../wire/multipart.js';
import { fileOptions, optionalFlag, optionalText, placement } from '../wire/requests.js';
import { taskStarted } from '../wire/task-json.js';
import { importDocument, updateDocument } from '../changes/documents.js';
import { save } from '../changes/versions.js';
import { created } from './entries.js';

const MOST_PARTS = 1000;

const destination = { ...placement.shape, folderPath: optionalText };
const uploadedParts = { uploadId: z.string().min(1), partETags: z.array(z.string()).min(1) };

const updateRequest = fileOptions.extend({ generateImagePagesText: optionalFlag });
const importRequest = updateRequest.extend(destination);
const updatePartsRequest = fileOptions.extend(uploadedParts);
const importPartsRequest = updatePartsRequest.extend(destination);
const uploadUrlsRequest = z.strictObject({
  uploadId: optionalText,
  startingPartNumber: z.int().min(1).default(1),
  numberOfParts: z.int().min(1).max(100),
  fileName: optionalText,
  mimeType: optionalText,
});

export const importRoutes: Route[] = [
  { v2: 'POST Entries/{entryId}/Folder/Import', transfer: true, handle: importNow },
  { v2: 'PATCH Entries/{entryId}/Document', only: 'cloud', handle: updateNow },
  { v2: 'POST Entries/CreateMultipartUploadUrls', only: 'cloud', handle: createUploadUrls },
  { v2: 'POST Entries/{entryId}/Folder/ImportUploadedParts', only: 'cloud', transfer: true, handle: importParts },
  { v2: 'POST Entries/{entryId}/Document/UpdateUploadedParts', only: 'cloud', handle: updateFromParts },
  {
    v1: 'DELETE Entries/{entryId}/Laserfiche.Repository.Document/edoc',
    v2: 'DELETE Entries/{entryId}/Document/Edoc',
    handle: deleteFile,
  },
];

function importNow(context: Context): Reply {
  const { request, uploads } = multipartOf(context, importRequest);
  return created(context, importDocument(context, folderOf(context), request, uploads));
}

function updateNow(context: Context): Reply {
  const { request, uploads } = multipartOf(context, updateRequest);
  const document = documentOf(context);
  updateDocument(context, document, request, uploads, 'together');
  return ok(entryJson(context, document));
}

function createUploadUrls(context: Context): Reply {
  const { storage, request } = context;
  const { startingPartNumber: first, numberOfParts, ...upload } = bodyOf(context, uploadUrlsRequest);
  if (first + numberOfParts - 1 > MOST_PARTS) fail(400, `A file has at most ${MOST_PARTS} parts.`);
  if (!upload.uploadId && first !== 1) fail(400, 'A later batch needs the uploadId.');
  const uploadId =
    upload.uploadId ||
    storage.beginUpload(
      upload.fileName || fail(400, 'The first batch needs a fileName.'),
      upload.mimeType || fail(400, 'The first batch needs a mimeType.'),
    );
  const urls = Array.from({ length: numberOfParts }, (_, n) =>
    storage.partUrl(request.url.origin, uploadId, first + n),
  );
  return ok({ uploadId, urls });
}

function importParts(context: Context): Reply {
  const request = bodyOf(context, importPartsRequest);
  const { id } = folderOf(context);
  const task = context.tasks.start('ImportUploadedParts', context.session, () => {
    const file = context.storage.assemble(request.uploadId, request.partETags);
    return { entryId: importDocument(context, folderOf(context, id), request, { file, images: [] }).id };
  });
  return taskStarted(context, task);
}

function updateFromParts(context: Context): Reply {
  const request = bodyOf(context, updatePartsRequest);
  const document = documentOf(context);
  requireUnlocked(context, document);
  const task = context.tasks.start('ImportUploadedParts', context.session, () => {
    const file = context.storage.assemble(request.uploadId, request.partETags);
    updateDocument(context, document, request, { file, images: [] }, 'separately');
    return { entryId: document.id };
  });
  return taskStarted(context, task);
}

function deleteFile(context: Context): Reply {
  const document = documentOf(context);
  save(context, document, { ...document, file: undefined });
  return ok(context.api === 'v1' ? { value: true } : entryJson(context, document));
}
