import { join } from 'node:path';
import { Client } from '../client.js';
import { CORES } from '../cores.js';
import { Child } from '../processes.js';
import { sum } from '../statistics.js';

const SIGN_IN = `mutation ($source: ID!, $username: String!, $password: String!) {
  signIn(source: $source, username: $username, password: $password) { token }
}`;

export interface UpstreamOptions {
  folderSizes?: number[];
  records?: number;
  bills?: number;
  replays?: boolean;
  /** Of each call, when it `replays`. */
  latencyMs?: number;
}

export type Upstream = Awaited<ReturnType<typeof launchUpstream>>;

/** The sandbox, in a process of its own. */
export async function launchUpstream(options: UpstreamOptions = {}) {
  const program = [join(import.meta.dirname, 'server.ts'), JSON.stringify(options)];
  const child = new Child(['--import', import.meta.resolve('tsx'), ...program], { cores: CORES.others });
  const { config, user, folders } = await child.nextMessage();
  for (const source of Object.values<any>(config.sources)) source.shareReads = false;

  return {
    config,
    folders: folders as { id: number; documentIds: number[] }[],

    /** A caller of the gateway with a Bearer token for each source. */
    async clientOf({ url }: { url: string }) {
      const headers: Record<string, string> = {};
      for (const source of Object.keys(config.sources)) {
        const { signIn } = await new Client(url).data(SIGN_IN, { source, ...user });
        headers[`x-auth-${source}`] = `Bearer ${signIn.token}`;
      }
      return new Client(url, headers);
    },

    async callsDuring<T>(work: () => Promise<T>) {
      await child.ask({});
      const result = await work();
      const routes: Record<string, number> = await child.ask({});
      return { result, calls: sum(Object.values(routes)), routes };
    },
  };
}
