import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { sizeOf } from '../common/content.js';
import { hasTextBody, parseJson, readBody } from './body.js';
import type { Call, Exchange, Interceptor } from './exchange.js';
import { faultInjector, type Faults } from './faults.js';
import { HttpError, type App, type Body, type Reply } from './messages.js';
import { jsonTextOf, send } from './send.js';

const LOGGED_CALLS = 2000;

/** What a test can see and steer of either server. */
export interface ServerHandle {
  /** The API's base URL. */
  url: string;
  /** The latest 2,000 calls, in order of arrival. */
  calls: Call[];
  clearCalls: () => void;
  /** Reports each call once its outcome is known. Returns a remover. */
  onCall: (listener: (call: Call) => void) => () => void;
  /** Returns a remover. */
  intercept: (interceptor: Interceptor) => () => void;
  /** How many 429s the server has given since it started. */
  rateLimited: () => number;
}

/** Serves an app over HTTP, with the call log, the interceptors and the faults around it. */
export class SandboxServer {
  private readonly server = createServer({ requestTimeout: 0, keepAliveTimeout: 120_000 }, (request, response) => {
    void this.serve(request, response);
  });
  private readonly calls: Call[] = [];
  private readonly listeners = new Set<(call: Call) => void>();
  private readonly interceptors = new Set<Interceptor>();
  private readonly injectFaults: Interceptor;
  private rateLimited = 0;

  constructor(
    private readonly app: App,
    faults: Faults,
  ) {
    this.injectFaults = faultInjector(faults, app);
  }

  async listen(host: string, port: number, basePath: string): Promise<ServerHandle> {
    await once(this.server.listen(port, host), 'listening');
    const hostname = host.includes(':') ? `[${host}]` : host;
    return {
      url: `http://${hostname}:${(this.server.address() as AddressInfo).port}${basePath}`,
      calls: this.calls,
      clearCalls: () => void this.calls.splice(0),
      onCall: (listener) => register(this.listeners, listener),
      intercept: (interceptor) => register(this.interceptors, interceptor),
      rateLimited: () => this.rateLimited,
    };
  }

  async close(): Promise<void> {
    if (!this.server.listening) return;
    const closed = once(this.server.close(), 'close');
    this.server.closeAllConnections();
    await closed;
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const call: Call = { method: request.method ?? '', path: request.url ?? '', headers: request.headers, status: 0 };
    if (this.calls.push(call) > LOGGED_CALLS) this.calls.shift();

    const { socket } = request;
    const reply = await this.answer(call, request, response).catch((error) => this.errorReply(error, call));
    if (reply && !response.headersSent && !socket.destroyed) {
      const text = jsonTextOf(reply);
      // Parsed on demand: the text is smaller to keep, and most replies are never looked at.
      Object.defineProperty(call, 'reply', { enumerable: true, get: () => parseJson(text ?? '') });
      send(response, reply, text);
    }
    if (response.headersSent) call.status = response.statusCode;
    if (call.status === 429) this.rateLimited++;
    for (const listener of this.listeners) listener(call);
  }

  /** The reply to send; nothing when an interceptor has taken the connection over. */
  private async answer(call: Call, request: IncomingMessage, response: ServerResponse): Promise<Reply | undefined> {
    const textBody = hasTextBody(request) ? await readAndLog(request, call) : undefined;
    let handled: Promise<Reply> | undefined;
    const work = async (): Promise<Reply> => {
      const body = textBody ?? (await readAndLog(request, call));
      const url = new URL(`http://${request.headers.host}${call.path}`);
      return this.app.handle({ method: call.method, url, headers: request.headers, body });
    };
    const exchange: Exchange = {
      call,
      request,
      response,
      handle: () => (handled ??= work().catch((error) => this.errorReply(error, call))),
      drop: () => void response.destroy(),
    };
    for (const interceptor of [...this.interceptors, this.injectFaults]) {
      const reply = await interceptor(exchange);
      if (reply || response.headersSent || response.destroyed) {
        call.injected = true;
        return reply ?? undefined;
      }
    }
    return exchange.handle();
  }

  private errorReply(error: unknown, call: Call): Reply {
    return this.app.errorReply(error instanceof HttpError ? error : new HttpError(500, String(error)), call.path);
  }
}

async function readAndLog(request: IncomingMessage, call: Call): Promise<Body> {
  const body = await readBody(request);
  if (body.text !== '') Object.assign(call, { body: body.value, bodyText: body.text });
  if (body.files.length > 0) {
    call.files = body.files.map(({ partName, fileName, content }) => ({ partName, fileName, size: sizeOf(content) }));
  }
  return body;
}

function register<T>(members: Set<T>, member: T): () => void {
  members.add(member);
  return () => void members.delete(member);
}
