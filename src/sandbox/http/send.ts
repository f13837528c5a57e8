import { stringify } from 'lossless-json';
import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { sizeOf, toContent } from '../common/content.js';
import type { Reply } from './messages.js';

export function jsonTextOf(reply: Reply): string | undefined {
  if (reply.json === undefined) return undefined;
  return reply.exactNumbers ? stringify(reply.json) : JSON.stringify(reply.json);
}

export function send(response: ServerResponse, reply: Reply, jsonText: string | undefined): void {
  const content = toContent(jsonText ?? reply.body ?? []);
  if (jsonText !== undefined) response.setHeader('content-type', 'application/json; charset=utf-8');
  if (reply.status !== 204) response.setHeader('content-length', sizeOf(content));
  if (reply.reason) response.statusMessage = reply.reason.replace(/[^\x20-\x7e]/g, '?').slice(0, 512);
  response.writeHead(reply.status, reply.headers);
  if (content.length > 1) Readable.from(content).pipe(response);
  else response.end(content[0]);
}
