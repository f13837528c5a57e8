import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const PROBE = `
  const { parentPort, workerData: { url, pid } } = require('node:worker_threads');
  const now = () => [performance.now(), parseInt(require('node:fs').readFileSync('/proc/' + pid + '/schedstat', 'utf8')) / 1e6];
  let [longest, asked] = [[0, 0], undefined];
  const note = () => asked && (longest = now().map((time, index) => Math.max(longest[index], time - asked[index])));
  parentPort.on('message', () => {
    note();
    parentPort.postMessage(longest);
    longest = [0, 0];
  });
  const ask = () => {
    asked = now();
    require('node:http').get(url, (response) => {
      note();
      asked = undefined;
      response.resume().on('end', () => setTimeout(ask, 20));
    }).on('error', () => setTimeout(ask, 20));
  };
  ask();`;

/** Asks /healthz over and over, from a thread of its own, so that the sender's work does not count as waiting. */
export function watchHealth(graphqlUrl: string, pid: number) {
  const worker = new Worker(PROBE, {
    eval: true,
    execArgv: [],
    workerData: { url: new URL('/healthz', graphqlUrl).href, pid },
  });
  return {
    /** The longest wait since the last call: by the clock, and in the event loop's CPU time, which a busy machine affects less. */
    async longestWait(): Promise<[waitedMs: number, busyMs: number]> {
      worker.postMessage(null);
      return (await once(worker, 'message'))[0];
    },
    stop: () => worker.terminate(),
  };
}
