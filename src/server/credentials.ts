import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { Config } from '../config/schema.js';
import type { Credential } from '../model/caller.js';
import { GatewayError } from '../model/errors.js';

const SCHEME = /^(bearer|basic) +([\x21-\x7e]+)$/i;
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

/** Finds, in a request's headers, the credential for one source. It never looks at another source's header. */
export class Credentials {
  private readonly keyHashes: { client: string; hash: Buffer }[];

  constructor(private readonly clients: Config['clients']) {
    this.keyHashes = Object.entries(clients).map(([client, { key }]) => ({ client, hash: sha256(key) }));
  }

  from(headers: IncomingHttpHeaders, source: string): Credential {
    const own = headers[`x-auth-${source}`];
    if (own) return parseOwn(String(own), source);

    const [, key] = /^bearer +(.+)$/i.exec(headers.authorization ?? '') ?? [];
    const client = key === undefined ? undefined : this.clientWith(key);
    if (client !== undefined) return this.ofClient(client, source);
    const cause =
      key === undefined ? 'has no credential for' : "has a key that is no client's, and no other credential for";
    throw unauthenticated(source, `The request ${cause} source "${source}".`);
  }

  ofClient(name: string, source: string): Credential {
    const client = this.clients[name];
    if (client?.sources.includes(source)) return { type: 'service', client: name, readOnly: client.readOnly };
    throw new GatewayError('FORBIDDEN', `The client "${name}" may not use source "${source}".`, { source });
  }

  /** Hashes make every comparison the same length, and all of them are made, so the time taken tells nothing. */
  private clientWith(key: string): string | undefined {
    const hash = sha256(key);
    return this.keyHashes.filter((known) => timingSafeEqual(known.hash, hash))[0]?.client;
  }
}

function parseOwn(header: string, source: string): Credential {
  const [, scheme, value = ''] = SCHEME.exec(header) ?? [];
  if (scheme?.toLowerCase() === 'bearer') return { type: 'bearer', token: value };

  const login = BASE64.test(value) ? decodeLogin(Buffer.from(value, 'base64')) : '';
  const colon = login.indexOf(':');
  if (colon > 0) return { type: 'basic', username: login.slice(0, colon), password: login.slice(colon + 1) };
  throw unauthenticated(source, `The header X-Auth-${source} is not well formed.`);
}

/** A browser's `btoa` writes Latin-1, where everything else writes UTF-8. */
function decodeLogin(bytes: Buffer): string {
  const text = bytes.toString();
  return text.includes('\uFFFD') ? bytes.toString('latin1') : text;
}

function unauthenticated(source: string, problem: string): GatewayError {
  const advice = `Send "X-Auth-${source}: Bearer <token>", or "Basic <base64 of user:password>" in that header.`;
  return new GatewayError('UNAUTHENTICATED', `${problem} ${advice}`, { source });
}

function sha256(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
