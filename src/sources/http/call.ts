import { hash } from 'node:crypto';
import { Cancellation } from '../../model/cancellation.js';
import type { Caller, Credential } from '../../model/caller.js';
import type { Reply, StreamedBody } from './exchange.js';

/** What a call is for, which decides how it may be repeated, shared and cancelled. */
export type Purpose =
  | 'read'
  /** A read whose answer serves only once, such as a download link. */
  | 'ownRead'
  /** Opens something that must be closed later, so its answer is always waited for. */
  | 'open'
  /** Closes it: this goes first in the queue, and on when the caller has left. */
  | 'close'
  | 'signIn'
  /** Stages data for a write, and changes nothing by itself. */
  | 'stage'
  | 'write';

interface Policy {
  /** `refusals` repeats only what the server cannot have acted on. */
  repeat: 'failures' | 'refusals' | 'never';
  endsWithCaller: boolean;
}

export const POLICIES: Record<Purpose, Policy> = {
  read: { repeat: 'failures', endsWithCaller: true },
  ownRead: { repeat: 'failures', endsWithCaller: true },
  open: { repeat: 'refusals', endsWithCaller: false },
  close: { repeat: 'failures', endsWithCaller: false },
  signIn: { repeat: 'never', endsWithCaller: false },
  // A mutation is not cancelled when its caller leaves, only by a shutdown that cannot wait.
  stage: { repeat: 'failures', endsWithCaller: true },
  write: { repeat: 'never', endsWithCaller: true },
};

export interface Call {
  purpose: Purpose;
  method: string;
  origin: string;
  path: string;
  headers: Record<string, string>;
  body?: string | StreamedBody;
  isDownload?: boolean;
  /** Added to the timeout, for a route that is meant to hold its answer back. */
  extraPatienceMs?: number;
  /** Work that may rightly take long, such as a search. It has a timeout of its own, but no longer to wait in a queue. */
  isLong?: boolean;
  /** Picks replies that the caller deals with itself, so that they are neither repeated nor followed. */
  isFinal?: (reply: Reply) => boolean;
  /** What the call draws on: by default the calls a minute. Storage addresses draw on nothing. */
  cost?: 'transfer' | 'search' | 'none';
}

/** Who a call is made for. */
export interface Principal {
  caller: Caller;
  /** A digest of the credential: the key of everything that is shared or cached. */
  key: string;
  /** Takes one turn in a queue. Clients of one service account are separate parties. */
  party: string;
  readOnly: boolean;
}

export function principalOf(caller: Caller, credential: Credential): Principal {
  if (credential.type === 'service') {
    return { caller, key: 'service', party: `client ${credential.client}`, readOnly: credential.readOnly };
  }
  const key = digest(credential);
  return { caller, key, party: key, readOnly: false };
}

/** For the calls that sign in, when there is no credential yet. */
export function strangerOf(caller: Caller): Principal {
  return { caller, key: 'nobody', party: caller.address, readOnly: false };
}

/** For work that others share, or that must be finished: it goes on when the caller leaves. */
export function detach(principal: Principal): Principal {
  return { ...principal, caller: { ...principal.caller, cancellation: new Cancellation() } };
}

export function digest(secret: unknown): string {
  return hash('sha256', JSON.stringify(secret), 'base64url');
}

/** An API's root address, split once. */
export interface BaseUrl {
  origin: string;
  path: string;
}

export function splitUrl(url: string | URL): BaseUrl {
  const { origin, pathname, search } = new URL(url);
  return { origin, path: pathname + search };
}

export function baseUrlOf(url: string): BaseUrl {
  const { origin, path } = splitUrl(url);
  return { origin, path: path.replace(/\/$/, '') };
}

export type Query = Record<string, string | number | boolean | readonly string[] | undefined>;

/** Spaces become %20, which every server reads the same way. */
export function queryString(query: Query = {}): string {
  const pairs: string[] = [];
  for (const [name, value] of Object.entries(query)) {
    if (value === undefined) continue;
    for (const item of typeof value === 'object' ? value : [value]) pairs.push(`${name}=${encodeText(String(item))}`);
  }
  return pairs.length > 0 ? `?${pairs.join('&')}` : '';
}

/** Text for a URL. The detour through UTF-8 replaces half a surrogate pair, which would otherwise throw. */
export function encodeText(text: string): string {
  return encodeURIComponent(/[\uD800-\uDFFF]/.test(text) ? Buffer.from(text).toString() : text);
}
