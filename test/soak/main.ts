import { Option, program } from 'commander';
import { positive } from '../bench/flags.js';
import { describeMachine } from '../bench/machine.js';
import { giveUpAfter } from '../bench/processes.js';
import { underCloudLimits, underFaults } from './phases.js';

const GRACE_SECONDS = 300;

const { seconds, cloudSeconds, seed, only } = program
  .name('npm run soak --')
  .description("Holds the built gateway's answers and writes against the sandbox's stores, on loopback. Needs Linux.")
  .option('--seconds <n>', 'of the phase with failing calls', positive, 300)
  .option('--cloud-seconds <n>', "of the phase under Laserfiche Cloud's limits", positive, 130)
  .option('--seed <n>', 'decides which calls fail', positive, 1)
  .addOption(new Option('--only <phase>', 'runs one phase').choices(['faults', 'cloud']))
  .parse()
  .opts();

console.log(describeMachine());
giveUpAfter(seconds + cloudSeconds + GRACE_SECONDS);

const phases = { faults: () => underFaults(seconds, seed), cloud: () => underCloudLimits(cloudSeconds) };
for (const [name, phase] of Object.entries(phases)) {
  if (only && only !== name) continue;
  const tally = await phase();
  tally.printViolations();
  if (!tally.isClean) process.exitCode = 1;
}
