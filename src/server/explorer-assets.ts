import { readFile } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import { contentType } from 'mime-types';
import { remember } from '../model/collections.js';
import { codingFor, compress, varyByCoding } from './compression.js';

// This file is as deep in src/ as in dist/, so both find the package's root.
const BUILT = new URL('../../dist/explorer/', import.meta.url);
const NAME = /^[\w-]+(\.[\w-]+)+$/;

export const EXPLORER_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self' data:; frame-ancestors 'none'";

/** Names the explorer's build. An address that has it in `v` never changes its content. */
export function explorerVersion(): Promise<string> {
  return readFile(new URL('version.txt', BUILT), 'utf8').catch(() => 'unbuilt');
}

/** Each file is compressed when it is first asked for, and then kept. */
export function addExplorerAssets(app: FastifyInstance): void {
  const compressed = new Map<string, Promise<Buffer>>();
  app.get<{ Params: { name: string }; Querystring: { v?: unknown } }>('/explorer/:name', async (request, reply) => {
    const { name } = request.params;
    const version = await explorerVersion();
    const coding = codingFor(request, 'keptFile');
    const read = (): Promise<Buffer> => readFile(new URL(name, BUILT));
    const key = `${version} ${coding} ${name}`;
    const reading = (): Promise<Buffer> =>
      coding ? remember(compressed, key, async () => compress(await read(), coding, 'keptFile')) : read();
    const content = NAME.test(name) && (await reading().catch(() => void compressed.delete(key)));
    if (!content) return reply.callNotFound();

    const etag = `W/"${version}"`;
    varyByCoding(reply);
    void reply.headers({
      etag,
      'cache-control': request.query.v === version ? 'public, max-age=31536000, immutable' : 'no-cache',
    });
    if (request.headers['if-none-match']?.includes(etag)) return reply.code(304).send();
    if (coding) void reply.header('content-encoding', coding);
    if (name.endsWith('.html')) void reply.header('content-security-policy', EXPLORER_POLICY);
    return reply.type(contentType(name) || 'application/octet-stream').send(content);
  });
}
