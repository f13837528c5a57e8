import { startSandbox } from '../../../src/sandbox/index.js';
import { addBills, addRows } from './data.js';
import type { UpstreamOptions } from './index.js';
import { replay } from './replay.js';

const { folderSizes = [], records = 0, bills, replays, latencyMs = 0 }: UpstreamOptions = JSON.parse(process.argv[2]);
const sandbox = await startSandbox({ laserfiche: { tokenSeconds: 86_400, idleSeconds: 86_400 } });
if (bills) addBills(sandbox, bills);
let calls: Record<string, number> = {};

for (const server of [sandbox.laserfiche, sandbox.jamio]) {
  if (replays) server.intercept(replay(latencyMs));
  server.onCall(({ method, path }) => {
    const route = `${method} ${path.split('?', 1)[0]}`;
    calls[route] = (calls[route] ?? 0) + 1;
  });
}

process.on('disconnect', () => process.exit());
process.on('message', () => {
  process.send!(calls);
  calls = {};
});
process.send!({ config: sandbox.config, user: sandbox.users.demo, folders: addRows(sandbox, folderSizes, records) });
