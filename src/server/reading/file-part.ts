import { lookup } from 'mime-types';
import type { Part } from './multipart.js';
import { decodeText, parameterOf, unescapeBytes } from './text.js';

const WHAT = "A file's name";
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(?=\s*(;|$))/;
/** RFC 8187: charset'language'value. */
const EXTENDED = /^([\w-]+)'[\w-]*'(.*)$/;
/** RFC 2047, as .NET writes a name that is not ASCII. The space between two such words is no part of the name. */
const ENCODED_WORD = /=\?([\w-]+)\?([bq])\?([^?\s]*)\?=(?:\s+(?==\?))?/gi;

/** Without any folders, and composed: macOS sends "é" as two characters, which a search for "é" would miss. */
export function fileNameOf({ disposition }: Part): string {
  const [, charset, escaped] = EXTENDED.exec(parameterOf(disposition, 'filename*') ?? '') ?? [];
  const path = escaped
    ? decodeText(unescapeBytes(escaped, '%'), charset, WHAT)
    : plainName(parameterOf(disposition, 'filename') ?? '');
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
  return name === '.' || name === '..' ? '' : name.normalize('NFC');
}

function plainName(sent: string): string {
  return (
    decodeText(Buffer.from(sent, 'latin1'), undefined, WHAT)
      // Browsers escape just these three.
      .replace(/%(22|0D|0A)/g, decodeURIComponent)
      .replace(ENCODED_WORD, (_, charset: string, form: string, text: string) => {
        const bytes = /b/i.test(form) ? Buffer.from(text, 'base64') : unescapeBytes(text.replaceAll('_', ' '), '=');
        return decodeText(bytes, charset, WHAT);
      })
  );
}

export function mediaTypeOf({ type }: Part, fileName: string): string {
  return MEDIA_TYPE.exec(type?.toLowerCase() ?? '')?.[0] ?? (lookup(fileName) || 'application/octet-stream');
}
