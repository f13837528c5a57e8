import type { IncomingMessage } from 'node:http';
import { parseJson } from '../model/json.js';

/** JSON cannot hold a line that starts with two hyphens, so the first such line ends the part. */
const OPERATIONS_PART = /; ?name="?operations\b[^]*?\r\n\r\n([^]*?)\r\n--/i;

/**
 * The upload library reads `operations` with `JSON.parse`, which rounds a long decimal. This listens to the same bytes,
 * and puts the digits back.
 */
export async function withExactNumbers<T>(
  request: IncomingMessage,
  maxPartBytes: number,
  parse: () => Promise<T>,
): Promise<T> {
  const chunks: Buffer[] = [];
  let size = 0;
  const keep = (chunk: Buffer): void => {
    if (size > 2 * maxPartBytes) return;
    chunks.push(chunk);
    size += chunk.length;
  };
  request.on('data', keep);
  const operations = await parse().finally(() => request.off('data', keep));
  const text = OPERATIONS_PART.exec(Buffer.concat(chunks).toString())?.[1];
  if (text) restore(operations, parseJson(text));
  return operations;
}

function restore(rounded: unknown, exact: unknown): void {
  if (typeof rounded !== 'object' || typeof exact !== 'object' || !rounded || !exact) return;
  const target = rounded as Record<string, unknown>;
  for (const [key, value] of Object.entries(exact)) {
    if (typeof target[key] === 'number' && typeof value === 'string') target[key] = value;
    else if (Object.hasOwn(target, key)) restore(target[key], value);
  }
}
