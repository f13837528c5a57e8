import { join } from 'node:path';
import { CORES } from './cores.js';
import { Load } from './load.js';
import { launchMesh, PEERS } from './mesh.js';
import { Child, freePort } from './processes.js';
import type { Run } from './run.js';
import type { Upstream } from './upstream/index.js';
import type { Workload } from './workloads.js';

const PINNED = { cores: CORES.contestant };

export type Contestant = Awaited<ReturnType<typeof launchContestants>>[number];

/** The gateway, Mesh and the proxy, each ready to do the workload with the same Bearer token. */
export async function launchContestants(run: Run, name: string, upstream: Upstream, workload: Workload) {
  const { url, repository } = upstream.config.sources.archive;
  const gateway = await run.gateway(name, upstream.config, PINNED);
  const mesh = await launchMesh(url, PINNED);
  const proxy = await launchProxy(url);

  const token = (await upstream.clientOf(gateway)).headers['x-auth-archive'];
  const headers = { authorization: token };
  const { route, json } = workload.proxy;
  return [
    {
      name: 'ecm-gateway',
      usage: gateway.child.usage,
      load: new Load({ url: gateway.url, headers: { 'x-auth-archive': token }, json: { query: workload.gateway } }),
    },
    {
      name: 'Mesh',
      usage: mesh.child.usage,
      load: new Load({ url: mesh.url, headers, json: { query: workload.mesh } }),
    },
    {
      name: 'proxy',
      usage: proxy.child.usage,
      load: new Load({ url: `${proxy.url}/v2/Repositories/${repository}/${route}`, headers, json }),
    },
  ];
}

async function launchProxy(upstreamUrl: string) {
  const { origin, pathname } = new URL(upstreamUrl);
  const port = await freePort();
  const child = new Child([join(PEERS, 'proxy.js'), origin, String(port)], PINNED);
  const url = `http://127.0.0.1:${port}${pathname}`;
  await child.listeningAt(url);
  return { child, url };
}
