import { ApolloServer, type ApolloServerOptionsWithGateway } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { execute, OperationTypeNode, type ExecutionResult, type GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { Config } from '../config/schema.js';
import type { Context } from '../graphql/context.js';
import { schemas } from '../graphql/schema.js';
import { remember } from '../model/collections.js';
import { compile, type Compiled } from './compile.js';
import { errorFormatter } from './errors.js';
import type { Visit } from './visit.js';

const COMPILED_OPERATIONS = 500;

export type ServerContext = Context & { visit: Visit };

type Gateway = ApolloServerOptionsWithGateway<ServerContext>['gateway'];
type Executor = NonNullable<Awaited<ReturnType<Gateway['load']>>['executor']>;

export function createApollo(config: Config, log: Logger): ApolloServer<ServerContext> {
  const { served: schema } = schemas();
  const executor = executorFor(schema, config.server.executor === 'jit');
  return new ApolloServer<ServerContext>({
    // The `gateway` option is the one way to bring an executor and still have errors formatted and masked.
    gateway: {
      onSchemaLoadOrUpdate(use) {
        use({ apiSchema: schema, coreSupergraphSdl: '' });
        return () => undefined;
      },
      load: () => Promise.resolve({ executor }),
      stop: () => Promise.resolve(),
    },
    logger: log,
    formatError: errorFormatter(log),
    csrfPrevention: true,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    persistedQueries: false,
    stopOnTerminationSignals: false,
    plugins: [
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
}

function executorFor(schema: GraphQLSchema, compiles: boolean): Executor {
  const cache = new LRUCache<string, { run?: Compiled }>({ max: COMPILED_OPERATIONS });

  return async ({ document, operation, operationName, queryHash, request, context }): Promise<ExecutionResult> => {
    const { visit } = context as ServerContext;
    const { variables = {} } = request;
    const isQuery = operation?.operation === OperationTypeNode.QUERY;
    visit.operationName = operationName;
    visit.mustFinish = !isQuery;

    // A mutation waits on its sources, so compiling it would gain nothing.
    const compiled =
      compiles && isQuery
        ? remember(cache, `${queryHash} ${operationName}`, () => ({ run: compile(schema, document, operation) }))
        : {};
    const result = await (compiled.run?.(context, variables) ??
      execute({
        schema,
        document,
        operationName: request.operationName,
        contextValue: context,
        variableValues: variables,
      }));

    visit.errors = result.errors;
    return request.extensions?.upstreamCalls === true || visit.wantsCalls
      ? { ...result, extensions: { requestId: visit.requestId, upstreamCalls: visit.calls } }
      : result;
  };
}
