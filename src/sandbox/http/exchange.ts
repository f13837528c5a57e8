import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Reply } from './messages.js';

/** One call that a server received. */
export interface Call {
  method: string;
  /** With the query string. */
  path: string;
  headers: IncomingHttpHeaders;
  /** The parsed JSON or form, or a multipart body's `request` part. */
  body?: unknown;
  /** `body` as it was sent, where every digit of a number matters. */
  bodyText?: string;
  /** The file parts of a multipart body. */
  files?: { partName: string; fileName: string; size: number }[];
  /** 0 until the call is answered, and for a dropped connection. */
  status: number;
  /** The parsed reply, if it was JSON. */
  readonly reply?: unknown;
  /** Whether a fault or an interceptor made the reply. */
  injected?: boolean;
}

/** A call in progress, as an interceptor sees it. */
export interface Exchange {
  /** JSON and form bodies are already here. Uploads stay unread until `handle`. */
  call: Call;
  request: IncomingMessage;
  response: ServerResponse;
  /** Does the server's work, once, and gives the reply without sending it. */
  handle: () => Promise<Reply>;
  /** Cuts the connection. */
  drop: () => void;
}

/**
 * Sees each call first. It may return a reply, write to `response` or `drop` the call;
 * if it does none of these, the call goes on as usual.
 */
export type Interceptor = (exchange: Exchange) => Reply | void | Promise<Reply | void>;
