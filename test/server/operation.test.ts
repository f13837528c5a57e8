import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Lookups } from '../../src/query/lookups.js';
import { compile } from '../../src/server/execution/compile.js';
import { served } from '../graphql/schemas.js';
import { getOperationAST, parse } from 'graphql';
import { signal } from '../clock.js';
import { record } from '../end-to-end/samples.js';
import { DEMO, sharedWorld, smallWorld } from '../harness.js';
import { compileAtOnce } from './compiling.js';

const world = sharedWorld({ configure: (config) => (config.server.corsOrigins = ['https://app.example.com/']) });
const READ = `query Both { entries(ids: ["archive:20", "${record(1)}"]) { id } }`;

it('/healthz answers without the sources, and an unknown route points to the API', async () => {
  expect(await (await fetch(`${world.url}/healthz`)).json()).toEqual({ status: 'ok' });
  expect(await (await fetch(`${world.url}/graphq`)).text()).toContain('/graphql');
});

it('a request has one log line, and its id goes upstream and back', async () => {
  await world.data(READ);
  const { extensions } = await world.run(READ, {}, { ...DEMO, 'x-request-id': 'trace-1', 'x-upstream-calls': 'true' });
  expect(extensions).toEqual({
    requestId: 'trace-1',
    upstreamCalls: expect.arrayContaining([
      {
        source: 'archive',
        method: 'GET',
        path: '/LFRepositoryAPI/v2/Repositories/Archive/Entries/20',
        status: 200,
        milliseconds: expect.any(Number),
      },
    ]),
  });
  expect(
    [world.sandbox.laserfiche, world.sandbox.jamio].map(({ calls }) => calls.at(-1)?.headers['x-request-id']),
  ).toEqual(['trace-1', 'trace-1']);
  await expect
    .poll(() => world.logs.filter((line) => line.includes('trace-1')).map((line) => JSON.parse(line)))
    .toMatchObject([{ route: '/graphql', operation: 'Both', status: 200, upstreamCalls: 2 }]);
});

it('/metrics counts requests, errors, upstream calls, queue time and retries', async () => {
  let isFirst = true;
  onTestFinished(world.sandbox.jamio.intercept(() => (isFirst ? ((isFirst = false), { status: 503 }) : undefined)));
  await world.data(READ);
  await world.run(READ, {}, {});
  const text = await (await fetch(`${world.url}/metrics`)).text();
  for (const series of [
    'requests_total{route="/graphql",status="200"}',
    'errors_total{code="UNAUTHENTICATED"} 1',
    'upstream_calls_total{source="works",status="503"} 1',
    'queue_seconds_count{source="archive"}',
    'upstream_retries_total{source="works"} 1',
  ]) {
    expect(text).toContain(`ecm_gateway_${series}`);
  }
});

it.each([
  ['https://app.example.com', 'https://app.example.com'],
  ['https://other.example.com', null],
])('CORS answers %s with the origin %s', async (origin, allowed) => {
  const asked = 'content-type,x-auth-archive,apollo-require-preflight';
  const { headers } = await fetch(`${world.url}/graphql`, {
    method: 'OPTIONS',
    headers: { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': asked },
  });
  expect([headers.get('access-control-allow-origin'), headers.get('access-control-allow-headers')]).toEqual([
    allowed,
    asked,
  ]);
});

it.each(['jit', 'plain'])('an internal error is logged and masked (%s)', async (executor) => {
  const own = await smallWorld({ configure: (config) => (config.server.executor = executor) });
  compileAtOnce();
  const broken = vi.spyOn(Lookups.prototype, 'entry').mockRejectedValue(new TypeError('secret detail'));
  onTestFinished(() => broken.mockRestore());
  const { errors } = await own.run('{ entry(id: "archive:20") { id } entries(ids: ["archive:21"]) { id } }');
  expect(errors).toEqual(
    expect.arrayContaining(
      [['entry'], ['entries', 0]].map((path) => ({
        message: 'Internal server error',
        path,
        locations: [expect.anything()],
        extensions: { code: 'INTERNAL_SERVER_ERROR' },
      })),
    ),
  );
  expect(own.logs.splice(0).join()).toContain('secret detail');
});

it('a shutdown lets a write finish, also one whose caller has left', async () => {
  const own = await smallWorld();
  await own.data(READ);
  const shutdown = signal();
  own.sandbox.laserfiche.intercept(({ call }) => (call.path.endsWith('/Tags') ? shutdown.given : undefined));
  const update = (id: string) =>
    `mutation { updateEntry(id: "${id}", input: { name: "Drained ${id.at(-1)}", addTags: ["Urgent"] }) { name } }`;
  const [waited, leave] = [own.run(update('archive:2')), own.sendAndLeave(update('archive:3'))];
  const { store } = own.sandbox.laserfiche;
  await expect.poll(() => [store.entry(2).name, store.entry(3).name]).toEqual(['Drained 2', 'Drained 3']);
  const left = leave();
  await expect.poll(() => own.logs.join()).toContain('"status":499');
  const closed = own.gateway.close();
  await expect
    .poll(() =>
      fetch(`${own.url}/healthz`).then(
        ({ ok }) => ok,
        () => false,
      ),
    )
    .toBe(false);
  shutdown.give();
  await closed;
  expect([await waited, await left]).toEqual([{ data: { updateEntry: { name: 'Drained 2' } } }, 'left']);
  expect([store.entry(2).tags, store.entry(3).tags]).toEqual([['Urgent'], ['Urgent']]);
});

describe('compiled operations', () => {
  const plain = sharedWorld({ configure: (config) => (config.server.executor = 'plain') });
  const isCompiled = (query: string) => compile(served, parse(query), getOperationAST(parse(query))!) !== undefined;
  const SEARCH =
    'query ($filter: EntryFilter, $first: Int, $names: [String!]) { search(filter: $filter, first: $first) { nodes { ...N } } } fragment N on Entry { name fields(names: $names) { value } }';

  it.each([
    ['{ entry(id: "archive:1") { name } }', true],
    [SEARCH, true],
    ['query ($all: Boolean!) { sources { id @include(if: $all) } }', false],
    [`{ entry(id: "archive:1") { ${'links { entry { '.repeat(6)} id ${'} } '.repeat(6)} } }`, false],
  ])('%s: %s', (query, expected) => {
    expect(isCompiled(query)).toBe(expected);
  });

  it.each<[string, object?]>([
    [SEARCH, { filter: { not: { not: { tag: 'Confidential' } } }, names: 'Vendor' }],
    [SEARCH, { filter: { tag: 'Urgent' }, first: 2, names: ['Vendor'] }],
    [SEARCH, { first: null }],
    [SEARCH, { first: 'many' }],
    [SEARCH, { filter: { createdAt: { gt: 'today' } } }],
    [
      'query ($id: ID = "archive:20") { a: entry(id: $id) { __typename ... on Document { n: name } } b: entry(id: "bad") { id } }',
    ],
    ['{ templates(sources: ["nowhere"]) { id } sources { id } }'],
    ['{ catalog(id: "invoices") { rows(first: 2) { nodes { value(column: "Nope") } } } }'],
    ['{ __proto__: source(id: "works") { constructor: id } }'],
    ['query A { sources { id } } query B { catalogs { id } }'],
  ])('answer %s with %j just as plain ones do', async (query, variables) => {
    compileAtOnce();
    expect(await world.run(query, variables)).toEqual(await plain.run(query, variables));
  });
});
