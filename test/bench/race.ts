import assert from 'node:assert/strict';
import { launchContestants, type Contestant } from './contestants.js';
import { CORES, moveSelfTo } from './cores.js';
import { stopAll } from './processes.js';
import { megabytes, ms, table } from './report.js';
import type { Run } from './run.js';
import { median, percentile } from './statistics.js';
import { launchUpstream, type Upstream } from './upstream/index.js';
import { rowsIn, type Workload } from './workloads.js';

const WARM_UP_SECONDS = 12;
const ROUND_SECONDS = 2.5;
const ROUNDS = 5;
const REPOSITORY_PATH = '/LFRepositoryAPI/v2/Repositories/Archive/';

type Round = Awaited<ReturnType<typeof measure>>;

/** Runs a workload over a folder of 100 documents on fresh contestants, and gives each one's CPU per request. */
export async function race(run: Run, name: string, workloadOver: (folder: Upstream['folders'][number]) => Workload) {
  const upstream = await launchUpstream({ folderSizes: [100], bills: 100, replays: true });
  const workload = workloadOver(upstream.folders[0]);
  const contestants = await launchContestants(run, name, upstream, workload);
  const replies = await agreedReplies(contestants, workload);
  for (const { name, load } of contestants) {
    const { routes } = await upstream.callsDuring(() => load.once());
    console.log(`- ${name} calls ${Object.keys(routes).join(', ').replaceAll(REPOSITORY_PATH, '')}`);
  }

  moveSelfTo(CORES.others);
  for (const [index, { load }] of contestants.entries())
    await load.sustain(run.scaled(WARM_UP_SECONDS), replies[index]);
  const rounds = contestants.map((): Round[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contestant] of contestants.entries()) {
      rounds[index].push(await measure(contestant, upstream, run.scaled(ROUND_SECONDS), replies[index]));
    }
  }
  moveSelfTo(CORES.all);
  await stopAll();

  table(contestants.map(({ name }, index) => summary(name, rounds[index])));
  const [gateway, mesh, proxy] = rounds.map((own) => median(own.map(({ cpuMs }) => cpuMs)));
  return { gateway, mesh, proxy };
}

async function agreedReplies(contestants: Contestant[], workload: Workload) {
  const replies = await Promise.all(contestants.map(({ load }) => load.once()));
  const rows = replies.map((reply) => (workload.rowsIn ?? rowsIn)(JSON.parse(String(reply))));
  for (const [index, { name }] of contestants.entries()) {
    assert.equal(rows[index].length, workload.rows, `${name} answered ${replies[index].subarray(0, 500)}`);
    assert.deepEqual(rows[index], rows.at(-1));
  }
  return replies;
}

async function measure({ usage, load }: Contestant, upstream: Upstream, seconds: number, expected: Buffer) {
  usage.resetPeak();
  const [cpuBefore, began] = [usage.cpuMs(), performance.now()];
  const { result: latencies, calls } = await upstream.callsDuring(() => load.sustain(seconds, expected));
  return {
    perSecond: (latencies.length * 1000) / (performance.now() - began),
    cpuMs: (usage.cpuMs() - cpuBefore) / latencies.length,
    p50: median(latencies),
    p99: percentile(latencies, 0.99),
    peakBytes: usage.peakBytes(),
    calls: calls / latencies.length,
  };
}

function summary(name: string, rounds: Round[]) {
  const all = (figure: keyof Round) => rounds.map((round) => round[figure]);
  return {
    Contestant: name,
    'CPU per request': `${median(all('cpuMs')).toFixed(3)} ms`,
    Range: `${Math.min(...all('cpuMs')).toFixed(3)} to ${Math.max(...all('cpuMs')).toFixed(3)}`,
    'Requests/s': median(all('perSecond')).toFixed(0),
    p50: ms(median(all('p50'))),
    p99: ms(median(all('p99'))),
    'Peak memory': megabytes(Math.max(...all('peakBytes'))),
    'Upstream calls': median(all('calls')).toFixed(2),
  };
}
