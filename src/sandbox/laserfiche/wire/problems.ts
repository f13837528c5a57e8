import { randomBytes } from 'node:crypto';
import type { HttpError, Reply } from '../../http/messages.js';
import { OAuthError } from '../auth/oauth-error.js';
import type { LaserficheDeviations } from '../settings.js';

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

export function problemReply(error: HttpError, path: string, deviations: LaserficheDeviations): Reply {
  const json = problemJson(error, path);
  if (deviations.nestsErrors && !(error instanceof OAuthError)) {
    return { status: error.status, json: { error: { code: String(error.errorCode ?? ''), message: error.message } } };
  }
  const headers = {
    'content-type': 'application/problem+json; charset=utf-8',
    'x-requestid': json.operationId,
    'x-apiserver-error': encodeURIComponent(Buffer.from(error.message.slice(0, 200)).toString()),
  };
  const date = new Date(Date.now() + (deviations.clockOffsetSeconds ?? 0) * 1000).toUTCString();
  return { status: error.status, headers: { ...headers, date }, json };
}

function hex(bytes: number): string {
  return randomBytes(bytes).toString('hex');
}
