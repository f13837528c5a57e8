import { spawnSync } from 'node:child_process';
import { times } from './statistics.js';
import { statusOf } from './usage.js';

const allowed = (statusOf(process.pid, 'Cpus_allowed_list') ?? '').split(',').flatMap((range) => {
  const [first, last = first] = range.split('-').map(Number);
  return times(last - first + 1, (index) => first + index);
});

export const canPin = allowed.length > 1 && spawnSync('taskset', ['--version']).status === 0;

/** A contestant has one core to itself. The load and the upstream share the rest. */
export const CORES = { contestant: allowed.slice(-1), others: allowed.slice(0, -1), all: allowed };

export function onCores(cores: number[], command: string[]) {
  return canPin ? ['taskset', '-c', cores.join(), ...command] : command;
}

export function moveSelfTo(cores: number[]) {
  if (canPin) spawnSync('taskset', ['-acp', cores.join(), String(process.pid)]);
}
