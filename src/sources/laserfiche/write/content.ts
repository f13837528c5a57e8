import type { Content, IncomingFile } from '../../../model/changes.js';
import { badInput, GatewayError, quote } from '../../../model/errors.js';
import { requireCapability } from '../../../model/source.js';
import { multipart, type Part } from '../../http/multipart.js';
import type { WriteProgress } from '../../write-progress.js';
import type { Api, Request, Server } from '../api.js';
import { entryRoute } from '../ids.js';

const MOST_IMAGES = 10;
const MOST_IMAGE_BYTES = 100 * 2 ** 20;
const IMAGE = /\.(tiff?|jpe?g|png)$/i;
const BECOMES_PAGES = /\.(txt|tiff?|bmp|pcx|jpe?g|gif|png)$/i;
const IMAGE_TYPES = {
  BLACK_AND_WHITE: 'BlackAndWhite',
  STANDARD_COLOR: 'StandardColor',
  HIGH_QUALITY_COLOR: 'HighQualityColor',
};

/** Refuses, before anything is sent, what the server is documented to refuse. */
export function checkContent(server: Server, { file, imagePages, processing }: Content): void {
  if (imagePages.length === 0) return;
  requireCapability(server, 'PAGES');
  if (imagePages.length > MOST_IMAGES) {
    throw badInput(`imagePages takes at most ${MOST_IMAGES} files at a time, but got ${imagePages.length}.`);
  }
  if (sizeOf(imagePages) > MOST_IMAGE_BYTES) {
    const message = `imagePages takes at most 100 MB together, but got ${sizeOf(imagePages)} bytes. Send them in turns.`;
    throw new GatewayError('TOO_LARGE', message, { source: server.id });
  }
  const odd = imagePages.find(
    ({ name, mediaType, size }) => size === 0 || !(IMAGE.test(name) || IMAGE.test(mediaType.replace('/', '.'))),
  );
  if (odd) {
    throw badInput(`imagePages takes TIFF, JPEG and PNG images, and ${quote(odd.name)} is none of these, or is empty.`);
  }
  if (file && !processing.keepAsFile && BECOMES_PAGES.test(file.name)) {
    throw badInput(
      `With keepAsFile: false, ${quote(file.name)} becomes pages, which cannot go together with imagePages.`,
    );
  }
}

export function sizeOf(files: readonly (IncomingFile | undefined)[]): number {
  return files.reduce((sum, file) => sum + (file?.size ?? 0), 0);
}

/** The options that concern the file, as v2 spells them. */
export function fileOptions({ file, processing }: Content): object {
  if (!file) return {};
  const { keepAsFile, generateText, generatePages, pageImageType } = processing;
  const pdfOptions = {
    generateText: generateText ?? undefined,
    generatePages: generatePages ?? undefined,
    generatePagesImageType: pageImageType ? IMAGE_TYPES[pageImageType] : undefined,
  };
  const hasOptions = Object.values(pdfOptions).some((option) => option !== undefined);
  return { importAsElectronicDocument: keepAsFile, pdfOptions: hasOptions ? pdfOptions : undefined };
}

interface MetadataBody {
  templateName?: string;
  fields?: readonly object[];
  tags?: readonly string[];
  links?: readonly object[];
}

/** The `metadata` of a v2 import or update, without its empty parts; undefined when there is none. */
export function metadataBody(parts: MetadataBody): MetadataBody | undefined {
  const given = Object.entries<{ length: number } | undefined>({ ...parts }).filter(([, part]) => part?.length);
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

/** A v2 import or update in one multipart request. */
export function contentRequest(method: string, route: string, content: Content, properties: object): Request {
  const { file, imagePages, processing } = content;
  const generateImagePagesText = imagePages.length > 0 ? (processing.ocrImagePages ?? undefined) : undefined;
  const parts: Part[] = [
    ...(file ? [{ name: 'file', file }] : []),
    { name: 'request', json: { ...properties, ...fileOptions(content), generateImagePagesText } },
    ...imagePages.map((image) => ({ name: 'imageFiles', file: image })),
  ];
  const isTransfer = method === 'POST' || parts.length > 1;
  return { purpose: 'write', method, route, cost: isTransfer ? 'transfer' : undefined, ...multipart(parts) };
}

/** A chunked upload carries no image pages, so they follow it. */
export async function appendImagePages(api: Api, id: string, content: Content, progress: WriteProgress): Promise<void> {
  if (content.imagePages.length === 0) return;
  const request = contentRequest('PATCH', entryRoute(id, 'Document'), { ...content, file: undefined }, {});
  await progress.run('added the image pages', () => api.send(request));
}
