import { getOperationAST, parse } from 'graphql';
import { describe, expect, inject, it, onTestFinished, vi } from 'vitest';
import { HeapShare } from '../../src/model/heap-share.js';
import { CompiledQueries } from '../../src/server/execution/compiled-queries.js';
import { LoadGauge } from '../../src/server/overload.js';
import { signal } from '../clock.js';
import { range } from '../end-to-end/samples.js';
import { served } from '../graphql/schemas.js';
import { sharedWorld, smallWorld } from '../harness.js';
import { validQueries } from '../stress/generator.js';
import { aliases, AMPLIFIERS, ENTRIES, LIMITS, rows } from '../stress/inputs.js';
import { compileAtOnce } from './compiling.js';
import { post } from './http.js';

describe('with the default limits', () => {
  const world = sharedWorld({ sandbox: { entries: ENTRIES }, skipsContract: true });
  const QUICK = /30 fields|four times|500 KB|wrongly null|introspection|maxResultBytes, over|maxResultErrors, over/;
  const inputs = [...LIMITS, ...AMPLIFIERS].filter(({ name }) => inject('isThorough') || QUICK.test(name));

  it.each(inputs)('$name', async ({ query, variables, refusal }) => {
    const { errors } = await world.run(query, variables);
    expect(errors?.[0].message).toEqual(refusal && expect.stringContaining(refusal));
  });

  it('a result that is spread over turns is whole, in order, and read in few calls', async () => {
    compileAtOnce();
    const ids = range(1000, 1000).map((id) => (id % 100 ? `archive:${id}` : `archive:x${id}`));
    let result: any;
    const { archive } = await world.callsDuring(async () => {
      result = await world.run(
        `query ($ids: [ID!]!) { entries(ids: $ids) { id parent { name } ${aliases(50, 'name')} } }`,
        { ids },
      );
    });
    expect(result.data.entries.map((entry: any) => entry?.id ?? null)).toEqual(
      ids.map((id) => (id.includes('x') ? null : id)),
    );
    expect(result.errors.map(({ path }: any) => path[1]).sort((a: number, b: number) => a - b)).toEqual(
      range(10).map((index) => index * 100),
    );
    expect(archive.length).toBeLessThan(20);
  });
});

describe.each(['jit', 'plain'])('with low limits (%s)', (executor) => {
  const limits = { maxResultValues: 300, maxResultBytes: 5000, maxResultErrors: 3 };
  const world = sharedWorld({
    sandbox: { entries: 0 },
    configure: (config) => Object.assign(config, { limits, server: { executor } }),
  });
  const entries = (count: number, id: string, selection: string) =>
    `{ entries(ids: [${`"${id}" `.repeat(count)}]) { ${selection} } }`;

  it.each([
    ['maxResultValues', 100, (count: number) => entries(count, 'archive:20', 'id name')],
    ['maxResultBytes', 5000, (count: number) => `{ render(pattern: "${'x'.repeat(count)}") }`],
    ['maxResultErrors', 3, (count: number) => entries(count, 'archive:x', 'id')],
    ['maxResultErrors', 3, (count: number) => entries(count, 'archive:20', 'evaluate(formula: "=1/0")')],
  ])('%s allows %i and no more', async (limit, most, queryOf) => {
    compileAtOnce();
    expect((await world.run(queryOf(most))).data).not.toBeNull();
    expect(await world.run(queryOf(most + 1))).toEqual({
      data: null,
      errors: [{ message: expect.stringContaining(`limits.${limit}`), extensions: { code: 'TOO_LARGE' } }],
    });
  });

  it("an overrun in a mutation's result says which were run, and starts no other", async () => {
    const create = (name: string, selection: string) =>
      `${name}: createFolder(parent: "archive:6", name: "${name}") { ${selection} }`;
    const { message } = await world.error(
      `mutation { ${create('one', 'id')} ${create('two', aliases(2, 'children { nodes { id } }'))} ${create('three', 'id')} }`,
    );
    expect(message).toContain('were run, and no others: one, two.');
    expect(
      world.sandbox.laserfiche.store
        .entries()
        .map(({ name }) => name)
        .filter((name) => /^(one|two|three)$/.test(name)),
    ).toEqual(['one', 'two']);
  });
});

it('formulas stop at their first overrun, and give way before it', async () => {
  const world = await smallWorld();
  const realNow = performance.now.bind(performance);
  let skipped = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => realNow() + (skipped += 50));
  const immediate = vi.spyOn(globalThis, 'setImmediate');
  onTestFinished(() => [clock, immediate].forEach((spy) => spy.mockRestore()));
  const { data, errors } = await world.run(`{ ${aliases(200, 'evaluate(formula: "=1")')} }`);
  expect([data, errors]).toMatchObject([null, [{ message: expect.stringContaining('took more than 2000 ms') }]]);
  expect(immediate.mock.calls.length).toBeGreaterThan(20);
});

it('generated queries get no internal error, and the same answer when compiled', async () => {
  const plain = await smallWorld({ configure: (config) => (config.server.executor = 'plain'), skipsContract: true });
  plain.config.server.executor = 'jit';
  const compiling = await plain.replica();
  compileAtOnce();
  const comparable = ({ data, errors = [] }: any) => ({
    data: JSON.stringify(data)?.replace(/http:[^"]+/g, 'a link'),
    codes: new Set(errors.map(({ extensions }: any) => extensions.code)),
  });
  const queries = validQueries(served, Number(process.env.PROPERTY_SEED ?? 1));
  for (let count = inject('isThorough') ? 300 : 15; count > 0; count--) {
    const { query, variables } = queries.next().value;
    const expected = comparable(await plain.run(query, variables));
    expect(expected.codes, query).not.toContain('INTERNAL_SERVER_ERROR');
    expect(comparable(await compiling.run(query, variables)), query).toEqual(expected);
  }
}, 300_000);

it('a query is compiled when it comes back, and compiling then rests', () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 10));
  onTestFinished(() => clock.mockRestore());
  const queries = new CompiledQueries(served);
  const [a, b] = ['{ sources { id } }', '{ catalogs { id } }'].map((text) => {
    const document = parse(text);
    return () => queries.find(text, document, getOperationAST(document)!) !== undefined;
  });
  expect([a(), b(), a(), b(), a()]).toEqual([false, false, true, false, true]);
  now += 200;
  expect(b()).toBe(true);
});

describe('an overloaded gateway', () => {
  it('knows it after three late samples in a row', () => {
    let now = 0;
    const clock = vi.spyOn(process, 'uptime').mockImplementation(() => now / 1000);
    onTestFinished(() => clock.mockRestore());
    const gauge = new LoadGauge();
    gauge.stop();
    const shortages = [5000, 100, 700, 700, 700, 100].map((gap) => ((now += gap), gauge.sample(), gauge.shortage));
    expect(shortages.map(Boolean)).toEqual([false, false, false, false, true, false]);
  });

  it('refuses a large body or result while others fill the heap, and no small one', async () => {
    const world = await smallWorld();
    const others = new HeapShare();
    onTestFinished(() => others.giveBack());
    const statuses = () =>
      Promise.all(
        [
          { query: '{ __typename }' },
          { query: '{ __typename }', variables: { padding: Array(9000).fill({}) } },
          { query: `{ entries(ids: [${'"archive:20" '.repeat(1000)}]) { id name __typename } }` },
        ].map(async (body) => (await post(world, JSON.stringify(body))).status),
      );
    others.grow(2 ** 40);
    expect(await statuses()).toEqual([200, 503, 503]);
    others.giveBack();
    expect(await statuses()).toEqual([200, 200, 200]);
  });

  it('sheds new requests with 503, and finishes those that it has', async () => {
    const world = await smallWorld();
    const [arrival, answer] = [signal(), signal()];
    world.sandbox.laserfiche.intercept(() => (arrival.give(), answer.given));
    const first = world.data(`{ ${rows('id', 1)} }`);
    await arrival.given;
    const sample = vi.spyOn(LoadGauge.prototype, 'sample').mockImplementation(function (this: LoadGauge) {
      this.shortage = 'memory';
    });
    onTestFinished(() => sample.mockRestore());
    const ask = () => post(world, '{"query":"{ __typename }"}');
    await expect.poll(async () => (await ask()).status).toBe(503);
    const { headers, errors } = await ask();
    expect([headers.get('retry-after'), errors[0].extensions.code]).toEqual(['1', 'RATE_LIMITED']);
    expect((await fetch(`${world.url}/healthz`)).status).toBe(200);
    answer.give();
    await first;
    expect((await ask()).status).toBe(200);
  });
});
