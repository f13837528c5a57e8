import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { sum } from './statistics.js';

const MS_PER_TICK = 10;

/** What a process and its descendants use, from Linux's /proc. */
export class Usage {
  constructor(private readonly pid: number) {}

  cpuMs() {
    return sum(this.tree().map(({ ticks }) => ticks)) * MS_PER_TICK;
  }

  residentBytes() {
    return this.bytes('VmRSS');
  }

  /** The kernel's own high-water mark, which misses no spike as sampling would. */
  peakBytes() {
    return this.bytes('VmHWM');
  }

  resetPeak() {
    for (const { pid } of this.tree()) writeFileSync(`/proc/${pid}/clear_refs`, '5');
  }

  private bytes(key: string) {
    return sum(this.tree().map(({ pid }) => parseInt(statusOf(pid, key) ?? '0'))) * 1024;
  }

  private tree() {
    const all = readdirSync('/proc').flatMap((name) => (/^\d+$/.test(name) ? statOf(Number(name)) : []));
    const tree = all.filter(({ pid }) => pid === this.pid);
    for (const { pid } of tree) tree.push(...all.filter(({ parent }) => parent === pid));
    return tree;
  }
}

export function statusOf(pid: number, key: string) {
  return new RegExp(`^${key}:\\s*(.*)`, 'm').exec(readUnlessEnded(`/proc/${pid}/status`))?.[1];
}

function statOf(pid: number) {
  const stat = readUnlessEnded(`/proc/${pid}/stat`);
  if (!stat) return [];
  const fields = stat.replace(/^.*\) /s, '').split(' ');
  // User and system time, its own and that of the children it has waited for.
  return [{ pid, parent: Number(fields[1]), ticks: sum(fields.slice(11, 15).map(Number)) }];
}

function readUnlessEnded(path: string) {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
