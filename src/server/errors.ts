import { unwrapResolverError } from '@apollo/server/errors';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import type { Logger } from 'pino';
import { GatewayError, type ErrorCode } from '../model/errors.js';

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

export type ErrorFormatter = (formatted: GraphQLFormattedError, error: unknown) => GraphQLFormattedError;

/** Lets through the errors that are meant for the caller. Any other is logged and masked. */
export function errorFormatter(log: Logger): ErrorFormatter {
  return (formatted, error) => {
    const cause = unwrapResolverError(error);
    if (cause instanceof GatewayError) return formatted;
    // A bad date is the same mistake in the operation's text as in a variable.
    const { originalError } = error as GraphQLError;
    if (originalError instanceof GraphQLError && originalError.extensions.code === 'BAD_USER_INPUT') {
      return { ...formatted, extensions: { code: 'BAD_USER_INPUT' } };
    }
    if (formatted.extensions?.code !== INTERNAL.extensions.code) return formatted;
    if (cause instanceof GraphQLError && cause.message.startsWith('Argument "')) {
      return { ...formatted, extensions: { code: 'BAD_USER_INPUT' } };
    }
    logInternal(log, cause);
    return { ...formatted, ...INTERNAL };
  };
}

/** For whatever fails outside an operation. The body has GraphQL's form there too. */
export function httpErrorHandler(
  log: Logger,
  maxBodyBytes: number,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => void {
  return (thrown, _request, reply) => {
    const error = thrown.code === 'FST_ERR_CTP_BODY_TOO_LARGE' ? bodyTooLarge(maxBodyBytes) : thrown;
    const send = (status: number, body: object): void =>
      void reply
        .code(status)
        .type('application/json')
        .send({ errors: [body] });
    if (error instanceof GatewayError) {
      const { message, extensions, code } = error;
      if (extensions.retryAfterSeconds) void reply.header('retry-after', extensions.retryAfterSeconds);
      return send(STATUSES[code] ?? 502, { message, extensions });
    }
    if (error.statusCode && error.statusCode < 500) {
      return send(error.statusCode, { message: error.message, extensions: { code: 'BAD_REQUEST' } });
    }
    logInternal(log, error);
    send(500, INTERNAL);
  };
}

function bodyTooLarge(maxBodyBytes: number): GatewayError {
  return new GatewayError('TOO_LARGE', `The request has more than ${maxBodyBytes} bytes (limits.maxBodyBytes).`);
}

/** Only the stack: an error's other properties may hold a request, and with it a credential. */
function logInternal(log: Logger, error: unknown): void {
  log.error({ stack: error instanceof Error ? error.stack : String(error) }, 'internal error');
}
