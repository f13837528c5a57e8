import { ApolloServer, HeaderMap, type ApolloServerPlugin, type GraphQLRequestListener } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { GraphQLError, OperationTypeNode, type ValidationRule } from 'graphql';
import type { Dependencies } from '../dependencies.js';
import { errorFormatter } from '../errors.js';
import type { Pipeline } from '../pipeline.js';
import { contextMaker, type ServerContext } from './context.js';
import { documentStore } from './documents.js';

export type ApolloStep = GraphQLRequestListener<ServerContext>;

/** A page on another origin cannot send one of these, or an X-Auth-* header, without the leave of CORS. */
const PREFLIGHT_HEADERS = ['apollo-require-preflight', 'x-apollo-operation-name', 'graphql-preflight', 'authorization'];

export async function startApollo(dependencies: Dependencies, steps: readonly ApolloStep[]): Promise<Pipeline> {
  const { schema, sources, log } = dependencies;
  const preflightHeaders = [...PREFLIGHT_HEADERS, ...[...sources.keys()].map((id) => `x-auth-${id}`)];
  const apollo = new ApolloServer<ServerContext>({
    schema,
    logger: log,
    formatError: errorFormatter(log),
    csrfPrevention: { requestHeaders: preflightHeaders },
    documentStore: documentStore(),
    validationRules: [noSubscriptions],
    introspection: true,
    includeStacktraceInErrorResponses: false,
    persistedQueries: false,
    stopOnTerminationSignals: false,
    plugins: [
      ...steps.map((step): ApolloServerPlugin<ServerContext> => ({ requestDidStart: () => Promise.resolve(step) })),
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await apollo.start();

  const contextOf = contextMaker(dependencies);
  return {
    async answer({ request, asked, search = '' }) {
      const headers = new HeaderMap();
      for (const [name, value] of Object.entries(request.headers)) if (value) headers.set(name, String(value));
      const response = await apollo.executeHTTPGraphQLRequest({
        httpGraphQLRequest: { method: request.method, headers, search, body: asked },
        context: () => Promise.resolve(contextOf(request)),
      });
      if (response.body.kind !== 'complete') throw new Error('The schema has no incremental delivery.');
      return {
        status: response.status ?? 200,
        headers: Object.fromEntries(response.headers),
        body: response.body.string,
      };
    },
    stop: () => apollo.stop(),
  };
}

const noSubscriptions: ValidationRule = (context) => ({
  OperationDefinition(node) {
    if (node.operation !== OperationTypeNode.SUBSCRIPTION) return;
    context.reportError(new GraphQLError('This API has no subscriptions.', { nodes: node }));
  },
});
