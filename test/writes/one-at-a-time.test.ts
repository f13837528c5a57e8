import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import type { Sandbox } from '../../src/index.js';
import { allFinished } from '../../src/model/collections.js';
import { Random } from '../../src/sandbox/common/random.js';
import { range, REPOSITORY } from '../end-to-end/samples.js';
import { DEMO, sharedWorld, signedInAs } from '../harness.js';
import { BATCH, fieldsOf, hasRedis, setting, sharedRedis, UPDATE } from './scene.js';
import { lagSearches } from './stale-search.js';

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const CASES = Number(process.env.PROPERTY_CASES ?? (inject('isThorough') ? 60 : 8));
const AT_ONCE = 8;
const LONGEST_DELAY_MS = 12;
const USERS = [DEMO, signedInAs('svc-gateway', 'svc-secret')];

// The oracle. A Sum has the fields A, B and Total, which is A + B + Extra. On Laserfiche, Extra and Memo are no part of it.
type Values = Partial<Record<'A' | 'B' | 'Total' | 'Extra' | 'Memo', number>>;
interface State {
  hasTemplate: boolean;
  values: Values;
  tags: string[];
  linksTo: number[];
}

/** A mutation, or an item of a batch. `apply` is false where it has to be refused. */
interface Step {
  /** Which of the case's entries it changes. */
  at: number;
  apply(state: State): unknown;
}
interface Mutation {
  query: string;
  variables: object;
  steps: Step[];
}

function store(state: State, values: Values) {
  const { A = 0, B = 0, Extra = 0 } = (state.values = { ...state.values, ...values });
  if (state.hasTemplate) state.values.Total = A + B + Extra;
  return true;
}

function mutationsOn(ids: string[], isJamio: boolean, random: Random): (() => Mutation)[] {
  const on = (build: (id: string, at: number) => [string, object, (state: State) => unknown]) => () => {
    const at = random.chance(0.7) ? 0 : random.between(1, ids.length - 1);
    const [query, variables, change] = build(ids[at]!, at);
    return { query, variables, steps: [{ at, apply: change }] };
  };
  const someValue = (): Values => ({ [random.pick(['A', 'B', 'Extra', 'Memo'])]: random.between(10, 9999) });
  const kept = ({ Extra, Memo }: Values) => (isJamio ? {} : { Extra, Memo });
  const everywhere = [
    on((id) => {
      const values = someValue();
      return [UPDATE, setting(id, values), (state) => store(state, values)];
    }),
    on((id) => [UPDATE, setting(id, { Memo: [] }), (state) => store(state, { Memo: undefined })]),
    on((id) => {
      const A = random.between(10, 9999);
      const input = setting(id, { A }, { expect: fieldsOf({ A: 1 }) });
      return [UPDATE, input, (state) => state.values.A === 1 && store(state, { A })];
    }),
    on((id) => {
      const B = random.between(10, 9999);
      return [
        'mutation ($id: ID!, $fields: [FieldInput!]) { setTemplate(id: $id, template: "Sum", fields: $fields) { id } }',
        { id, fields: fieldsOf({ B }) },
        (state) => {
          // Values that an entry had without a template give way to the template's, as its own do.
          Object.assign(state, { hasTemplate: true, values: kept(state.values) });
          store(state, { B });
        },
      ];
    }),
    () => {
      const all = ids.map(someValue);
      const steps = all.map((values, at) => ({ at, apply: (state: State) => store(state, values) }));
      return { query: BATCH, variables: { items: all.map((values, at) => setting(ids[at]!, values)) }, steps };
    },
  ];
  if (isJamio) return everywhere;
  return [
    ...everywhere,
    on((id) => [
      `mutation { removeTemplate(id: "${id}") { id } }`,
      {},
      (state) => Object.assign(state, state.hasTemplate ? { hasTemplate: false, values: kept(state.values) } : {}),
    ]),
    on((id) => {
      const tag = random.pick(['Reviewed', 'Confidential']);
      return [UPDATE, { id, input: { addTags: [tag] } }, (state) => (state.tags = [...new Set([...state.tags, tag])])];
    }),
    on((id) => [
      UPDATE,
      { id, input: { removeTags: ['Urgent'] } },
      (state) => (state.tags = state.tags.filter((tag) => tag !== 'Urgent')),
    ]),
    on((id, at) => {
      const to = (at + random.between(1, 2)) % ids.length;
      const input = { addLinks: [{ label: 'Supersedes', entry: ids[to] }] };
      return [UPDATE, { id, input }, (state) => (state.linksTo = [...new Set([...state.linksTo, to])])];
    }),
  ];
}

function* ordersOf<T>(items: T[]): Generator<T[]> {
  if (items.length === 0) yield [];
  for (const item of items) for (const rest of ordersOf(items.filter((other) => other !== item))) yield [item, ...rest];
}

const plain = ({ hasTemplate, values, tags, linksTo }: State) =>
  JSON.parse(JSON.stringify({ hasTemplate, values, tags: tags.toSorted(), linksTo: linksTo.toSorted() }));

const START = { A: 1, B: 2, Extra: 3, Memo: 4, Total: 6 };
const numbers = (fields: object) =>
  Object.fromEntries(
    Object.entries(fields).flatMap(([name, value]) =>
      [value].flat()[0] == null ? [] : [[name, Number(String(value))]],
    ),
  );

function addEntries({ laserfiche: { store }, jamio }: Sandbox, kind: string, name: string) {
  if (kind === 'record') {
    const records = range(3).map(() => jamio.store.addRecord('Sum', { name, fields: START }));
    return {
      ids: records.map(({ id }) => `works:/${REPOSITORY}/Data/${id}`),
      read: () => records.map(({ fields }) => ({ hasTemplate: true, values: numbers(fields), tags: [], linksTo: [] })),
    };
  }
  const entries = range(3).map((at) => {
    const input = { name: `${name}.${at}`, template: 'Sum', fields: START, tags: ['Urgent'] };
    return kind === 'folder' ? store.addFolder(input) : store.addDocument({ ...input, versioned: at === 1 });
  });
  const stateOf = ({ id, template, fields, tags }: (typeof entries)[number]) => ({
    hasTemplate: template !== undefined,
    values: numbers(fields),
    tags,
    linksTo: store.links
      .filter(({ sourceId }) => sourceId === id)
      .map(({ targetId }) => entries.findIndex((entry) => entry.id === targetId)),
  });
  return { ids: entries.map(({ id }) => `archive:${id}`), read: () => entries.map(stateOf) };
}

const SERVERS = [
  { name: 'Laserfiche Cloud', hosting: 'cloud', api: 'v2' },
  { name: 'Laserfiche v2', hosting: 'self-hosted', api: 'v2' },
  { name: 'Laserfiche v1', hosting: 'self-hosted', api: 'v1' },
  { name: 'Jamio', hosting: undefined, api: 'v2' },
] as const;

const redis = sharedRedis();

describe.each(SERVERS.flatMap((server) => (hasRedis ? [1, 2] : [1]).map((replicas) => ({ ...server, replicas }))))(
  '$name, on $replicas replicas',
  ({ name, hosting, api, replicas }) => {
    const world = sharedWorld({
      sandbox: { entries: 0, laserfiche: { hosting } },
      skipsContract: true,
      configure(config, { laserfiche, jamio, users }) {
        const names = Object.keys(START);
        const each = (value: string): any => Object.fromEntries(names.map((field) => [field, value]));
        for (const field of names) laserfiche.store.defineField(field, 'Number');
        laserfiche.store.defineTemplate('Sum', ['A', 'B', 'Total']);
        const model = jamio.store.defineModel('Sum', each('Decimal'));
        const formulas = { Sum: { Total: '=SUM(FIELD("A", "B", "Extra"))' } };
        const templates = { Sum: { model: model.url, catalog: model.catalogUrl, fields: each('decimal') } };
        const serviceAccount = hosting === 'cloud' ? users.servicePrincipal : users.service;
        Object.assign(config.sources.archive, { api, formulas, serviceAccount, callsPerMinute: 1_000_000 });
        Object.assign(config.sources.works, { formulas, templates });
        config.catalogs = {};
        config.clients = { suite: { key: 'suite-key', sources: ['archive'] } };
        if (replicas > 1) config.redis = redis.url;
      },
    });

    it('mutations at once store what some order of them would', { timeout: 600_000 }, async () => {
      const { sandbox } = world;
      const gateways = replicas > 1 ? [world, await world.replica()] : [world];
      const users = hosting === 'cloud' ? [{ authorization: 'Bearer suite-key' }] : USERS;
      const delays = new Random(SEED);
      for (const server of [sandbox.laserfiche, sandbox.jamio]) {
        const stop = server.intercept(async ({ call, handle }) => {
          await sleep(delays.between(0, LONGEST_DELAY_MS));
          if (call.path.includes('Search')) return undefined;
          const reply = await handle();
          await sleep(delays.between(0, LONGEST_DELAY_MS));
          return reply;
        });
        onTestFinished(stop);
      }
      const cases = range(CASES).map((number) => {
        const random = new Random(SEED * 100_003 + number * 7919 + replicas);
        const kind = name === 'Jamio' ? 'record' : random.pick(['document', 'document', 'folder']);
        return { number, random, ...addEntries(sandbox, kind, `Case ${number}`) };
      });
      onTestFinished(lagSearches(sandbox));

      const check = async ({ number, random, ids, read }: (typeof cases)[number]) => {
        const start: State[] = structuredClone(read());
        const makers = mutationsOn(ids, name === 'Jamio', random);
        const mutations = range(random.between(2, 3)).map(() => random.pick(makers)());
        const sendSoon = async (query: string, variables: object, turn: number) => {
          const [user, delay] = [random.pick(users), random.between(0, 2 * LONGEST_DELAY_MS)];
          await sleep(delay);
          return gateways[turn % replicas]!.run(query, variables, user);
        };
        const reads = range(2).map((turn) => sendSoon(`{ entry(id: "${ids[0]}") { tags fields { name } } }`, {}, turn));
        const answers = await Promise.all(
          mutations.map(({ query, variables }, turn) => sendSoon(query, variables, turn)),
        );
        await Promise.all(reads);

        const outcomes = mutations.flatMap(({ steps }, index) => {
          const { data, errors } = answers[index];
          return steps.map((step, item) => ({ step, code: errors?.[0].extensions.code ?? data.results?.[item].code }));
        });
        const warnings = world.logs.filter((line) => line.includes('Redis'));
        const story = `case ${number}: ${JSON.stringify({ warnings, mutations, answers, stored: read().map(plain) })}`;
        // API v1 refuses to rewrite the links of an entry that another one links to.
        const counted = outcomes.filter(({ code }) => !(api === 'v1' && code === 'UNSUPPORTED'));
        expect(
          counted.filter(({ code }) => code && code !== 'CONFLICT'),
          story,
        ).toEqual([]);
        // Each step changes one entry, so each entry needs an order of its own steps.
        const isExplained = (at: number) =>
          [...ordersOf(counted.filter(({ step }) => step.at === at))].some((order) => {
            const state = structuredClone(start[at]!);
            const agrees = order.every(({ step, code }) => (step.apply(state) !== false) === !code);
            return agrees && isDeepStrictEqual(plain(state), plain(read()[at]!));
          });
        expect(range(3).map(isExplained), story).toEqual([true, true, true]);
      };
      const queue = cases.values();
      await allFinished(
        range(AT_ONCE).map(async () => {
          for (const next of queue) await check(next);
        }),
      );
    });
  },
);
