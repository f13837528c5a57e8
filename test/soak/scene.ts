import { startSandbox, type SandboxOptions } from '../../src/sandbox/index.js';
import { Client } from '../bench/client.js';
import { launchGateway } from '../bench/gateway.js';
import { table } from '../bench/report.js';
import { times } from '../bench/statistics.js';
import { Ledger } from './ledger.js';
import { jamioShelf, laserficheShelf } from './shelves.js';
import { Tally } from './tally.js';
import { invoicesOf } from './truth.js';
import { Visitor, type Mix } from './visitor.js';

const USERS = ['demo', 'service', 'mario', 'guest'] as const;
const CLEAR_EVERY_MS = 1000;

export type Scene = Awaited<ReturnType<typeof setScene>>;

/** A sandbox in this process, where its stores can be seen, and the built gateway over it in another. */
export async function setScene(options: SandboxOptions, laserficheSettings: object = {}) {
  const sandbox = await startSandbox(options);
  const shelves = { archive: laserficheShelf(sandbox), works: jamioShelf(sandbox) };
  Object.assign(sandbox.config.sources.archive, laserficheSettings);
  const gateway = await launchGateway(sandbox.config);
  const tally = new Tally();
  return { sandbox, shelves, gateway, tally, ledger: new Ledger(tally), invoices: invoicesOf(sandbox) };
}

export async function play(scene: Scene, clients: number, mix: Mix, seconds: number) {
  const visitors = times(clients, (number) => {
    const user = USERS[number % USERS.length];
    return new Visitor(scene, Client.signedIn(scene.gateway.url, scene.sandbox.users[user]), user === 'guest', number);
  });
  const clearing = setInterval(() => clearShelves(scene), CLEAR_EVERY_MS);
  const until = Date.now() + seconds * 1000;
  await Promise.all(visitors.map((visitor) => visitor.visit(mix, until)));
  clearInterval(clearing);

  const unproven = Object.keys(mix).filter((name) => scene.tally.successes(name) === 0);
  if (unproven.length > 0) scene.tally.violation('an operation never succeeded', unproven.join(', '));
}

/** Sends SIGTERM, and judges what the gateway has left behind. */
export async function endScene(scene: Scene) {
  const { gateway, sandbox, tally, ledger } = scene;
  const exitCode = await gateway.child.stop();
  const log = gateway.child.log();
  if (exitCode !== 0) tally.violation('the gateway did not exit cleanly', `code ${exitCode}: ${log.slice(-300)}`);
  for (const line of log.match(/^.*"internal error".*$/gm) ?? []) tally.violation('an internal error in the log', line);

  clearShelves(scene);
  tally.printOutcomes();
  tally.printMessages();
  table(ledger.judge());

  const open = sandbox.laserfiche.openSearches();
  console.log(`\nSearches left open: ${open}`);
  if (open > 0) tally.violation('searches left open', open);
  await sandbox.close();
}

function clearShelves({ shelves, ledger }: Scene) {
  for (const shelf of Object.values(shelves)) ledger.clear(shelf);
}
