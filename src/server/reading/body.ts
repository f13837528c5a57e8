import type { IncomingMessage, ServerResponse } from 'node:http';
import { badInput, GatewayError } from '../../model/errors.js';
import { BadRequest } from '../errors.js';

const IDLE_MS = 60_000;
const DISCARD_MS = 30_000;

/** A request's body as it arrives. One that is broken off or stands still fails, and none holds its connection. */
export class Body {
  isStalled = false;
  private stopWatching?: () => void;

  constructor(readonly request: IncomingMessage) {}

  whole(maxBytes: number): Promise<Buffer> {
    const { request } = this;
    if (Number(request.headers['content-length']) > maxBytes) return Promise.reject(bodyTooLarge(maxBytes));
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let size = 0;
      this.watch(reject);
      request.on('end', () => resolve(Buffer.concat(chunks.splice(0))));
      request.on('data', (chunk: Buffer) => {
        if ((size += chunk.length) <= maxBytes) chunks.push(chunk);
        else if (size - chunk.length <= maxBytes) reject(bodyTooLarge(maxBytes));
      });
    });
  }

  /** Call it in the same tick in which reading starts. */
  watch(fail: (error: Error) => void): void {
    const { request } = this;
    const onIdle = (): void => {
      // While it is paused, the wait is the gateway's own.
      if (request.isPaused()) return stir();
      this.isStalled = true;
      fail(new BadRequest(`No more of the request arrived for ${IDLE_MS / 1000} s.`, 408));
    };
    const timer = setTimeout(onIdle, IDLE_MS).unref();
    const stir = (): void => void timer.refresh();
    const onClose = (): void => {
      clearTimeout(timer);
      if (!request.readableEnded) fail(badInput('The request was broken off.'));
    };
    this.stopWatching = () => clearTimeout(timer);
    if (request.destroyed) return onClose();
    request.on('data', stir).on('resume', stir).on('end', this.stopWatching).on('close', onClose);
  }

  /**
   * Many clients read no answer until they have sent everything, so the rest of a refused body is taken and dropped.
   * Returns a promise where the answer has to wait for that, since sending it closes the connection.
   */
  discardRest(response: ServerResponse): Promise<void> | undefined {
    const { request } = this;
    this.stopWatching?.();
    if (request.readableEnded || request.destroyed) return undefined;
    request.unpipe().resume();
    if (this.isStalled) response.shouldKeepAlive = false;
    if (request.complete || this.isStalled) return undefined;

    const timer = setTimeout(() => request.socket.destroy(), DISCARD_MS).unref();
    const ended = new Promise<void>((resolve) => request.once('end', resolve).once('close', resolve));
    void ended.then(() => clearTimeout(timer));
    return response.shouldKeepAlive ? undefined : ended;
  }
}

export function bodyTooLarge(maxBytes: number): GatewayError {
  return new GatewayError('TOO_LARGE', `The request has more than ${maxBytes} bytes (limits.maxBodyBytes).`);
}
