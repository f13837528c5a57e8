import { MULTIPART_TYPE } from '../../http/body.js';
import { download } from '../../http/download.js';
import { fail, ok, type Reply } from '../../http/messages.js';
import { changeBy, locationOf, recordOf, removing, writableRecordOf, type Context, type Route } from '../context.js';
import { invalid } from '../errors.js';
import { referenceTo, type Attachment, type DataRecord } from '../model.js';
import { attachmentJson } from '../resource-json.js';

const LONGEST_FILE_NAME = 255;

export const attachmentRoutes: Route[] = [
  {
    on: 'GET Data/{id}/Attachment/Info',
    handle: (context) => {
      const record = recordOf(context);
      return ok(record.attachments.map((attachment) => attachmentJson(record, attachment)));
    },
  },
  { on: 'POST Data/{id}/Attachment', writes: true, handle: upload },
  { on: 'GET Data/{id}/Attachment/{attachmentId}', handle: (context) => sendFile(context, false) },
  { on: 'GET Data/{id}/Attachment/{attachmentId}/Content', handle: (context) => sendFile(context, true) },
  {
    on: 'DELETE Data/{id}/Attachment/{attachmentId}',
    writes: true,
    handle: (context) =>
      removing(context, (record) => {
        const removed = attachmentOf(context, record);
        record.attachments = record.attachments.filter((attachment) => attachment !== removed);
      }),
  },
];

function upload(context: Context): Reply {
  const { request, store } = context;
  const record = writableRecordOf(context);
  if (request.body.mediaType !== MULTIPART_TYPE) fail(415, `The body must be ${MULTIPART_TYPE}`);
  const [file, another] = request.body.files;
  if (!file || another) invalid('The body must hold exactly one file');
  const fileName = repaired(request.url.searchParams.get('fileName') || file.fileName);
  const { id } = store.attach(record, fileName, file.content, changeBy(context));
  const url = context.settings.deviations.shortAttachmentUrls
    ? referenceTo('Attachment', id, fileName).Url
    : `${referenceTo('Data', record.id, record.name).Url}/Attachment/${id}`;
  return { status: 201, headers: locationOf(request, url), json: { ResponseValue: url } };
}

function sendFile(context: Context, onMovedRoute: boolean): Reply {
  if (onMovedRoute !== (context.settings.deviations.movedDownload ?? false)) fail(404, 'There is no such route');
  const { fileName, content } = attachmentOf(context, recordOf(context));
  return download(fileName, 'application/octet-stream', content);
}

function attachmentOf({ params }: Context, record: DataRecord): Attachment {
  return record.attachments.find(({ id }) => id === params.attachmentId) ?? fail(404, 'There is no such attachment');
}

/** The platform mends a name that Windows would refuse. */
function repaired(fileName: string): string {
  const legal = fileName.trim().replace(/[<>:"/\\|?*\p{Cc}]/gu, '_');
  const unreserved = legal.replace(/^(CON|PRN|AUX|NUL|COM\d|LPT\d)(?=\.|$)/i, '$1_');
  return unreserved.slice(0, LONGEST_FILE_NAME) || 'No_Name';
}
