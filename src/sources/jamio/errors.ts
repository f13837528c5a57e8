import { STATUS_CODES } from 'node:http';
import type { ErrorCode, GatewayError } from '../../model/errors.js';
import type { Purpose } from '../http/call.js';
import type { Reply } from '../http/exchange.js';
import { jsonIn, refused, type Refusal } from '../http/failures.js';
import { errorBody } from './wire.js';

/** Jamio documents no status at all, and one error code. Where the status says little, the code's words decide. */
const CODE_WORDS: [RegExp, ErrorCode][] = [
  [/validation/i, 'BAD_USER_INPUT'],
  [/unauthenticated|authentication|credentials|password|login|token|session/i, 'UNAUTHENTICATED'],
  [/notfound/i, 'NOT_FOUND'],
  [/denied|forbidden|permission/i, 'FORBIDDEN'],
  [/locked|frozen/i, 'LOCKED'],
];

export function refusalOf(source: string, purpose: Purpose, reply: Reply, secrets: readonly string[]): GatewayError {
  const { ErrorCode: code, ErrorMessage: message } = errorBody.safeParse(jsonIn(reply)).data ?? {};
  // The details are in the reason phrase, and only there.
  const phrase = reply.reasonPhrase === STATUS_CODES[reply.status] ? '' : reply.reasonPhrase;
  const details = message && !phrase.includes(message) ? [phrase, message].filter(Boolean).join(' - ') : phrase;
  return refused(
    source,
    purpose,
    reply,
    { code: code ?? undefined, details, meaning: meaningOf(reply, purpose, code) },
    secrets,
  );
}

function meaningOf({ status, text }: Reply, purpose: Purpose, errorCode?: string | null): Refusal['meaning'] {
  if (purpose === 'signIn' && (status === 400 || status === 403)) return { code: 'UNAUTHENTICATED' };
  if (status === 404 && text.trimStart().startsWith('<')) {
    return {
      code: 'SOURCE_ERROR',
      advice: "A web page came in place of the API: check the source's `url` and `routes`.",
    };
  }
  if (![400, 403, 409, 500].includes(status)) return undefined;
  const code = CODE_WORDS.find(([words]) => words.test(errorCode ?? ''))?.[1];
  return code && { code };
}
