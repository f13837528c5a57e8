import type { z } from 'zod';
import { sizeOf } from '../../common/content.js';
import { MULTIPART_TYPE } from '../../http/body.js';
import { fail, type UploadedFile } from '../../http/messages.js';
import { bodyOf, type Context } from '../context.js';
import type { Uploads } from '../changes/documents.js';

const MOST_IMAGES = 10;
const MOST_IMAGE_BYTES = 100 * 2 ** 20;

/** The `request` part and the files of an import or update, within their limits. */
export function multipartOf<T>(context: Context, schema: z.ZodType<T>): { request: T; uploads: Uploads } {
  const { api, settings } = context;
  const { mediaType, files } = context.request.body;
  if (mediaType !== MULTIPART_TYPE) fail(400, `The body must be ${MULTIPART_TYPE}.`);
  const takesImages = api === 'v2' && settings.hosting !== 'self-hosted';
  const file = files.find(({ partName }) => partName === (api === 'v1' ? 'electronicDocument' : 'file'));
  const images = files.filter(({ partName }) => takesImages && partName === 'imageFiles');
  const stray = files.find((part) => part !== file && !images.includes(part));
  if (stray) fail(400, `This server does not expect the part "${stray.partName}".`);
  if (file && sizeOf(file.content) > settings.maxImportBytes) {
    fail(413, `A file in a single request has at most ${settings.maxImportBytes} bytes.`);
  }
  checkImages(images);
  return { request: bodyOf(context, schema), uploads: { file, images } };
}

function checkImages(images: UploadedFile[]): void {
  if (images.length > MOST_IMAGES) fail(400, `A request takes at most ${MOST_IMAGES} imageFiles.`);
  if (sizeOf(images.flatMap(({ content }) => content)) > MOST_IMAGE_BYTES) fail(413, 'The imageFiles exceed 100 MB.');
  const other = images.find(({ fileName }) => !/\.(tiff?|jpe?g|png)$/i.test(fileName));
  if (other) fail(400, `"${other.fileName}" is not a TIFF, JPEG or PNG file.`);
}
