import { hash } from 'node:crypto';
import { Upload } from 'graphql-upload-minimal';
import { badInput, GatewayError } from '../../model/errors.js';
import { isRecord } from '../../model/json.js';
import type { Dependencies } from '../dependencies.js';
import type { RequestState } from '../request-state.js';
import type { Answer, Step } from '../step.js';
import type { Kept, Outcome } from './key-store.js';
import { mutationsOf } from './mutations.js';

const KEY = /^[\x20-\x7e]{1,255}$/;
/** After one of these, with nothing written, the same request may well succeed. */
const PASSING = ['UNAUTHENTICATED', 'RATE_LIMITED', 'SOURCE_UNAVAILABLE', 'SOURCE_ERROR', 'LOCKED'];

/** Runs a mutation that has an `Idempotency-Key` at most once, and gives its answer again to each repeat. */
export function answerOnce({ schema, sources, idempotencyKeys }: Dependencies): Step {
  const credentialHeaders = ['authorization', ...[...sources.keys()].sort().map((id) => `x-auth-${id}`)];
  return (exchange, next) => {
    const { request, state, asked } = exchange;
    const key = request.headers['idempotency-key'];
    if (key === undefined || request.method !== 'POST' || !isRecord(asked)) return next(exchange);
    const { writes, signsIn } = mutationsOf(schema, asked.query, asked.operationName);
    const credentials = credentialHeaders.flatMap((name) =>
      request.headers[name] ? [[name, request.headers[name]]] : [],
    );
    // Nothing can be written without a credential.
    if (!writes || credentials.length === 0) return next(exchange);
    if (signsIn) {
      throw badInput(
        "A sign-in's answer is never kept, so a request with an Idempotency-Key cannot both sign in and write.",
      );
    }
    if (!KEY.test(String(key))) throw badInput('An Idempotency-Key has 1 to 255 ASCII characters. A UUID will do.');

    const fingerprint = digestOf([asked.query, asked.operationName ?? null, asked.variables ?? {}]);
    const first = async (): Promise<Outcome> => {
      const files = {};
      if (state.uploads) state.uploads.digests = files;
      const answer = await next(exchange);
      return { answer, files, keeps: keepingOf(state, answer) };
    };
    const repeat = (kept: Kept): Promise<Answer> => replay(kept, fingerprint, state);
    return idempotencyKeys.once(digestOf([credentials, key]), fingerprint, state.cancellation, { first, repeat });
  };
}

function keepingOf({ mayHaveWritten, uploads, errors = [] }: RequestState, { status }: Answer): Outcome['keeps'] {
  if (mayHaveWritten || (status === 200 && errors.length === 0)) return 'write';
  const mayPass = errors.some(({ extensions }) => PASSING.includes(String(extensions?.code)));
  return status !== 200 || mayPass || uploads?.isBroken ? undefined : 'refusal';
}

async function replay(kept: Kept, fingerprint: string, { uploads }: RequestState): Promise<Answer> {
  const another = (): GatewayError =>
    new GatewayError('CONFLICT', 'This Idempotency-Key was used for another request. Give each write its own key.');
  if (kept.fingerprint !== fingerprint) throw another();
  if (!kept.files) {
    const problem = 'The replica that ran the first request with this Idempotency-Key was lost before it answered.';
    throw new GatewayError('OUTCOME_UNKNOWN', `${problem} Look at what is stored before you write with a new key.`);
  }
  const files = Object.entries(kept.files);
  const digests = files.length > 0 ? await uploads?.skim() : {};
  if (files.some(([place, digest]) => digests?.[place] !== digest)) throw another();
  if (!kept.answer) {
    throw new GatewayError(
      'CONFLICT',
      'The request with this Idempotency-Key has been run, but its answer is no longer kept.',
    );
  }
  return { ...kept.answer, headers: { ...kept.answer.headers, 'idempotent-replayed': 'true' } };
}

/** The order of an object's members makes no difference, as some languages do not keep one. */
function digestOf(value: unknown): string {
  const canonical = (_key: string, member: unknown): unknown => {
    if (member instanceof Upload) return { file: true };
    return isRecord(member) ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1))) : member;
  };
  return hash('sha256', JSON.stringify(value, canonical), 'base64url');
}
