import { LRUCache } from 'lru-cache';
import { Agent, buildConnector, Pool, ProxyAgent, type Dispatcher } from 'undici';
import { remember } from '../../model/collections.js';
import type { Proxies } from './proxies.js';
import { watchReasonPhrases } from './reason-phrases.js';

const CONNECT = { timeout: 5000 };

/** Kept-alive connections to each origin, direct or through its proxy. */
export class Connections {
  private readonly byProxy = new Map<string | undefined, Dispatcher>();
  private readonly byOrigin = new LRUCache<string, Dispatcher>({
    maxSize: 100_000,
    sizeCalculation: (_, origin) => origin.length,
  });

  constructor(
    private readonly proxies: Proxies,
    private readonly mostPerOrigin?: number,
  ) {}

  to(origin: string): Dispatcher {
    return remember<string, Dispatcher>(this.byOrigin, origin, () => {
      const proxy = this.proxies.proxyFor(origin);
      return remember(this.byProxy, proxy, () => this.agentFor(proxy));
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.byProxy.values()].map((agent) => agent.destroy()));
  }

  private agentFor(uri?: string): Dispatcher {
    const factory = (origin: string | URL, { connect }: Pool.Options): Dispatcher =>
      new Pool(origin, {
        connections: this.mostPerOrigin,
        connect: watching(typeof connect === 'function' ? connect : buildConnector(CONNECT)),
      });
    // Most proxies open tunnels to port 443 only, so plain http goes to them as an ordinary request.
    return uri ? new ProxyAgent({ uri, factory, proxyTunnel: false, proxyTls: CONNECT }) : new Agent({ factory });
  }
}

function watching(connect: buildConnector.connector): buildConnector.connector {
  return (options, connected) =>
    connect(options, (...outcome) => {
      if (outcome[1]) watchReasonPhrases(outcome[1]);
      connected(...outcome);
    });
}
