import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, it, onTestFinished } from 'vitest';
import { generatedIds, range } from '../end-to-end/samples.js';
import { startWorld, type Client } from '../harness.js';
import { freePort } from '../processes.js';

const hasRedis = spawnSync('redis-server', ['--version']).status === 0;

async function startRedis(port: number) {
  const server = spawn('redis-server', ['--port', String(port), '--bind', '127.0.0.1', '--save', '']);
  onTestFinished(() => void server.kill('SIGKILL'));
  await new Promise<void>((resolve) =>
    server.stdout.on('data', (output) => /ready to accept/i.test(String(output)) && resolve()),
  );
  return server;
}

async function twoReplicas(settings: object) {
  const port = await freePort();
  const redis = await startRedis(port);
  const world = await startWorld({
    sandbox: { laserfiche: { taskMs: 40 } },
    configure(config) {
      config.redis = `redis://127.0.0.1:${port}`;
      Object.assign(config.sources.archive, settings);
    },
  });
  return { redis, world, replicas: [world, await world.replica()] };
}

async function countServed(replicas: Client[], count: number) {
  const reads = generatedIds(count).map((id, index) =>
    replicas[index % replicas.length]!.run(`{ entry(id: "${id}") { id } }`),
  );
  const results = await Promise.all(reads);
  for (const { errors } of results) expect(errors?.[0].extensions.code ?? 'RATE_LIMITED').toBe('RATE_LIMITED');
  return results.filter(({ errors }) => !errors).length;
}

// CI has to have it: a skip there would hide a missing install.
describe.runIf(hasRedis || process.env.CI)('replicas with one Redis', () => {
  it('share the calls of a minute', async () => {
    const { world, replicas } = await twoReplicas({ callsPerMinute: 9 });
    const served = await countServed(replicas, 40);
    expect(world.logs.filter((line) => line.includes('out of reach'))).toEqual([]);
    // Each replica's sign-in takes one.
    expect(served).toBe(7);
  });

  it("share a user's search slots", async () => {
    const { world, replicas } = await twoReplicas({});
    await Promise.all(
      range(10).map((index) =>
        replicas[index % 2]!.data(`{ search(sources: ["archive"], first: ${index}) { totalCount } }`),
      ),
    );
    expect([world.sandbox.laserfiche.rateLimited(), world.sandbox.laserfiche.openSearches()]).toEqual([0, 0]);
  });

  it.each(['SIGKILL', 'SIGSTOP'] as const)('go on with a local budget after Redis gets %s', async (signal) => {
    const { redis, world } = await twoReplicas({ callsPerMinute: 9 });
    expect(await countServed([world], 4)).toBe(4);
    redis.kill(signal);
    if (signal === 'SIGKILL') await once(redis, 'exit');
    expect(await countServed([world], 30)).toBe(4);
    expect(world.logs.join()).toContain('Redis is out of reach');
  });
});

it('a gateway starts although its Redis is down', async () => {
  const port = await freePort();
  const world = await startWorld({ configure: (config) => (config.redis = `redis://:hunter22@127.0.0.1:${port}`) });
  expect(await countServed([world], 3)).toBe(3);
  expect(world.logs.join()).not.toContain('hunter22');
});
