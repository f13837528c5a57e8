import { readdir, readFile } from 'node:fs/promises';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { contentType } from 'mime-types';

// This file is as deep in src/ as in dist/, so both find the package's root.
const ROOT = new URL('../../', import.meta.url);
const ASSETS = new URL('dist/explorer/', ROOT);
const EXAMPLES = new URL('schema/examples/', ROOT);
const ASSET_NAME = /^[\w-]+(\.[\w-]+)+$/;
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self' data:; frame-ancestors 'none'";

export function wantsExplorer({ method, headers, url }: FastifyRequest): boolean {
  return method === 'GET' && (headers.accept ?? '').includes('text/html') && !/[?&]query=/.test(url);
}

export async function sendExplorer(reply: FastifyReply, headers: Record<string, string>): Promise<FastifyReply> {
  const names = (await readdir(EXAMPLES)).filter((name) => name.endsWith('.graphql')).sort();
  const examples = await Promise.all(names.map((name) => readFile(new URL(name, EXAMPLES), 'utf8')));
  const settings = JSON.stringify({ examples, headers }).replaceAll('<', '\\u003c');
  // The addresses are relative, so the page also works below a proxy's path.
  return reply.type('text/html; charset=utf-8').header('content-security-policy', POLICY).send(`<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>ecm-gateway explorer</title>
    <link rel="icon" href="data:," />
    <link rel="stylesheet" href="explorer/main.css" />
  </head>
  <body>
    <div id="graphiql"></div>
    <script id="settings" type="application/json">${settings}</script>
    <script type="module" src="explorer/main.js"></script>
  </body>
</html>
`);
}

export function addExplorerAssets(app: FastifyInstance): void {
  app.get<{ Params: { name: string } }>('/explorer/:name', async ({ params: { name } }, reply) => {
    const content = ASSET_NAME.test(name) ? await readFile(new URL(name, ASSETS)).catch(() => undefined) : undefined;
    if (!content) return reply.callNotFound();
    return reply
      .type(contentType(name) || 'application/octet-stream')
      .header('cache-control', 'max-age=300')
      .send(content);
  });
}
