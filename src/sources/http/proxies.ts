import { BlockList, isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import { ConfigError } from '../../config/problems.js';

type Environment = Record<string, string | undefined>;

const THIS_MACHINE = ['localhost', '127.0.0.0/8', '::1', '0.0.0.0', '::'];
/** `host`, `host:port`, `[v6]:port` or `address/bits`. */
const EXCEPTION = /^(?:\[(?<v6>.+)\]|(?<host>[^:/]+|[^/]*:[^/]*:[^/]*))(?::(?<port>\d+)|\/(?<bits>\d+))?$/;

/** What HTTPS_PROXY, HTTP_PROXY and NO_PROXY say. This machine itself is always reached directly. */
export class Proxies {
  private readonly http?: string;
  private readonly https?: string;
  private readonly exceptions: string[] = [];

  constructor(environment: Environment) {
    this.http = proxyIn(environment, 'HTTP_PROXY');
    this.https = proxyIn(environment, 'HTTPS_PROXY') ?? this.http;
    if (!this.https) return;
    const listed =
      valueIn(environment, 'NO_PROXY')
        ?.toLowerCase()
        .match(/[^\s,;]+/g) ?? [];
    this.exceptions = [...THIS_MACHINE, ...ownAddresses(), ...listed];
  }

  /** Undefined when the origin is reached directly. */
  proxyFor(origin: string): string | undefined {
    if (!this.https) return undefined;
    const { protocol, hostname, port } = new URL(origin);
    const [proxy, defaultPort] = protocol === 'https:' ? [this.https, '443'] : [this.http, '80'];
    const host = hostname.replace(/^\[|\]$|\.$/g, '');
    return this.exceptions.some((exception) => covers(exception, host, port || defaultPort)) ? undefined : proxy;
  }
}

function valueIn(environment: Environment, name: string): string | undefined {
  return environment[name.toLowerCase()]?.trim() || environment[name]?.trim() || undefined;
}

function proxyIn(environment: Environment, name: string): string | undefined {
  const value = valueIn(environment, name);
  const url = value && !value.includes('://') ? `http://${value}` : value;
  if (!url || (URL.canParse(url) && /^(https?|socks5?):/i.test(url))) return url;
  // The value is not shown, as it may hold a password.
  throw new ConfigError(`${name} expects the address of a proxy, such as http://proxy.example:3128.`);
}

function ownAddresses(): string[] {
  try {
    return Object.values(networkInterfaces()).flatMap((addresses = []) => addresses.map(({ address }) => address));
  } catch {
    // Some containers may not list their interfaces.
    return [];
  }
}

function covers(exception: string, host: string, port: string): boolean {
  if (exception === '*') return true;
  const parts = EXCEPTION.exec(exception)?.groups;
  const name = (parts?.v6 ?? parts?.host)?.replace(/^\*?\.|\.$/g, '');
  if (!name || (parts?.port ?? port) !== port) return false;
  const version = isIP(name);
  if (!version) return host === name || host.endsWith(`.${name}`);

  const [family, allBits] = version === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  if (isIP(host) !== version) return false;
  const subnet = new BlockList();
  subnet.addSubnet(name, Math.min(Number(parts?.bits ?? allBits), allBits), family);
  return subnet.check(host, family);
}
