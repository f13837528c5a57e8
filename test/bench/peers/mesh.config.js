import { env } from 'node:process';
import { defineConfig } from '@graphql-mesh/compose-cli';
import { loadOpenAPISubgraph } from '@omnigraph/openapi';

export const composeConfig = defineConfig({
  subgraphs: [
    {
      sourceHandler: loadOpenAPISubgraph('Laserfiche', {
        source: env.OPENAPI_FILE,
        endpoint: env.UPSTREAM_URL,
        operationHeaders: { authorization: '{context.headers.authorization}' },
      }),
    },
  ],
});
