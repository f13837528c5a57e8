// The floor: passes a call on, parses the reply and serialises it again.
import { createServer } from 'node:http';
import { argv } from 'node:process';
import { Pool } from 'undici';

const [origin, port] = argv.slice(2);
const upstream = new Pool(origin);

createServer((request, response) => {
  let body = '';
  request.on('data', (chunk) => (body += chunk));
  request.on('end', () => forward(request, body, response).catch(() => response.writeHead(502).end()));
}).listen(Number(port), '127.0.0.1');

async function forward({ method, url, headers }, body, response) {
  const reply = await upstream.request({
    method,
    path: url,
    headers: { authorization: headers.authorization, 'content-type': headers['content-type'] },
    body: body || undefined,
  });
  const text = JSON.stringify(await reply.body.json());
  response.statusCode = reply.statusCode;
  response.setHeader('content-type', 'application/json').end(text);
}
