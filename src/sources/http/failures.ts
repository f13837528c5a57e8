import { GatewayError, hasCode, type ErrorCode, type UpstreamDetails } from '../../model/errors.js';
import { parseJson } from '../../model/json.js';
import type { Purpose } from './call.js';
import { headerOf, type ExchangeFailure, type Reply } from './exchange.js';
import { redact } from './redact.js';
import type { Shape } from './shapes.js';

const LONGEST_DETAILS = 2000;
const SIGN_IN_AGAIN = 'The credential is wrong or has expired: sign in again.';
const CHECK_FIRST = 'The write may or may not have happened: read before you try it again.';

const CODES: Record<number, ErrorCode> = {
  400: 'BAD_USER_INPUT',
  401: 'UNAUTHENTICATED',
  403: 'FORBIDDEN',
  404: 'NOT_FOUND',
  408: 'SOURCE_UNAVAILABLE',
  409: 'CONFLICT',
  413: 'TOO_LARGE',
  422: 'BAD_USER_INPUT',
  423: 'LOCKED',
  429: 'RATE_LIMITED',
  502: 'SOURCE_UNAVAILABLE',
  503: 'SOURCE_UNAVAILABLE',
  504: 'SOURCE_UNAVAILABLE',
};

const ADVICE: Partial<Record<ErrorCode, string>> = {
  UNAUTHENTICATED: SIGN_IN_AGAIN,
  RATE_LIMITED: 'Try again later.',
  SOURCE_UNAVAILABLE: 'Try again later.',
  OUTCOME_UNKNOWN: CHECK_FIRST,
};

export function isSuccess({ status }: Reply): boolean {
  return status >= 200 && status < 300;
}

export interface Refusal extends Omit<UpstreamDetails, 'status'> {
  /** Where the reply says more than its status does. */
  meaning?: { code: ErrorCode; advice?: string };
}

/** The error for a reply that is no success. `secrets` are cut from whatever the source echoes. */
export function refused(
  source: string,
  purpose: Purpose,
  reply: Reply,
  { meaning, ...said }: Refusal,
  secrets: readonly string[],
): GatewayError {
  const { status } = reply;
  // With these someone has stopped waiting for the server, which may have done the work all the same.
  const isLost = purpose === 'write' && [408, 502, 504].includes(status);
  const code = isLost ? 'OUTCOME_UNKNOWN' : (meaning?.code ?? CODES[status] ?? 'SOURCE_ERROR');
  const shown = (text?: string): string | undefined =>
    text ? redact(text, secrets).slice(0, LONGEST_DETAILS) : undefined;
  const details = shown(said.details);
  const upstream = {
    status,
    code: typeof said.code === 'string' ? shown(said.code) : said.code,
    traceId: shown(said.traceId),
    details,
  };
  const reason = details ? `: ${details.replace(/\.$/, '')}` : '';
  const advice = purpose === 'write' && status >= 500 && !meaning ? CHECK_FIRST : (meaning?.advice ?? ADVICE[code]);
  const message = `Source "${source}" answered ${status}${reason}. ${advice ?? ''}`.trim();
  const wait = code === 'RATE_LIMITED' && { retryAfterSeconds: Math.ceil((retryAfterMs(reply) ?? 10_000) / 1000) };
  return new GatewayError(code, message, { source, upstream, ...wait });
}

/** Throws the error of a call that carried a password, with advice that fits one. */
export function blamePassword(error: unknown): never {
  if (!hasCode(error, 'UNAUTHENTICATED')) throw error;
  const message = error.message.replace(SIGN_IN_AGAIN, 'Check the user name and password.');
  throw new GatewayError(error.code, message, error.extensions);
}

/** The call failed before the source could have seen it. */
export class NeverSent extends GatewayError {}

/** The source had the call, and did not answer in time. */
export class TimedOut extends GatewayError {}

export function unanswered(source: string, purpose: Purpose, failure: ExchangeFailure): GatewayError {
  if (purpose === 'write' && failure.wasSent) return outcomeUnknown(source, failure.message);
  if (failure.reason === 'oversized') return oddReply(source, `${failure.message} (limits.maxReplyBytes)`);
  if (failure.reason === 'undecodable') return oddReply(source, failure.message);
  const message = `Source "${source}" did not answer (${failure.message}). Try again later.`;
  const Failure = !failure.wasSent ? NeverSent : failure.reason === 'timeout' ? TimedOut : GatewayError;
  return new Failure('SOURCE_UNAVAILABLE', message, { source });
}

export function outcomeUnknown(source: string, cause: string): GatewayError {
  const message = `The answer of source "${source}" was lost (${cause}). ${CHECK_FIRST}`;
  return new GatewayError('OUTCOME_UNKNOWN', message, { source });
}

export function oddReply(source: string, what: string, status?: number): GatewayError {
  const message = `Source "${source}" sent ${what}. Check its url and settings with \`ecm-gateway doctor\`.`;
  return new GatewayError('SOURCE_ERROR', message, { source, upstream: status ? { status } : undefined });
}

/** The JSON of a successful reply, which must have the given shape. */
export function readJson<T>(source: string, purpose: Purpose, reply: Reply, shape: Shape<T>): T {
  const json = jsonIn(reply);
  const parsed = json === undefined ? undefined : shape.safeParse(json);
  if (parsed?.success) return parsed.data;

  const issue = parsed?.error.issues[0];
  const what = issue
    ? `JSON of an unexpected shape (at ${issue.path.join('.') || 'the top'}: ${issue.message})`
    : `a reply that is not whole JSON (${headerOf(reply, 'content-type') ?? 'no content type'})`;
  throw purpose === 'write' ? outcomeUnknown(source, what) : oddReply(source, what, reply.status);
}

/** Undefined when the body is not JSON. */
export function jsonIn({ text }: Reply): unknown {
  try {
    return parseJson(text.startsWith('\uFEFF') ? text.slice(1) : text);
  } catch {
    return undefined;
  }
}

/** For a write whose reply says nothing: a page in its place means that something else has answered. */
export function confirmWrite(source: string, reply: Reply): void {
  if (isGarbled(reply)) throw outcomeUnknown(source, 'a reply that is not JSON');
}

export function isGarbled(reply: Reply): boolean {
  return reply.text.trim() !== '' && jsonIn(reply) === undefined;
}

export function retryAfterMs(reply: Reply): number | undefined {
  const header = headerOf(reply, 'retry-after');
  if (!header) return undefined;
  const wait = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}
