import { randomUUID } from 'node:crypto';
import { Cancellation } from './cancellation.js';

export type Credential =
  | { type: 'bearer'; token: string }
  | { type: 'basic'; username: string; password: string }
  /** The source's service account, used by a configured client. */
  | { type: 'service'; client: string; readOnly: boolean };

export interface CallRecord {
  source: string;
  method: string;
  path: string;
  /** Null when no answer came. */
  status: number | null;
  milliseconds: number;
}

/** Whoever made the request that is being served. */
export interface Caller {
  readonly requestId: string;
  readonly address: string;
  /** Cancelled when the caller stops waiting. */
  readonly cancellation: Cancellation;
  /** The upstream calls made for this request so far. */
  readonly calls: CallRecord[];
  /** Throws when the request brings nothing that opens this source. */
  readonly credentialFor: (sourceId: string) => Credential;
}

/** For calls that answer no HTTP request, such as signing out at shutdown. */
export function gatewayCaller(credential: Credential): Caller {
  const cancellation = new Cancellation();
  return { requestId: randomUUID(), address: 'gateway', cancellation, calls: [], credentialFor: () => credential };
}
