import { readdir, readFile } from 'node:fs/promises';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { contentType } from 'mime-types';
import type { Dependencies } from './dependencies.js';
import type { Answer, Step } from './step.js';

// This file is as deep in src/ as in dist/, so both find the package's root.
const ROOT = new URL('../../', import.meta.url);
const ASSETS = new URL('dist/explorer/', ROOT);
const EXAMPLES = new URL('schema/examples/', ROOT);
const ASSET_NAME = /^[\w-]+(\.[\w-]+)+$/;
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; font-src 'self' data:; frame-ancestors 'none'";

export function offerExplorer({ config, explorerHeaders }: Dependencies): Step {
  return (exchange, next) =>
    config.server.explorer && wantsExplorer(exchange.request) ? explorerPage(explorerHeaders) : next(exchange);
}

function wantsExplorer({ method, headers, url }: FastifyRequest): boolean {
  return method === 'GET' && (headers.accept ?? '').includes('text/html') && !/[?&]query=/.test(url);
}

async function explorerPage(headers: Record<string, string>): Promise<Answer> {
  const names = (await readdir(EXAMPLES)).filter((name) => name.endsWith('.graphql')).sort();
  const examples = await Promise.all(names.map((name) => readFile(new URL(name, EXAMPLES), 'utf8')));
  const settings = JSON.stringify({ examples, headers }).replaceAll('<', '\\u003c');
  // The addresses are relative, so the page also works below a proxy's path.
  const body = `<!doctype html>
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
`;
  return {
    status: 200,
    headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': POLICY },
    body,
  };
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
