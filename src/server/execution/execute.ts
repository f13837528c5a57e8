import { HeaderMap } from '@apollo/server';
import { execute as executePlainly, OperationTypeNode, type GraphQLError, type GraphQLFormattedError } from 'graphql';
import { Overloaded } from '../../model/heap-share.js';
import type { Dependencies } from '../dependencies.js';
import { errorFormatter } from '../errors.js';
import type { ApolloStep } from './apollo.js';
import { CompiledQueries } from './compiled-queries.js';
import { withFloatsRounded } from './long-numbers.js';
import { wronglyNull } from './null-variables.js';

/**
 * Runs the operation, from compiled code where there is some, and within the limits on its result. Apollo's `gateway`
 * option could bring an executor too, but wraps each request in getters, which keep all of the request's memory until a
 * full garbage collection.
 */
export function execute({ config, schema, log }: Dependencies): ApolloStep {
  const compiledQueries = config.server.executor === 'jit' ? new CompiledQueries(schema) : undefined;
  const formatError = errorFormatter(log);
  // Apollo does not format, and so does not mask, the errors of a plugin's response.
  const format = (error: GraphQLError): GraphQLFormattedError =>
    formatError({ ...error.toJSON(), extensions: { code: 'INTERNAL_SERVER_ERROR', ...error.extensions } }, error);

  return {
    async responseForOperation({ document, operation, operationName, queryHash = '', request, contextValue }) {
      // Null leaves it to Apollo to say what is wrong: here with the operation's name, and below with its variables.
      if (!operation) return null;
      const { state, result: meter } = contextValue;
      const isQuery = operation.operation === OperationTypeNode.QUERY;
      state.document = document;
      state.operationName = operationName;
      state.mustFinish = !isQuery;
      if (state.longNumbers.size > 0) {
        request.variables = withFloatsRounded(schema, operation, request.variables ?? {}, state.longNumbers);
      }

      const variableValues = request.variables ?? {};
      meter.unseenError = wronglyNull(schema, document, operation, variableValues);
      // A mutation waits on its sources, so compiling it would gain nothing.
      const compiled = isQuery ? compiledQueries?.find(queryHash, document, operation) : undefined;
      const { data, errors } = await meter.measure(
        () =>
          compiled?.run(contextValue, variableValues) ??
          executePlainly({ schema, document, operationName, variableValues, contextValue }),
      );
      if (data === undefined) return null;

      const singleResult = { data, errors: errors?.map(format) };
      // A proxy may send a request again after a 503, which only a query can take.
      const isShed = isQuery && errors?.[0]?.originalError instanceof Overloaded;
      const http = isShed
        ? { status: 503, headers: new HeaderMap([['retry-after', '1']]) }
        : { headers: new HeaderMap() };
      return { http, body: { kind: 'single', singleResult } };
    },
  };
}
