import { setTimeout as sleep } from 'node:timers/promises';
import { jsonTextOf } from '../../../src/sandbox/http/send.js';
import type { Interceptor, Reply } from '../../../src/sandbox/index.js';

/** An open search changes the server's state, so each one has to really happen. */
const STATEFUL = /\/(Searches|Tasks)\b/;

/** Lets the sandbox answer each distinct call once, and from then on repeats those bytes. For reads only. */
export function replay(latencyMs: number): Interceptor {
  const recorded = new Map<string, Reply>();
  return async ({ call: { method, path, headers, bodyText }, handle }) => {
    if (latencyMs > 0) await sleep(latencyMs);
    if (STATEFUL.test(path)) return;
    const key = [method, path, headers.authorization, headers.prefer, bodyText].join('\n');
    if (!recorded.has(key)) recorded.set(key, serialised(await handle()));
    return recorded.get(key);
  };
}

function serialised(reply: Reply): Reply {
  const text = jsonTextOf(reply);
  if (text === undefined) return reply;
  const headers = { ...reply.headers, 'content-type': 'application/json; charset=utf-8' };
  return { status: reply.status, headers, body: Buffer.from(text) };
}
