import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { bytesOf } from '../end-to-end/samples.js';
import { DEMO, multipartOf, type Client, type Headers } from '../harness.js';

export const CREATE =
  'mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { id name files { name mediaType } } }';

export const codeOf = ({ errors }: any) => errors?.[0].extensions.code;

/** Sends a body just as it is given. */
export async function post({ url }: Client, body: string | Buffer, headers: Headers = {}) {
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { ...DEMO, 'content-type': 'application/json', ...headers },
    body,
  });
  return { status: response.status, headers: response.headers, ...((await response.json()) as any) };
}

/** Sends an upload of `input.file` without its last 100 bytes. */
export async function beginUpload({ url }: Client, input: object, file: File, headers: Headers = DEMO) {
  const form = new Response(multipartOf(CREATE, { input }, { 'input.file': file }));
  const type = { 'content-type': form.headers.get('content-type')! };
  const [body, upload] = [
    await bytesOf(form),
    request(`${url}/graphql`, { method: 'POST', headers: { ...headers, ...type } }),
  ];
  const answer = new Promise<any>((resolve) =>
    upload.on('response', (response) => resolve(json(response))).on('error', resolve),
  );
  upload.write(body.subarray(0, -100));
  return { upload, answer, finish: () => (upload.end(body.subarray(-100)), answer) };
}
