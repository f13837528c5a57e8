import { resolve } from 'node:path';
import { launchGateway, type GatewayOptions } from './gateway.js';

/** What the command line asks of every section. */
export class Run {
  constructor(
    private readonly scale: number,
    private readonly profileFolder?: string,
  ) {}

  /** A duration, count or size, shortened as asked. */
  scaled(amount: number) {
    return amount * this.scale;
  }

  /** A profile is written, under this name, when the gateway stops. */
  gateway(name: string, config?: object, { nodeFlags = [], ...options }: GatewayOptions = {}) {
    const profiling = this.profileFolder
      ? ['--cpu-prof', `--cpu-prof-dir=${resolve(this.profileFolder)}`, `--cpu-prof-name=${name}.cpuprofile`]
      : [];
    return launchGateway(config, { ...options, nodeFlags: [...profiling, ...nodeFlags] });
  }
}
