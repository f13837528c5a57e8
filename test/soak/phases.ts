import { heading } from '../bench/report.js';
import { watchMemory } from './memory.js';
import { catalogWalk, children, download, entries, entry, largeSearch, smallSearch } from './reads.js';
import { endScene, play, setScene } from './scene.js';
import type { Mix } from './visitor.js';
import { copy, create, update } from './writes.js';

const CLIENTS = 100;
const ERROR_RATE = 0.1;
const EVERYDAY: Mix = {
  entry: [6, entry],
  entries: [2, entries],
  children: [2, children],
  'small search': [3, smallSearch],
  'large search': [1, largeSearch],
  'catalog page': [1, catalogWalk],
  'download from Laserfiche': [1, download('archive')],
  'download from Jamio': [1, download('works')],
  'create in Laserfiche': [1, create('archive')],
  'create in Jamio': [1, create('works')],
  'update in Laserfiche': [1, update('archive')],
  'update in Jamio': [1, update('works')],
};

/** Enough to want far more than the budget, and few enough that operations of several calls can finish. */
const CLOUD_CLIENTS = 12;
const CLOUD_BUDGET = { callsPerMinute: 100, transfersPerMinute: 30, longTasks: 1 };
/** Long enough for one user's copies and searches to overlap. */
const CLOUD_TASK_MS = 300;
const RATIONED: Mix = {
  entry: [1, entry],
  'large search': [1, largeSearch],
  'download from Laserfiche': [1, download('archive')],
  'create in Laserfiche': [6, create('archive')],
  copy: [2, copy],
};

export async function underFaults(seconds: number, seed: number) {
  heading(`${CLIENTS} clients for ${seconds} s, with ${ERROR_RATE * 100}% of upstream calls failing (seed ${seed})`);
  const scene = await setScene({ faults: { errorRate: ERROR_RATE, seed } });
  const { laserfiche, jamio } = scene.sandbox;
  const calls = { all: 0, failed: 0 };
  for (const server of [laserfiche, jamio]) {
    server.onCall(({ injected }) => {
      calls.all++;
      if (injected) calls.failed++;
    });
  }

  const judgeMemory = watchMemory(scene, seconds);
  await play(scene, CLIENTS, EVERYDAY, seconds);
  judgeMemory();
  await endScene(scene);
  console.log(`Upstream calls: ${calls.all}; made to fail: ${calls.failed}; answered 429: ${laserfiche.rateLimited()}`);
  return scene.tally;
}

export async function underCloudLimits(seconds: number) {
  heading(`${CLOUD_CLIENTS} clients for ${seconds} s, under Laserfiche Cloud's limits`);
  const scene = await setScene({ faults: { cloudLimits: true }, laserfiche: { taskMs: CLOUD_TASK_MS } }, CLOUD_BUDGET);
  const { laserfiche } = scene.sandbox;
  let calls = 0;
  laserfiche.onCall(({ method, path, status, reply }) => {
    calls++;
    if (status === 429) scene.tally.violation('the sandbox had to answer 429', { method, path, reply });
  });

  await play(scene, CLOUD_CLIENTS, RATIONED, seconds);
  await endScene(scene);
  console.log(`Upstream calls: ${calls}; answered 429: ${laserfiche.rateLimited()}`);
  return scene.tally;
}
