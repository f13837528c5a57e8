import { BlockList, isIPv6 } from 'node:net';
import type { FastifyRequest } from 'fastify';
import type { Config } from '../config/schema.js';

const PATH = /^(\/[\w.~%@:+-]+)*$/;

/** Where the caller of a request reaches the gateway. */
export function publicUrlFinder({ publicUrl, trustProxy }: Config['server']): (request: FastifyRequest) => string {
  if (publicUrl) return () => publicUrl;
  const isTrusted = typeof trustProxy === 'boolean' ? () => trustProxy : isAmong(trustProxy);
  return ({ protocol, host, headers, socket }) => {
    // As with the other X-Forwarded-* headers, the last value is that of the nearest proxy.
    const given = String(headers['x-forwarded-prefix'] ?? '').split(',');
    const prefix = (given.at(-1) ?? '').trim().replace(/^\/?/, '/').replace(/\/$/, '');
    const isBelieved = prefix !== '' && PATH.test(prefix) && isTrusted(socket.remoteAddress ?? '');
    return `${protocol}://${host}${isBelieved ? prefix : ''}`;
  };
}

function isAmong(ranges: readonly string[]): (address: string) => boolean {
  const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');
  const list = new BlockList();
  for (const range of ranges) {
    const [address = '', bits] = range.split('/');
    if (bits) list.addSubnet(address, Number(bits), familyOf(address));
    else list.addAddress(address, familyOf(address));
  }
  return (address) => list.check(address, familyOf(address));
}
