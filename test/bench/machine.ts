import { readFileSync } from 'node:fs';
import { cpus, loadavg, release, totalmem, type } from 'node:os';
import { CORES } from './cores.js';

export function describeMachine() {
  const { name, version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  return [
    `${CORES.all.length} cores of ${cpus()[0].model}, ${(totalmem() / 2 ** 30).toFixed(0)} GiB, ${type()} ${release()}`,
    `Load average before the run: ${loadavg()[0].toFixed(2)}`,
    `${name} ${version} on Node ${process.versions.node}`,
  ].join('\n');
}
