import { sourceIdOf } from './ids.js';

export const ERROR_CODES = [
  'UNAUTHENTICATED',
  'FORBIDDEN',
  'NOT_FOUND',
  'BAD_USER_INPUT',
  'CONFLICT',
  'LOCKED',
  'UNSUPPORTED',
  'TOO_LARGE',
  'SCAN_LIMIT',
  'RATE_LIMITED',
  'SOURCE_UNAVAILABLE',
  'SOURCE_ERROR',
  'PARTIAL_WRITE',
  'OUTCOME_UNKNOWN',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** What the back end itself said. */
export interface UpstreamDetails {
  status?: number;
  code?: string | number;
  traceId?: string;
  details?: string;
}

export interface ErrorDetails {
  source?: string;
  upstream?: UpstreamDetails;
  retryAfterSeconds?: number;
  /** Where in a formula, pattern or search command the mistake is, counted from 1. */
  position?: number;
  problems?: { field: string; message: string }[];
  entryId?: string;
  /** The steps of a write that did happen. */
  done?: string[];
  /** What the fields that a write expected values of hold now. A blank row is an empty text. */
  current?: { name: string; values: unknown[] }[];
}

/** An error meant for the caller. Any other error is masked before it leaves the gateway. */
export class GatewayError extends Error {
  override readonly name = 'GatewayError';
  readonly extensions: ErrorDetails & { code: ErrorCode };

  constructor(
    readonly code: ErrorCode,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message);
    this.extensions = { ...details, code };
  }
}

export function badInput(message: string, details?: ErrorDetails): GatewayError {
  return new GatewayError('BAD_USER_INPUT', message, details);
}

export function unsupported(source: string, reason: string): GatewayError {
  return new GatewayError('UNSUPPORTED', `Source "${source}" ${reason}`, { source });
}

export function notFound(id: string): GatewayError {
  return new GatewayError('NOT_FOUND', `There is no entry ${quote(id)}.`, { source: sourceIdOf(id) });
}

export function readOnlyClient(source: string): GatewayError {
  return new GatewayError('FORBIDDEN', `This client may only read from source "${source}".`, { source });
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is GatewayError {
  return error instanceof GatewayError && codes.includes(error.code);
}

export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

const LONGEST_QUOTE = 80;

/** A caller's value as it appears in a message: quoted, on one line, and short. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}
