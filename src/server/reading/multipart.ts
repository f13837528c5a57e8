import { Readable } from 'node:stream';
import { Dicer } from '@fastify/busboy';
import { badInput, GatewayError } from '../../model/errors.js';
import type { Body } from './body.js';
import { parameterOf } from './text.js';

/** Its headers are as they came, with a character for each byte. */
export interface Part {
  name?: string;
  disposition?: string;
  type?: string;
  content: AsyncIterable<Buffer>;
}

type Headers = Partial<Record<string, string[]>>;

/** The parts of a body, each to be read to its end before the next. The first fault fails all that is still unread. */
export class Multipart {
  private readonly arrived = new Readable({ objectMode: true, read: () => undefined });
  private readonly inOrder: AsyncIterator<Part, undefined> = this.arrived[Symbol.asyncIterator]();
  private readonly streams: Readable[] = [this.arrived.on('error', () => undefined)];

  constructor(
    private readonly body: Body,
    private readonly maxParts: number,
  ) {
    const boundary = parameterOf(body.request.headers['content-type'], 'boundary');
    if (!boundary || boundary.length > 200) throw malformed('its Content-Type names no usable boundary');
    const parser = new Dicer({ boundary })
      .on('part', (content) => this.add(content))
      .on('finish', () => this.arrived.push(null))
      .on('error', () => this.fail(malformed('it ends before its last boundary')));
    body.watch((error) => this.fail(error));
    body.request.pipe(parser);
  }

  /** Undefined after the last. */
  async next(): Promise<Part | undefined> {
    return (await this.inOrder.next()).value;
  }

  fail(error: Error): void {
    this.body.request.unpipe();
    for (const stream of this.streams) stream.destroy(error);
  }

  private add(content: Readable): void {
    content.on('error', () => undefined);
    if (this.arrived.destroyed) return;
    if (this.streams.push(content) > this.maxParts + 1) {
      return this.fail(new GatewayError('TOO_LARGE', 'The request has more parts than limits.maxFiles allows.'));
    }
    content.once('header', (headers: Headers) => {
      const [disposition, type] = [headers['content-disposition']?.[0], headers['content-type']?.[0]];
      const name = parameterOf(disposition, 'name');
      this.arrived.push({ name: name && Buffer.from(name, 'latin1').toString(), disposition, type, content });
    });
  }
}

export function malformed(reason: string): GatewayError {
  return badInput(`The multipart request is not whole or not well formed: ${reason}.`);
}
