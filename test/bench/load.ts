import { Pool } from 'undici';
import { times } from './statistics.js';

export const CONNECTIONS = 16;

export interface Call {
  url: string;
  headers: Record<string, string>;
  json?: object;
}

/** One call, sent over and over. */
export class Load {
  private readonly pool: Pool;
  private readonly request;

  constructor({ url, headers, json }: Call) {
    const { origin, pathname, search } = new URL(url);
    this.pool = new Pool(origin, { connections: CONNECTIONS });
    this.request = {
      method: json ? 'POST' : 'GET',
      path: pathname + search,
      headers: { ...headers, ...(json && { 'content-type': 'application/json' }) },
      body: JSON.stringify(json),
    };
  }

  async once() {
    const { body } = await this.pool.request(this.request);
    return Buffer.from(await body.arrayBuffer());
  }

  /** Keeps every connection busy, and resolves to the latencies. Errors are cheap, so each reply must be `expected`. */
  async sustain(seconds: number, expected: Buffer) {
    const latencies: number[] = [];
    const end = performance.now() + seconds * 1000;
    const connection = async () => {
      for (let sent = performance.now(); sent < end; sent = performance.now()) {
        const reply = await this.once();
        latencies.push(performance.now() - sent);
        if (!reply.equals(expected)) throw new Error(`A reply changed under load: ${reply.subarray(0, 300)}`);
      }
    };
    await Promise.all(times(CONNECTIONS, connection));
    return latencies;
  }
}
