import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { request } from 'undici';

export interface Upload {
  name: string;
  content: Iterable<Buffer>;
}

/** One caller of one GraphQL endpoint. */
export class Client {
  constructor(
    readonly url: string,
    readonly headers: Record<string, string> = {},
  ) {}

  static signedIn(url: string, { username, password }: { username: string; password: string }) {
    const login = `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
    return new Client(url, { 'x-auth-archive': login, 'x-auth-works': login });
  }

  /** The whole result: data and errors. */
  run(query: string, variables?: object) {
    return this.post({ 'content-type': 'application/json' }, JSON.stringify({ query, variables }));
  }

  async data(query: string, variables?: object) {
    return dataOf(await this.run(query, variables));
  }

  /** Streams the file, as `$input.file`, without saying how long it is. */
  upload(query: string, input: object, file: Upload) {
    const boundary = randomUUID();
    const part = (disposition: string) => `--${boundary}\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n`;
    function* body() {
      yield `${part('name="operations"')}${JSON.stringify({ query, variables: { input } })}\r\n`;
      yield `${part('name="map"')}{"0":["variables.input.file"]}\r\n`;
      yield part(`name="0"; filename="${file.name}"`);
      yield* file.content;
      yield `\r\n--${boundary}--\r\n`;
    }
    const headers = { 'content-type': `multipart/form-data; boundary=${boundary}`, 'apollo-require-preflight': 'true' };
    return this.post(headers, Readable.from(body(), { objectMode: false }));
  }

  private async post(headers: Record<string, string>, body: string | Readable): Promise<any> {
    const reply = await request(this.url, { method: 'POST', headers: { ...this.headers, ...headers }, body });
    return reply.body.json();
  }
}

export function dataOf({ data, errors }: any) {
  if (errors) throw new Error(`The operation failed: ${JSON.stringify(errors[0])}`);
  return data;
}
