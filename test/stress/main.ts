import { program } from 'commander';
import { startSandbox } from '../../src/index.js';
import { Client } from '../bench/client.js';
import { positive } from '../bench/flags.js';
import { launchGateway } from '../bench/gateway.js';
import { describeMachine } from '../bench/machine.js';
import { giveUpAfter } from '../bench/processes.js';
import { atMost, heading, megabytes, ms, table } from '../bench/report.js';
import { watchHealth } from './health.js';
import { ENTRIES } from './inputs.js';
import { FILE_LIMITS, TRIALS, type Trial } from './trials.js';

const { only, seed, queries } = program
  .name('npm run stress --')
  .description('Sends the limits, just under and far over, to the built gateway with a 512 MB heap. Needs Linux.')
  .option('--only <pattern>', 'runs the trials whose names match', '')
  .option('--seed <number>', 'of the generated queries', positive, 1)
  .option('--queries <count>', 'how many to generate', positive, 300)
  .parse()
  .opts();

console.log(describeMachine());
giveUpAfter(600 + queries);
const sandbox = await startSandbox({ entries: ENTRIES });
const { child, url } = await launchGateway(
  { ...sandbox.config, limits: FILE_LIMITS },
  { nodeFlags: ['--max-old-space-size=512'] },
);
const client = Client.signedIn(url, sandbox.users.demo);
await client.data('{ search(first: 1) { nodes { fields { name } } } }');
const health = watchHealth(url, child.process.pid!);

const outcomes = [];
for (const trial of TRIALS.filter(({ name }) => new RegExp(only).test(name))) outcomes.push(await measure(trial));
await health.stop();
const isClean = !child.log().includes('"internal error"') && (await child.stop()) === 0;

heading('Trials');
table(outcomes.map(({ row }) => row));
heading('Targets');
const refusals = outcomes.filter(({ trial }) => trial.refusal?.startsWith('limits.'));
table([
  atMost('The slowest refusal by a limit', Math.max(0, ...refusals.map(({ took }) => took)), 1000, ms),
  atMost('The longest wait for /healthz', Math.max(...outcomes.map(({ waited }) => waited)), 500, ms),
  atMost('Wrong outcomes', outcomes.filter(({ isRight }) => !isRight).length, 0, String),
]);
if (!isClean)
  console.log(
    child
      .log()
      .split('\n')
      .filter((line) => !line.includes('"msg":"request"'))
      .slice(-30)
      .join('\n'),
  );
process.exit(isClean && outcomes.every(({ isRight }) => isRight) ? 0 : 1);

async function measure(trial: Trial) {
  await health.longestWait();
  child.usage.resetPeak();
  const [began, cpuBefore] = [performance.now(), child.usage.cpuMs()];
  const errors = await trial.run({ client, sandbox, seed, queries }).catch((error) => {
    throw new Error(`"${trial.name}" got no answer.\n${child.log().slice(-2000)}`, { cause: error });
  });
  const took = performance.now() - began;
  const [waited, busy] = await health.longestWait();

  const codes = [...new Set(errors.map(({ extensions }) => extensions.code))];
  const says = (text: string) => errors.some((error) => JSON.stringify(error).includes(text));
  const isExpected = trial.refusal ? says(trial.refusal) : trial.mayBeRefused || errors.length === 0;
  const isRight = isExpected && !codes.includes('INTERNAL_SERVER_ERROR');
  const row = {
    Trial: trial.name,
    Outcome: isRight ? codes.join(', ') || 'answered' : `WRONG: ${errors[0]?.message.slice(0, 100) ?? 'answered'}`,
    Time: ms(took),
    CPU: ms(child.usage.cpuMs() - cpuBefore),
    '/healthz': ms(waited),
    '/healthz, CPU': ms(busy),
    'Peak memory': megabytes(child.usage.peakBytes()),
  };
  console.error(Object.values(row).join(' | '));
  return { trial, took, waited, isRight, row };
}
