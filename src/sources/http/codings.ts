import type { Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';

export const ACCEPTED_CODINGS = 'gzip';

/** Nobody compresses more often than this, and each decoder takes memory. */
const MOST_CODINGS = 3;
const DECODERS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['x-gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress],
]);

/** The streams that undo a `Content-Encoding`, in the order of use. Undefined when one of its codings is unknown. */
export function decodersFor(header: string | string[]): Transform[] | undefined {
  const codings = (
    String(header)
      .toLowerCase()
      .match(/[^\s,]+/g) ?? []
  ).filter((coding) => coding !== 'identity');
  if (codings.length > MOST_CODINGS || !codings.every((coding) => DECODERS.has(coding))) return undefined;
  return codings.reverse().flatMap((coding) => DECODERS.get(coding)?.() ?? []);
}

/** In the charset that the type declares, if that is a known one, and otherwise in UTF-8. */
export function textOf(body: Buffer, contentType = ''): string {
  const charset = /charset="?(?!utf-?8)([\w-]+)/i.exec(contentType)?.[1];
  try {
    return charset ? new TextDecoder(charset).decode(body) : body.toString();
  } catch {
    return body.toString();
  }
}
