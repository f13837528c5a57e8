import { expect, onTestFinished } from 'vitest';
import { startSandbox, type Sandbox, type SandboxOptions, type SignIn } from '../../src/sandbox/index.js';
import { violationsOf } from '../conformance/openapi.js';

export interface Answer {
  status: number;
  reason: string;
  headers: Headers;
  bytes: Buffer;
  text: string;
  json: any;
}

/** Makes a call such as `GET Entries/1`. A plain object or array is sent as JSON. */
export type Client = (route: string, body?: unknown, headers?: Record<string, string>) => Promise<Answer>;

export const DEMO = { username: 'demo', password: 'demo' };

/** A sandbox for one test, with only the fixed sample entries. Its Laserfiche replies must fit the OpenAPI files. */
export async function sandboxWith(options: SandboxOptions = {}): Promise<Sandbox> {
  const sandbox = await startSandbox({ entries: 0, ...options });
  onTestFinished(async () => {
    await sandbox.close();
    const served = sandbox.laserfiche.calls.filter(({ status }) => status < 400);
    const refused = sandbox.laserfiche.calls.filter(({ status }) => status >= 400 && status !== 415);
    expect(served.flatMap(violationsOf)).toEqual([]);
    expect(refused.flatMap(violationsOf).filter((violation) => /: (reply|the route does not)/.test(violation))).toEqual(
      [],
    );
  });
  return sandbox;
}

export function clientOf(baseUrl: string, commonHeaders: Record<string, string> = {}): Client {
  return async (route, body, headers) => {
    const [, method, path = ''] = /^(\w+) (.*)$/.exec(route) ?? [];
    const isJson = Array.isArray(body) || body?.constructor === Object;
    const response = await fetch(new URL(path, `${baseUrl}/`), {
      method,
      redirect: 'manual',
      headers: { ...(isJson && { 'content-type': 'application/json' }), ...commonHeaders, ...headers },
      body: isJson ? JSON.stringify(body) : (body as RequestInit['body']),
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const json = text && response.headers.get('content-type')?.includes('json') ? JSON.parse(text) : undefined;
    return { status: response.status, reason: response.statusText, headers: response.headers, bytes, text, json };
  };
}

export function requestToken({ laserfiche }: Sandbox, form: Record<string, string>, api = 'v2'): Promise<Answer> {
  return clientOf(laserfiche.url)(`POST ${api}/Repositories/Archive/Token`, new URLSearchParams(form));
}

export function withToken({ laserfiche }: Sandbox, token: string, api = 'v2'): Client {
  return clientOf(`${laserfiche.url}/${api}/Repositories/Archive`, { authorization: `Bearer ${token}` });
}

export async function signedIn(sandbox: Sandbox, api = 'v2', user: SignIn = DEMO): Promise<Client> {
  const { json } = await requestToken(sandbox, { grant_type: 'password', ...user }, api);
  return withToken(sandbox, json.access_token, api);
}

/** A fresh sandbox, with `demo` signed in to its Laserfiche. */
export async function archive(options: SandboxOptions = {}, api = 'v2') {
  const sandbox = await sandboxWith(options);
  return { sandbox, store: sandbox.laserfiche.store, call: await signedIn(sandbox, api) };
}

export function jamioAs({ jamio }: Sandbox, { username, password }: SignIn = DEMO): Client {
  return clientOf(jamio.url, { IdentityRepositoryName: 'acme', UserName: username, Password: password });
}

export function multipart(
  request: unknown,
  ...files: [part: string, name: string, content: string | Buffer][]
): FormData {
  const form = new FormData();
  for (const [part, name, content] of files) form.append(part, new Blob([content]), name);
  if (request) form.append('request', JSON.stringify(request));
  return form;
}

export function idsIn({ json }: Answer): number[] {
  return json.value.map((row: { id: number }) => row.id);
}
