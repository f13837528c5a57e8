import type { GatewayError } from '../../model/errors.js';
import { isRecord } from '../../model/json.js';
import type { Purpose } from '../http/call.js';
import { headerOf, type Reply } from '../http/exchange.js';
import { jsonIn, refused, type Refusal } from '../http/failures.js';
import { problem, type Problem } from './wire.js';

type Meaning = Refusal['meaning'];

const SESSION_LIMIT = 9030;
const LIMIT_MARGIN_MS = 500;
const TIME_LIMIT_WORDS = /timed? ?out|time limit|too long to/i;
const TOO_COMPLEX: Meaning = { code: 'TOO_LARGE', advice: 'The search is too long or too broad: narrow the filter.' };

/** Server codes whose HTTP status is not documented. */
const MEANINGS: Record<number, Meaning> = {
  9010: { code: 'UNAUTHENTICATED' },
  9011: { code: 'UNAUTHENTICATED', advice: 'The account is locked: ask an administrator.' },
  9013: { code: 'FORBIDDEN' },
  9014: { code: 'LOCKED' },
  // Without this, a mistyped repository would make every entry look as if it did not exist.
  9018: { code: 'SOURCE_ERROR', advice: "Check the source's `repository`." },
  [SESSION_LIMIT]: {
    code: 'RATE_LIMITED',
    advice: 'The session or licence limit is reached, which says nothing about the password. Try again later.',
  },
  9039: { code: 'BAD_USER_INPUT' },
  9066: { code: 'BAD_USER_INPUT' },
  9084: { code: 'BAD_USER_INPUT' },
  9085: { code: 'BAD_USER_INPUT' },
  9268: TOO_COMPLEX,
  9269: TOO_COMPLEX,
  9420: TOO_COMPLEX,
  9516: TOO_COMPLEX,
  9528: { code: 'UNAUTHENTICATED' },
};

const SIGN_IN_MEANINGS: Record<string, Meaning> = {
  invalid_grant: { code: 'UNAUTHENTICATED' },
  invalid_client: { code: 'UNAUTHENTICATED' },
  unauthorized_client: { code: 'UNAUTHENTICATED' },
  unsupported_grant_type: { code: 'UNSUPPORTED' },
};

export function refusalOf(source: string, purpose: Purpose, reply: Reply, secrets: readonly string[]): GatewayError {
  const said = problemIn(jsonIn(reply));
  const details = [...new Set([said?.title ?? said?.error_description, said?.detail])].filter(Boolean).join(' ');
  const isPage = !said && reply.status === 404 && reply.text.trimStart().startsWith('<');
  const meaning = isPage
    ? { code: 'SOURCE_ERROR' as const, advice: "A web page came in place of the API: check the source's `url`." }
    : (MEANINGS[said?.errorCode ?? 0] ?? SIGN_IN_MEANINGS[said?.error ?? '']);
  const refusal = {
    meaning,
    code: said?.errorCode ?? said?.error ?? undefined,
    traceId: said?.traceId ?? said?.operationId ?? headerOf(reply, 'x-requestid'),
    details: details || new URLSearchParams(`e=${headerOf(reply, 'x-apiserver-error') ?? ''}`).get('e') || undefined,
  };
  return refused(source, purpose, reply, refusal, secrets);
}

/** Some builds answer as OData does, with everything under `error`. */
function problemIn(json: unknown): Problem | undefined {
  if (!isRecord(json) || !isRecord(json.error)) return problem.safeParse(json).data;
  const { code, message } = json.error;
  const title = isRecord(message) ? message.value : message;
  return problem.parse({ title, errorCode: code, ...json, error: code, ...json.error });
}

/** The vendor gives the time limits of a simple search and of an export, but not the status that they end with. */
export function isTimeLimit(reply: Reply, limitMs: number): boolean {
  if ([401, 403, 429].includes(reply.status)) return false;
  if ((reply.milliseconds ?? 0) >= limitMs - LIMIT_MARGIN_MS) return true;
  if (reply.status < 400) return false;
  const said = problemIn(jsonIn(reply));
  const isKnown = (said?.errorCode ?? 0) in MEANINGS;
  return (
    !isKnown && ([408, 500, 504].includes(reply.status) || TIME_LIMIT_WORDS.test(`${said?.title} ${said?.detail}`))
  );
}

/** For a failure that arrives inside a successful reply, as a task's does. */
export function refusalInside(
  source: string,
  said: { status?: number | null; title?: string | null; errorCode?: number | null; traceId?: string | null },
): GatewayError {
  const reply = { status: said.status ?? 500, reasonPhrase: '', headers: {}, text: JSON.stringify(said) };
  return refusalOf(source, 'read', reply, []);
}
