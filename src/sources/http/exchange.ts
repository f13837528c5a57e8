import { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import type { Cancellation } from '../../model/cancellation.js';

export type Headers = Record<string, string | string[] | undefined>;

export interface Reply {
  status: number;
  reasonPhrase: string;
  headers: Headers;
  /** Empty when the body is in `stream`. */
  text: string;
  /** The body of a successful download. */
  stream?: Readable;
}

/** A body that is sent as it is read, and can be opened again. */
export interface StreamedBody {
  length: number;
  open(): AsyncIterable<Buffer>;
}

export interface Exchange {
  method: string;
  origin: string;
  path: string;
  headers: Record<string, string>;
  body?: string | StreamedBody;
  isDownload: boolean;
  maxReplyBytes: number;
  /** A transfer may take any time as long as it moves. Anything else has to end by the deadline. */
  patience: { deadline: number } | { idleMs: number };
  cancellation?: Cancellation;
}

/** No whole reply came. */
export class ExchangeFailure extends Error {
  constructor(
    readonly reason: 'timeout' | 'connection' | 'oversized' | 'cancelled',
    /** False when the server cannot have seen the request. */
    readonly wasSent: boolean,
    message: string,
  ) {
    super(message);
  }
}

/** One request and its reply, with no policy. */
export function exchange(dispatcher: Dispatcher, request: Exchange): Promise<Reply> {
  const { method, origin, path, body, patience } = request;
  const isStreamed = typeof body === 'object';
  const idleMs = 'idleMs' in patience ? patience.idleMs : 0;
  return new Promise((resolve, reject) => {
    dispatcher.dispatch(
      {
        method,
        origin,
        path,
        headers: isStreamed ? { ...request.headers, 'content-length': String(body.length) } : request.headers,
        body: isStreamed ? Readable.from(body.open(), { objectMode: false }) : body,
        // Whether to repeat a call is decided by its policy, never by the pool.
        idempotent: false,
        headersTimeout: idleMs,
        bodyTimeout: idleMs,
      },
      new Receiver(request, resolve, reject),
    );
  });
}

class Receiver implements Dispatcher.DispatchHandler {
  private readonly chunks: Buffer[] = [];
  private readonly timer?: NodeJS.Timeout;
  private readonly cancel = (): void => this.fail('cancelled', 'the caller left');
  private readonly stopListening?: () => void;
  private controller?: Dispatcher.DispatchController;
  private failure?: ExchangeFailure;
  private reply: Reply = { status: 0, reasonPhrase: '', headers: {}, text: '' };
  private size = 0;
  private hasEnded = false;

  constructor(
    private readonly request: Exchange,
    private readonly resolve: (reply: Reply) => void,
    private readonly reject: (failure: ExchangeFailure) => void,
  ) {
    const { patience, cancellation } = request;
    if ('deadline' in patience) {
      this.timer = setTimeout(() => this.fail('timeout', 'no answer in time'), patience.deadline - Date.now());
    }
    this.stopListening = cancellation?.onCancel(this.cancel);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    if (this.failure) controller.abort(this.failure);
    else this.controller = controller;
  }

  onResponseStart(controller: Dispatcher.DispatchController, status: number, headers: Headers, reason = ''): void {
    this.reply = { status, reasonPhrase: reason, headers, text: '' };
    if (!this.request.isDownload || status !== 200) return;
    this.reply.stream = new Readable({
      read: () => controller.resume(),
      destroy: (error, done) => {
        this.cancel();
        done(error);
      },
    });
    // A failure before anyone reads stays on the stream for its reader, and must not end the process.
    this.reply.stream.on('error', () => undefined);
    this.resolve(this.reply);
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    if (this.reply.stream) {
      if (!this.reply.stream.push(chunk)) controller.pause();
      return;
    }
    this.chunks.push(chunk);
    this.size += chunk.length;
    const { maxReplyBytes } = this.request;
    if (this.size > maxReplyBytes) this.fail('oversized', `a reply of more than ${maxReplyBytes} bytes`);
  }

  onResponseEnd(): void {
    this.end();
    this.reply.stream?.push(null);
    this.reply.text = Buffer.concat(this.chunks).toString();
    this.resolve(this.reply);
  }

  onResponseError(_controller: unknown, error: NodeJS.ErrnoException): void {
    const code = error.code ?? error.name;
    this.fail(code.endsWith('TIMEOUT') ? 'timeout' : 'connection', `${code}: ${error.message}`);
  }

  private fail(reason: ExchangeFailure['reason'], message: string): void {
    if (this.hasEnded) return;
    this.end();
    this.failure = new ExchangeFailure(reason, this.controller !== undefined, message);
    this.controller?.abort(this.failure);
    this.reply.stream?.destroy(this.failure);
    this.reject(this.failure);
  }

  private end(): void {
    this.hasEnded = true;
    clearTimeout(this.timer);
    this.stopListening?.();
  }
}

export function headerOf(reply: Reply, name: string): string | undefined {
  const value = reply.headers[name];
  return Array.isArray(value) ? value[0] : value;
}
