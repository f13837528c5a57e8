import type { Transport, TransportRequest, TransportResponse } from '@graphiql/toolkit';
import { post } from './post.js';
import { loginHeaders, noteRefusals } from './sign-in/logins.js';
import { multipartOf, type Attachment } from './uploads.js';

export interface UpstreamCall {
  source: string;
  method: string;
  path: string;
  status: number | null;
  milliseconds: number;
}

export interface GatewayResponse extends TransportResponse {
  upstreamCalls?: UpstreamCall[];
}

let attached: { operationName?: string; attachments: Attachment[] } = { attachments: [] };

export const transport: Transport = { url: location.pathname, method: 'POST', supportedMethods: ['POST'], send };

/** Sets the files that go with an operation. The name keeps them from GraphiQL's own introspection query. */
export function attach(operationName: string | undefined, attachments: Attachment[]): void {
  attached = { operationName, attachments: attachments.filter(({ files }) => files.length > 0) };
}

async function send({ headers: tabHeaders = {}, signal, ...operation }: TransportRequest): Promise<GatewayResponse> {
  const attachments = attached.operationName === (operation.operationName ?? undefined) ? attached.attachments : [];
  const body = attachments.length > 0 ? multipartOf(operation, attachments) : JSON.stringify(operation);
  const headers = await loginHeaders();
  headers.set('x-upstream-calls', 'true');
  for (const [name, value] of Object.entries(tabHeaders)) headers.set(name, value);

  const start = performance.now();
  const { response, result, bytes } = await post(body, headers, signal);
  // The calls have a table of their own.
  const { extensions, ...shown } = result;
  noteRefusals(shown.errors ?? [], headers);
  return {
    ok: response.ok && !shown.errors,
    method: 'POST',
    status: response.status,
    statusText: response.statusText,
    headers: Object.fromEntries(response.headers),
    body: shown,
    timing: { totalMs: performance.now() - start },
    size: { response: bytes },
    upstreamCalls: extensions?.upstreamCalls as UpstreamCall[] | undefined,
  };
}
