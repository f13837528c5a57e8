import { randomBytes } from 'node:crypto';
import type { HttpError, Reply } from '../../http/messages.js';
import { OAuthError } from '../auth/oauth-error.js';

const PROBLEM_TYPES: Record<number, string> = {
  400: 'invalidRequest',
  401: 'unauthorized',
  403: 'accessDenied',
  404: 'notFound',
  409: 'conflict',
  413: 'payloadTooLarge',
  415: 'unsupportedMediaType',
  423: 'locked',
  429: 'tooManyRequests',
};

export function problemJson(error: HttpError, path: string): Record<string, unknown> & { operationId: string } {
  return {
    type: PROBLEM_TYPES[error.status] ?? 'internalServerError',
    title: error.message,
    status: error.status,
    instance: path.replace(/\?.*/, ''),
    operationId: hex(16),
    errorSource: error.errorCode ? 'Laserfiche Server' : 'Api Server',
    errorCode: error.errorCode,
    traceId: `00-${hex(16)}-${hex(8)}-00`,
    ...(error instanceof OAuthError && { type: error.error, error: error.error, error_description: error.message }),
  };
}

export function problemReply(error: HttpError, path: string): Reply {
  const json = problemJson(error, path);
  const headers = {
    'content-type': 'application/problem+json; charset=utf-8',
    'x-requestid': json.operationId,
    'x-apiserver-error': encodeURIComponent(Buffer.from(error.message.slice(0, 200)).toString()),
  };
  return { status: error.status, headers, json };
}

function hex(bytes: number): string {
  return randomBytes(bytes).toString('hex');
}
