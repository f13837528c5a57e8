import { isUtf8 } from 'node:buffer';
import { quote } from '../../model/errors.js';
import { BadRequest } from '../errors.js';

const MARKS: [charset: string, mark: Buffer][] = [
  ['utf-8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];
const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\.)*\\?)"|([^;]*))/g;

/** By the byte-order mark, else by the declared charset, else as UTF-8. Bytes that do not fit are never guessed at. */
export function decodeText(bytes: Buffer, declared: string | undefined, what: string): string {
  const marked = MARKS.find(([, mark]) => bytes[0] === mark[0] && mark.equals(bytes.subarray(0, mark.length)))?.[0];
  // UTF-8 includes ASCII, where a decoder would take "ASCII" for Windows-1252.
  const charset = marked ?? (!declared || /^(utf-?8|(us-)?ascii)$/i.test(declared) ? 'utf-8' : declared);
  if (!marked && charset === 'utf-8' && isUtf8(bytes)) return bytes.toString();

  const decoder = decoderFor(charset);
  try {
    // Unless it streams, Node 20 reads Windows-1252 as ISO-8859-1, and loses the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new BadRequest(`${what} is not valid ${charset.toUpperCase()}. Send UTF-8, or name the charset that it has.`);
  }
}

function decoderFor(charset: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    throw new BadRequest(`The charset ${quote(charset)} is not known. Send UTF-8.`, 415);
  }
}

/** A parameter of a header such as Content-Type. A backslash escapes only a quote or itself, so a Windows path survives. */
export function parameterOf(header: string | undefined, name: string): string | undefined {
  if (!header?.includes(';')) return undefined;
  for (const [, key, quoted, bare] of header.matchAll(PARAMETER)) {
    if (key?.toLowerCase() === name) return quoted?.replace(/\\(["\\])/g, '$1') ?? bare?.trim();
  }
  return undefined;
}

/** The bytes of a text in which `marker` and two hex digits stand for one. */
export function unescapeBytes(text: string, marker: '%' | '='): Buffer {
  const escape = new RegExp(`${marker}([0-9a-f]{2})`, 'gi');
  return Buffer.from(
    text.replace(escape, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );
}
