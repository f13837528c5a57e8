import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const PROBE = `
  const { parentPort, workerData: url } = require('node:worker_threads');
  let longest = 0;
  let asked = performance.now();
  parentPort.on('message', () => {
    parentPort.postMessage(Math.max(longest, performance.now() - asked));
    longest = 0;
  });
  const ask = () => {
    asked = performance.now();
    require('node:http').get(url, (response) => {
      longest = Math.max(longest, performance.now() - asked);
      response.resume().on('end', () => setTimeout(ask, 20));
    }).on('error', () => setTimeout(ask, 20));
  };
  ask();`;

/** Asks /healthz over and over, from a thread of its own, so that the sender's work does not count as waiting. */
export function watchHealth(graphqlUrl: string) {
  const worker = new Worker(PROBE, { eval: true, execArgv: [], workerData: new URL('/healthz', graphqlUrl).href });
  return {
    /** The longest wait since the last call, in milliseconds. */
    async longestWait(): Promise<number> {
      worker.postMessage(null);
      return (await once(worker, 'message'))[0];
    },
    stop: () => worker.terminate(),
  };
}
