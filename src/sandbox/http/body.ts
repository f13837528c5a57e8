import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { fail, type Body, type UploadedFile } from './messages.js';

export const JSON_TYPE = 'application/json';
export const FORM_TYPE = 'application/x-www-form-urlencoded';
export const MULTIPART_TYPE = 'multipart/form-data';

function mediaTypeOf(request: IncomingMessage): string {
  return (request.headers['content-type'] ?? '').replace(/;.*/, '').trim().toLowerCase();
}

export function hasTextBody(request: IncomingMessage): boolean {
  return [JSON_TYPE, FORM_TYPE].includes(mediaTypeOf(request));
}

export async function readBody(request: IncomingMessage): Promise<Body> {
  const mediaType = mediaTypeOf(request);
  if (mediaType === MULTIPART_TYPE) {
    const { text, files } = await readParts(request).catch(() => fail(400, 'The multipart body is malformed.'));
    return { mediaType, text, value: parseJson(text), files, content: [] };
  }
  const content: Buffer[] = [];
  for await (const chunk of request) content.push(chunk as Buffer);
  const text = hasTextBody(request) ? Buffer.concat(content).toString() : '';
  const value = mediaType === FORM_TYPE ? Object.fromEntries(new URLSearchParams(text)) : parseJson(text);
  return { mediaType, text, value, files: [], content };
}

async function readParts(request: IncomingMessage): Promise<Pick<Body, 'text' | 'files'>> {
  const files: UploadedFile[] = [];
  let text = '';
  const parser = new Busboy({
    headers: request.headers as BusboyHeaders,
    preservePath: true,
    limits: { fieldSize: 16 * 2 ** 20 },
    isPartAFile: (partName, type, fileName) =>
      partName !== 'request' && (fileName !== undefined || type === 'application/octet-stream'),
  });
  parser.on('field', (partName, value) => {
    if (partName === 'request') text = value;
  });
  parser.on('file', (partName, stream, fileName: string | undefined, _encoding, mimeType) => {
    const content: Buffer[] = [];
    files.push({ partName, fileName: fileName ?? '', mimeType, content });
    stream.on('data', (chunk: Buffer) => content.push(chunk));
    stream.on('error', (error: Error) => parser.destroy(error));
  });
  await pipeline(request, parser);
  return { text, files };
}

export function parseJson(text: string): unknown {
  if (text === '') return undefined;
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
