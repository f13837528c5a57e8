import { randomUUID } from 'node:crypto';
import { Cancellation } from './cancellation.js';
import type { PendingWrite } from './pending-write.js';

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
  /** Cancelled when the caller stops waiting. A mutation's is cancelled only by a shutdown that cannot wait. */
  readonly cancellation: Cancellation;
  /** The upstream calls made for this request so far. */
  readonly calls: CallRecord[];
  /** Throws when the request brings nothing that opens this source. */
  readonly credentialFor: (sourceId: string) => Credential;
  /** The write that the calls belong to. Its reads are never shared, and no limit stops it between two steps. */
  readonly write?: PendingWrite;
  /** Tells the request that a call which changes something is about to be sent. */
  readonly onWrite?: () => void;
}

/** The same caller, at work on a write. */
export function writingCaller(caller: Caller, write: PendingWrite): Caller {
  return { ...caller, write, onWrite: () => caller.onWrite?.() };
}

/** For calls that answer no HTTP request, such as signing out at shutdown. */
export function gatewayCaller(credential: Credential): Caller {
  const cancellation = new Cancellation();
  return { requestId: randomUUID(), address: 'gateway', cancellation, calls: [], credentialFor: () => credential };
}
