import { InvalidArgumentError, program } from 'commander';
import { canPin } from './cores.js';
import { positive } from './flags.js';
import { CONNECTIONS } from './load.js';
import { describeMachine } from './machine.js';
import { peerVersion, preparePeers } from './mesh.js';
import { giveUpAfter, stopAll } from './processes.js';
import { heading, table } from './report.js';
import { Run } from './run.js';
import { catalog } from './sections/catalog.js';
import { files } from './sections/files.js';
import { grid } from './sections/grid.js';
import { growth } from './sections/growth.js';
import { paging } from './sections/paging.js';
import { entry, listing, typed } from './sections/peers.js';
import { start } from './sections/start.js';

const SECTIONS = { listing, typed, entry, catalog, start, growth, paging, grid, files };
const NAMES = Object.keys(SECTIONS);
const PATIENCE_SECONDS = 1500;

function sectionNames(text: string) {
  const names = text.split(',');
  if (!names.every((name) => NAMES.includes(name))) throw new InvalidArgumentError(`Choose from ${NAMES.join(', ')}.`);
  return names;
}

const { only, scale, profile } = program
  .name('npm run bench --')
  .description('Measures the built gateway against its targets, on loopback. Needs Linux.')
  .option('--only <sections>', 'the sections to run, with commas between', sectionNames, NAMES)
  .option('--scale <factor>', 'multiplies durations and the file size: 0.2 is a quick look', positive, 1)
  .option('--profile <folder>', 'writes a CPU profile of each gateway there, which slows it')
  .parse()
  .opts();

console.log(describeMachine());
if (['listing', 'typed', 'entry'].some((name) => only.includes(name))) {
  preparePeers();
  console.log(['@graphql-hive/gateway', '@graphql-mesh/compose-cli', '@omnigraph/openapi'].map(peerVersion).join(', '));
  console.log(`${CONNECTIONS} connections; contestants are ${canPin ? 'pinned to one core' : 'not pinned'}`);
}
giveUpAfter(PATIENCE_SECONDS * Math.max(scale, 1));

const run = new Run(scale, profile);
const targets = [];
for (const [name, section] of Object.entries(SECTIONS)) {
  if (only.includes(name)) targets.push(...(await section(run).finally(stopAll)));
}
heading('Targets');
table(targets);
