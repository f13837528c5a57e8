import { pipeline, Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import type { Cancellation } from '../../model/cancellation.js';
import { ACCEPTED_CODINGS, decodersFor, textOf } from './codings.js';
import { repairedPhrase } from './reason-phrases.js';

export type Headers = Record<string, string | string[] | undefined>;

export interface Reply {
  status: number;
  reasonPhrase: string;
  headers: Headers;
  /** Empty when the body is in `stream`. */
  text: string;
  /** The body of a successful download. */
  stream?: Readable;
  /** How long the source took to begin its answer. */
  milliseconds?: number;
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
  /** A transfer may take any time as long as it moves. Anything else has to end by a deadline on the steady clock. */
  patience: { deadline: number } | { idleMs: number };
  cancellation?: Cancellation;
}

/** No whole reply came. */
export class ExchangeFailure extends Error {
  constructor(
    readonly reason: 'timeout' | 'connection' | 'oversized' | 'undecodable' | 'cancelled',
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
  const headers: Record<string, string> = request.isDownload
    ? { ...request.headers }
    : { 'accept-encoding': ACCEPTED_CODINGS, ...request.headers };
  if (isStreamed) headers['content-length'] = String(body.length);
  return new Promise((resolve, reject) => {
    dispatcher.dispatch(
      {
        method,
        origin,
        path,
        headers,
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
  private readonly startedAt = performance.now();
  private readonly timer?: NodeJS.Timeout;
  private readonly cancel = (): void => this.fail('cancelled', 'the caller left');
  private readonly stopListening?: () => void;
  private controller?: Dispatcher.DispatchController;
  private failure?: ExchangeFailure;
  private reply: Reply = { status: 0, reasonPhrase: '', headers: {}, text: '' };
  /** The bytes as they arrive, unless they are simply collected. */
  private arriving?: Readable;
  private size = 0;
  private hasEnded = false;

  constructor(
    private readonly request: Exchange,
    private readonly resolve: (reply: Reply) => void,
    private readonly reject: (failure: ExchangeFailure) => void,
  ) {
    const { patience, cancellation } = request;
    if ('deadline' in patience) {
      this.timer = setTimeout(() => this.fail('timeout', 'no answer in time'), patience.deadline - this.startedAt);
    }
    this.stopListening = cancellation?.onCancel(this.cancel);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    if (this.failure) controller.abort(this.failure);
    else this.controller = controller;
  }

  onResponseStart(controller: Dispatcher.DispatchController, status: number, headers: Headers, reason = ''): void {
    const milliseconds = performance.now() - this.startedAt;
    this.reply = { status, reasonPhrase: repairedPhrase(reason), headers, text: '', milliseconds };
    const isFile = this.request.isDownload && status === 200;
    const coding = status === 204 || headers['content-length'] === '0' ? undefined : headers['content-encoding'];
    if (!isFile && !coding) return;

    const body = this.decodedBody(controller, coding);
    if (!body) return this.fail('undecodable', `a reply that is compressed as "${String(coding).slice(0, 40)}"`);
    if (isFile) return this.resolve({ ...this.reply, stream: body });
    body.on('data', (chunk: Buffer) => this.collect(chunk)).on('end', () => this.finish());
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    if (!this.arriving) this.collect(chunk);
    else if (!this.arriving.push(chunk)) controller.pause();
  }

  onResponseEnd(): void {
    if (this.arriving) this.arriving.push(null);
    else this.finish();
  }

  onResponseError(_controller: unknown, error: NodeJS.ErrnoException): void {
    const code = error.code ?? error.name;
    this.fail(code.endsWith('TIMEOUT') ? 'timeout' : 'connection', `${code}: ${error.message}`);
  }

  private decodedBody(controller: Dispatcher.DispatchController, coding: Headers[string] = ''): Readable | undefined {
    const decoders = decodersFor(coding);
    if (!decoders) return undefined;
    const arriving = (this.arriving = new Readable({ read: () => controller.resume() }));
    const body = decoders.at(-1) ?? arriving;
    if (decoders.length > 0) {
      // The length was that of the compressed bytes.
      delete this.reply.headers['content-length'];
      pipeline([arriving, ...decoders], () => undefined);
    }
    body.on('error', ({ message }) => this.fail('undecodable', `a reply that cannot be decompressed (${message})`));
    return body.on('close', () => (body.readableEnded ? this.end() : this.cancel()));
  }

  private collect(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
    const { maxReplyBytes } = this.request;
    if (this.size > maxReplyBytes) this.fail('oversized', `a reply of more than ${maxReplyBytes} bytes`);
  }

  private finish(): void {
    this.end();
    const body = (this.chunks.length === 1 && this.chunks[0]) || Buffer.concat(this.chunks);
    this.reply.text = textOf(body, headerOf(this.reply, 'content-type'));
    this.resolve(this.reply);
  }

  private fail(reason: ExchangeFailure['reason'], message: string): void {
    if (this.hasEnded) return;
    this.end();
    this.failure = new ExchangeFailure(reason, this.controller !== undefined, message);
    this.controller?.abort(this.failure);
    this.arriving?.destroy(this.failure);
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
