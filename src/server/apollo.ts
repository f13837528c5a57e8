import { ApolloServer, HeaderMap, type ApolloServerPlugin, type GraphQLRequestListener } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { OperationTypeNode, type GraphQLError, type GraphQLFormattedError, type GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { Config } from '../config/schema.js';
import type { Context } from '../graphql/context.js';
import { remember } from '../model/collections.js';
import { compile, type Compiled } from './compile.js';
import { errorFormatter, type ErrorFormatter } from './errors.js';
import type { RequestState } from './request-state.js';

const COMPILED_OPERATIONS = 500;

export type ServerContext = Context & { state: RequestState };

export function createApollo(schema: GraphQLSchema, config: Config, log: Logger): ApolloServer<ServerContext> {
  const formatError = errorFormatter(log);
  return new ApolloServer<ServerContext>({
    schema,
    logger: log,
    formatError,
    csrfPrevention: true,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    persistedQueries: false,
    stopOnTerminationSignals: false,
    plugins: [
      executionPlugin(config.server.executor === 'jit', formatError),
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
}

/**
 * Answers queries from compiled code, and leaves the rest to Apollo. Its `gateway` option could bring an executor too,
 * but wraps each request in getters, which keep all of the request's memory until a full garbage collection.
 */
function executionPlugin(compiles: boolean, formatError: ErrorFormatter): ApolloServerPlugin<ServerContext> {
  const cache = new LRUCache<string, { run?: Compiled }>({ max: COMPILED_OPERATIONS });
  // Apollo does not format, and so does not mask, the errors of a plugin's response.
  const format = (error: GraphQLError): GraphQLFormattedError =>
    formatError({ ...error.toJSON(), extensions: { code: 'INTERNAL_SERVER_ERROR', ...error.extensions } }, error);

  const listener: GraphQLRequestListener<ServerContext> = {
    async responseForOperation({ schema, document, operation, operationName, queryHash, request, contextValue }) {
      const isQuery = operation?.operation === OperationTypeNode.QUERY;
      contextValue.state.operationName = operationName;
      contextValue.state.mustFinish = !isQuery;
      // A mutation waits on its sources, so compiling it would gain nothing.
      if (!compiles || !isQuery) return null;

      const { run } = remember(cache, `${queryHash} ${operationName}`, () => ({
        run: compile(schema, document, operation),
      }));
      const result = await run?.(contextValue, request.variables ?? {});
      if (!result) return null;
      const singleResult = { data: result.data, errors: result.errors?.map(format) };
      return { http: { headers: new HeaderMap() }, body: { kind: 'single', singleResult } };
    },

    willSendResponse({ request, response: { body }, contextValue: { state } }) {
      if (body.kind === 'single') {
        state.errors = body.singleResult.errors;
        if (state.wantsCalls || request.extensions?.upstreamCalls === true) {
          body.singleResult.extensions = { requestId: state.requestId, upstreamCalls: state.calls };
        }
      }
      return Promise.resolve();
    },
  };
  return { requestDidStart: () => Promise.resolve(listener) };
}
