import { unwrapResolverError } from '@apollo/server/errors';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { GraphQLError, isValueNode, type GraphQLFormattedError } from 'graphql';
import type { Logger } from 'pino';
import { GatewayError, type ErrorCode } from '../model/errors.js';
import { Overloaded } from '../model/heap-share.js';
import { locationsOf } from './execution/documents.js';

const LONGEST_MESSAGE = 2000;
const INTERNAL = { message: 'Internal server error', extensions: { code: 'INTERNAL_SERVER_ERROR' } };

const STATUSES: Partial<Record<ErrorCode, number>> = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  TOO_LARGE: 413,
  LOCKED: 423,
  RATE_LIMITED: 429,
  UNSUPPORTED: 501,
  SOURCE_UNAVAILABLE: 503,
};

/** A request that is wrong as HTTP, before GraphQL comes into it. */
export class BadRequest extends Error {
  constructor(
    message: string,
    readonly statusCode = 400,
  ) {
    super(message);
  }
}

export type ErrorFormatter = (formatted: GraphQLFormattedError, error: unknown) => GraphQLFormattedError;

/** Lets through the errors that are meant for the caller. Any other is logged and masked. */
export function errorFormatter(log: Logger): ErrorFormatter {
  return (given, error) => {
    const { nodes, originalError } = error as GraphQLError;
    const formatted = { ...given, locations: given.locations ?? locationsOf(nodes) };
    const cause = unwrapResolverError(error);
    if (cause instanceof GatewayError) return formatted;
    // graphql-js quotes a whole value that it refuses, once for each fault in it.
    if (given.message.length > LONGEST_MESSAGE) formatted.message = shortened(given.message);
    const isInternal = formatted.extensions?.code === INTERNAL.extensions.code;
    // A bad date is the same mistake in the operation's text as in a variable.
    const isBadScalar = originalError instanceof GraphQLError && originalError.extensions.code === 'BAD_USER_INPUT';
    if (isBadScalar || (isInternal && isAboutArgument(cause))) {
      return { ...formatted, extensions: { code: 'BAD_USER_INPUT' } };
    }
    if (!isInternal) return formatted;
    logInternal(log, cause);
    return { ...formatted, ...INTERNAL };
  };
}

/** Such as a variable that is null where its argument may not be, which shows only when the field is run. */
function isAboutArgument(error: unknown): boolean {
  return error instanceof GraphQLError && (error.nodes?.some(isValueNode) ?? false);
}

function shortened(message: string): string {
  return `${message.slice(0, LONGEST_MESSAGE / 2)}…${message.slice(-LONGEST_MESSAGE / 2)}`;
}

/** For whatever fails outside an operation. The body has GraphQL's form there too. */
export function httpErrorHandler(
  log: Logger,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => void {
  return (error, _request, reply) => {
    const send = (status: number, body: object): void =>
      void reply
        .code(status)
        .type('application/json')
        .send({ errors: [body] });
    if (error instanceof GatewayError) {
      const { message, extensions, code } = error;
      if (extensions.retryAfterSeconds) void reply.header('retry-after', extensions.retryAfterSeconds);
      return send(error instanceof Overloaded ? 503 : (STATUSES[code] ?? 502), { message, extensions });
    }
    if (error.statusCode && error.statusCode < 500) {
      return send(error.statusCode, { message: error.message, extensions: { code: 'BAD_REQUEST' } });
    }
    logInternal(log, error);
    send(500, INTERNAL);
  };
}

/** Only the stack: an error's other properties may hold a request, and with it a credential. */
function logInternal(log: Logger, error: unknown): void {
  log.error({ stack: error instanceof Error ? error.stack : String(error) }, 'internal error');
}
