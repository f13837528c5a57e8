import { lookup } from 'mime-types';
import { extensionOf, sizeOf } from '../../common/content.js';
import { pageImage } from '../../common/page-image.js';
import { fail, type UploadedFile } from '../../http/messages.js';
import { requireUnlocked } from '../access.js';
import type { Context } from '../context.js';
import { stateOf, type Entry, type EntryState, type Page, type StoredFile } from '../model.js';
import type { FileOptions, Placement } from '../wire/requests.js';
import { linkAdder, withMetadata } from './metadata.js';
import { createEntry } from './tree.js';
import { save } from './versions.js';

const PAGE_EXTENSIONS = ['txt', 'tif', 'tiff', 'bmp', 'pcx', 'jpg', 'jpeg', 'gif', 'png'];

export interface Uploads {
  file?: UploadedFile;
  images: UploadedFile[];
}

export function importDocument(
  context: Context,
  folder: Entry,
  request: Placement & FileOptions,
  { file, images }: Uploads,
): Entry {
  const { store, settings } = context;
  const uploads = { file: file && sizeOf(file.content) > 0 ? file : undefined, images };
  if (settings.hosting === 'self-hosted' && !uploads.file) fail(400, 'This server needs a file that is not empty.');
  const empty: EntryState = { fields: {}, tags: [], pages: [] };
  const state = withMetadata(store, withUploads(empty, uploads, request), request.metadata ?? {});
  if (settings.deviations.importDropsFields) {
    state.fields = Object.fromEntries((store.templates.named(state.template)?.fields ?? []).map((name) => [name, []]));
  }
  const addLinks = linkAdder(context, request.metadata?.links ?? []);
  const document = createEntry(context, folder, request, { type: 'Document', ...state });
  addLinks(document.id);
  return document;
}

/** Writes in one step, or, as the chunked route does, the file and then the metadata. Each step may make a version. */
export function updateDocument(
  context: Context,
  document: Entry,
  request: FileOptions,
  uploads: Uploads,
  steps: 'together' | 'separately',
): void {
  const { file, images } = uploads;
  if (!file && images.length === 0 && !request.metadata) fail(400, 'An update needs a file, imageFiles or metadata.');
  if (file && sizeOf(file.content) === 0) fail(400, 'The file is empty. DELETE Document/Edoc removes a file.');
  requireUnlocked(context, document);
  const withFiles = withUploads(stateOf(document), uploads, request);
  const complete = withMetadata(context.store, withFiles, request.metadata ?? {});
  const addLinks = linkAdder(context, request.metadata?.links ?? []);
  if (steps === 'separately' && request.metadata) save(context, document, withFiles);
  save(context, document, complete);
  addLinks(document.id);
}

export function electronicFile({ fileName, mimeType, content }: UploadedFile): StoredFile {
  return { extension: extensionOf(fileName), mimeType, content };
}

function withUploads(state: EntryState, { file, images }: Uploads, options: FileOptions): EntryState {
  const imagePages = images.map((image) => pageFrom(image, options.generateImagePagesText ?? true));
  if (!file) return { ...state, pages: [...state.pages, ...imagePages] };

  const { generateText, generatePages, keepPdfAfterImport } = options.pdfOptions ?? {};
  if (!options.importAsElectronicDocument && PAGE_EXTENSIONS.includes(extensionOf(file.fileName).toLowerCase())) {
    if (images.length > 0) fail(400, 'A file that becomes pages cannot come with imageFiles.');
    return { ...state, pages: [...state.pages, pageFrom(file, generateText ?? false)] };
  }
  const text = generateText ? recognizedText(file) : undefined;
  const rendered = generatePages ? [{ image: pageImage(0), text }] : [];
  const keepsFile = !generatePages || keepPdfAfterImport !== false;
  return {
    ...state,
    file: keepsFile ? { ...electronicFile(file), text } : undefined,
    pages: [...state.pages, ...rendered, ...imagePages],
  };
}

function pageFrom(file: UploadedFile, recognize: boolean): Page {
  const mimeType = lookup(file.fileName) || file.mimeType;
  if (mimeType === 'text/plain') return { text: Buffer.concat(file.content).toString() };
  return { image: { mimeType, content: file.content }, text: recognize ? recognizedText(file) : undefined };
}

/** There is no OCR here, but a caller can still tell whether it was asked for. */
function recognizedText(file: UploadedFile): string {
  return `Text of ${file.fileName}`;
}
