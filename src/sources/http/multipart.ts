import { randomUUID } from 'node:crypto';
import type { IncomingFile } from '../../model/changes.js';
import type { Call } from './call.js';

export type Part = { name: string; json: unknown } | { name: string; file: IncomingFile };

/** A form-data body of known length. `FormData` cannot stream a file that has no path, nor be sent twice. */
export function multipart(parts: readonly Part[]): Pick<Call, 'headers' | 'body'> {
  const boundary = randomUUID();
  const pieces = parts.flatMap((part): (Buffer | IncomingFile)[] => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name="${part.name}"`;
    if ('json' in part) return [Buffer.from(`${head}\r\n\r\n${JSON.stringify(part.json)}\r\n`)];
    const { file } = part;
    const fileHead = `${head}; filename="${escapeName(file.name)}"\r\nContent-Type: ${file.mediaType}\r\n\r\n`;
    return [Buffer.from(fileHead), file, Buffer.from('\r\n')];
  });
  pieces.push(Buffer.from(`--${boundary}--\r\n`));

  return {
    headers: { 'content-type': `multipart/form-data; boundary=${boundary}` },
    body: {
      length: pieces.reduce((sum, piece) => sum + (Buffer.isBuffer(piece) ? piece.length : piece.size), 0),
      async *open() {
        for (const piece of pieces) yield* Buffer.isBuffer(piece) ? [piece] : piece.read();
      },
    },
  };
}

/** As browsers do it, and for whatever else could end the quoted name or the line. */
function escapeName(name: string): string {
  return name.replace(/["\\\p{Cc}]/gu, encodeURIComponent);
}
