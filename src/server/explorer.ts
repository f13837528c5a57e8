import type { FastifyRequest } from 'fastify';
import type { Dependencies } from './dependencies.js';
import { EXPLORER_POLICY, explorerVersion } from './explorer-assets.js';
import { examplesFor } from './explorer-examples.js';
import { publicUrlFinder } from './public-url.js';
import type { Answer, Step } from './step.js';

export function offerExplorer(dependencies: Dependencies): Step {
  const { config, sources, explorerHeaders } = dependencies;
  const publicUrlOf = publicUrlFinder(config.server);
  let examples = dependencies.explorerExamples;
  return (exchange, next) => {
    if (!config.server.explorer || !wantsExplorer(exchange.request)) return next(exchange);
    return explorerPage({
      examples: (examples ??= examplesFor(dependencies)),
      headers: explorerHeaders,
      sources: [...sources.values()].map(({ id, capabilities }) => ({ id, capabilities })),
      hasClients: Object.keys(config.clients).length > 0,
      filesUrl: `${publicUrlOf(exchange.request)}/files/`,
    });
  };
}

function wantsExplorer({ method, headers, url }: FastifyRequest): boolean {
  return method === 'GET' && (headers.accept ?? '').includes('text/html') && !/[?&]query=/.test(url);
}

async function explorerPage(settings: object): Promise<Answer> {
  const version = await explorerVersion();
  const json = JSON.stringify(settings).replaceAll('<', '\\u003c');
  // The addresses are relative, so the page also works below a proxy's path.
  const body = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>ecm-gateway explorer</title>
    <link rel="icon" href="data:," />
    <link rel="stylesheet" href="explorer/main.css?v=${version}" />
  </head>
  <body>
    <div id="graphiql"></div>
    <script id="settings" type="application/json">${json}</script>
    <script type="module" src="explorer/main.js?v=${version}"></script>
  </body>
</html>
`;
  return {
    status: 200,
    headers: { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': EXPLORER_POLICY },
    body,
  };
}
