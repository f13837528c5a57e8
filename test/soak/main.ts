import { Option, program } from 'commander';
import { positive } from '../bench/flags.js';
import { describeMachine } from '../bench/machine.js';
import { giveUpAfter } from '../bench/processes.js';
import { underContention } from './contention.js';
import { underCloudLimits, underFaults } from './phases.js';

const GRACE_SECONDS = 300;

const { seconds, cloudSeconds, contentionSeconds, seed, only } = program
  .name('npm run soak --')
  .description("Holds the built gateway's answers and writes against the sandbox's stores, on loopback. Needs Linux.")
  .option('--seconds <n>', 'of the phase with failing calls', positive, 300)
  .option('--cloud-seconds <n>', "of the phase under Laserfiche Cloud's limits", positive, 130)
  .option('--contention-seconds <n>', 'of the phase with two replicas, which needs redis-server', positive, 60)
  .option('--seed <n>', 'decides which calls fail', positive, 1)
  .addOption(new Option('--only <phase>', 'runs one phase').choices(['faults', 'cloud', 'contention']))
  .parse()
  .opts();

console.log(describeMachine());
giveUpAfter(seconds + cloudSeconds + contentionSeconds + GRACE_SECONDS);

const phases = {
  faults: () => underFaults(seconds, seed),
  cloud: () => underCloudLimits(cloudSeconds),
  contention: () => underContention(contentionSeconds, seed),
};
for (const [name, phase] of Object.entries(phases)) {
  if (only && only !== name) continue;
  const tally = await phase();
  tally.printViolations();
  if (!tally.isClean) process.exitCode = 1;
}
