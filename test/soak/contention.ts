import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../src/sandbox/common/random.js';
import { startSandbox } from '../../src/sandbox/index.js';
import { launchGateway } from '../bench/gateway.js';
import { heading, table } from '../bench/report.js';
import { times } from '../bench/statistics.js';
import { startRedis } from '../redis-server.js';
import { addBoards, slotOf, type Values } from './boards.js';
import { ACKNOWLEDGED, Ledger } from './ledger.js';
import { jamioShelf, laserficheShelf, TEMPLATE } from './shelves.js';
import { Tally } from './tally.js';

const CLIENTS = 12;
const LATENCY_MS = 5;
/** The share of writes whose client gives up early, and sends them again. */
const IMPATIENT_SHARE = 0.25;
const LONGEST_IMPATIENCE_MS = 40;
const MOST_SENDS = 20;
const LOGIN = `Basic ${Buffer.from('demo:demo').toString('base64')}`;

const READ = 'query ($id: ID!) { entry(id: $id) { field(name: "Counter") { value } } }';
const UPDATE = 'mutation ($id: ID!, $input: UpdateEntryInput!) { updateEntry(id: $id, input: $input) { id } }';
const BATCH = 'mutation ($items: [EntryUpdate!]!) { updateEntries(items: $items) { code } }';
const CREATE = 'mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { id } }';

const fieldsOf = (values: Values) => Object.entries(values).map(([name, value]) => ({ name, value }));

/** Clients on two replicas write to the same three entries, and retry with keys. Halfway, one replica is killed. */
export async function underContention(seconds: number, seed: number) {
  heading(`${CLIENTS} clients for ${seconds} s, on three entries and two replicas, one of them killed (seed ${seed})`);
  const tally = new Tally();
  const ledger = new Ledger(tally);
  const sandbox = await startSandbox({ entries: 0, faults: { latencyMs: LATENCY_MS } });
  const shelves = [laserficheShelf(sandbox), jamioShelf(sandbox)];

  /** By marker: what a write sets, and what it expects. It has to leave every other field as it was. */
  const sent = new Map<string, { values: Values; seen: Values }>();
  const boards = addBoards(sandbox, CLIENTS, (before, after) => {
    const { values = {}, seen = {} } = sent.get(after.Marker) ?? {};
    const isAsSent = JSON.stringify(after) === JSON.stringify({ ...before, ...values });
    if (!isAsSent) tally.violation("a write undid another's", { before, after });
    if (Object.entries(seen).some(([name, value]) => before[name] !== value)) {
      tally.violation('a write went through against its expect', { before, seen });
    }
    ledger.stored(after.Marker, { id: '', name: '', files: [] });
  });

  const redis = await startRedis();
  process.on('exit', redis.stop);
  const config = { ...sandbox.config, redis: redis.url, server: { secret: randomUUID() } };
  const replicas = [await launchGateway(config), await launchGateway(config)];
  const retries = { 'Sent again': 0, 'Answered with the first answer': 0 };

  async function send(random: Random, query: string, variables: object) {
    const isWrite = query !== READ;
    const headers = {
      'content-type': 'application/json',
      'x-auth-archive': LOGIN,
      'x-auth-works': LOGIN,
      ...(isWrite && { 'idempotency-key': randomUUID() }),
    };
    const body = JSON.stringify({ query, variables });
    for (let sends = 1; ; sends++) {
      const isImpatient = isWrite && sends === 1 && random.chance(IMPATIENT_SHARE);
      const signal = isImpatient ? AbortSignal.timeout(random.between(1, LONGEST_IMPATIENCE_MS)) : undefined;
      try {
        const response = await fetch(random.pick(replicas).url, { method: 'POST', headers, body, signal });
        if (response.headers.has('idempotent-replayed')) retries['Answered with the first answer']++;
        return (await response.json()) as any;
      } catch (error) {
        if (sends === MOST_SENDS) throw error;
        if (isWrite) retries['Sent again']++;
      }
    }
  }

  function begin(operation: string, values: Values, seen: Values = {}) {
    const write = ledger.begin(operation, () => true);
    const all = { ...values, Marker: write.marker };
    sent.set(write.marker, { values: all, seen });
    const end = (code?: string | null) => {
      write.outcome = code ?? ACKNOWLEDGED;
      tally.answered(operation, code ? [{ message: operation, extensions: { code } }] : []);
    };
    return { marker: write.marker, input: { fields: fieldsOf(all), expect: fieldsOf(seen) }, end };
  }
  const codeOf = ({ errors }: any) => errors?.[0].extensions?.code;

  const operations: Record<string, (name: string, random: Random, own: Values) => Promise<void>> = {
    async 'update of an own field'(name, random, own) {
      const { input, end } = begin(name, own);
      end(codeOf(await send(random, UPDATE, { id: random.pick(boards), input })));
    },
    async 'increment with expect'(name, random) {
      const id = random.pick(boards);
      const { value } = (await send(random, READ, { id })).data.entry.field;
      const { input, end } = begin(name, { Counter: String(Number(value) + 1) }, { Counter: value });
      end(codeOf(await send(random, UPDATE, { id, input })));
    },
    async 'item of a batch'(name, random, own) {
      const writes = boards.map((id) => ({ id, ...begin(name, own) }));
      const answer = await send(random, BATCH, { items: writes.map(({ id, input }) => ({ id, input })) });
      writes.forEach(({ end }, index) => end(codeOf(answer) ?? answer.data.updateEntries[index].code));
    },
    async create(name, random) {
      const { marker, end } = begin(name, {});
      const input = { parent: random.pick(shelves).parent, name: marker, autoRename: true, template: TEMPLATE };
      end(codeOf(await send(random, CREATE, { input })));
    },
  };

  const until = Date.now() + seconds * 1000;
  async function visit(client: number) {
    const random = new Random(seed * 1000 + client);
    for (let turn = 1; Date.now() < until; turn++) {
      const [name, operation] = random.pick(Object.entries(operations));
      await operation(name, random, { [slotOf(client)]: String(turn) }).catch((error) =>
        tally.violation(`${name}: no answer`, String(error)),
      );
    }
  }
  async function killOne() {
    await sleep(seconds * 500);
    replicas.pop()!.child.process.kill('SIGKILL');
    replicas.push(await launchGateway(config));
  }
  await Promise.all([killOne(), ...times(CLIENTS, visit)]);

  for (const { child } of replicas) {
    if ((await child.stop()) !== 0) tally.violation('a gateway did not exit cleanly', child.log().slice(-300));
    for (const line of child.log().match(/^.*"internal error".*$/gm) ?? []) tally.violation('an internal error', line);
  }
  for (const shelf of shelves) ledger.clear(shelf);
  const unproven = Object.keys(operations).filter((name) => tally.successes(name) === 0);
  if (unproven.length > 0) tally.violation('an operation never succeeded', unproven.join(', '));
  tally.printOutcomes();
  table(ledger.judge());
  table([retries]);
  redis.stop();
  await sandbox.close();
  return tally;
}
