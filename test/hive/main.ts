// Follows docs/hive-gateway.md: npm run test:hive [-- --latest, for the page's own install in place of the locked one]
import assert from 'node:assert/strict';
import { WebSocket } from 'undici';
import { startGateway, startSandbox } from '../../src/index.js';
import { giveUpAfter } from '../bench/processes.js';
import { JAMIO_INVOICE } from '../federation/subgraphs.js';
import { startIdentityProvider, startOrders, startPlanner } from './neighbours.js';
import { blocksOf, commandOf, Project } from './project.js';

const as = (user: string) => {
  const login = `Basic ${btoa(`${user}:${user}`)}`;
  return { 'x-auth-archive': login, 'x-auth-works': login };
};
const DEMO = as('demo');
const TOTAL = { query: '{ invoice(id: "Invoice:archive:20") { total } }' };

giveUpAfter(900);
const sandbox = await startSandbox({ entries: 50 });
const gateway = await startGateway(sandbox.config, { port: 0, log: { write() {} } });
const orders = await startOrders(['Invoice:archive:20', `Invoice:${JAMIO_INVOICE}`, 'Invoice:archive:999999']);
const planner = await startPlanner();
const provider = await startIdentityProvider();
const project = await Project.create(
  {
    'http://127.0.0.1:4000': gateway.url,
    'http://127.0.0.1:4001': orders.url,
    'http://127.0.0.1:4002': planner.url,
    'https://login.example.com': provider.url,
  },
  { isLatest: process.argv.includes('--latest') },
);

await project.compose();
await project.withRouter(undefined, async (router) => {
  await answersAsTheGatewayDoes(router);
  await joinsTypedRows(router);
  await keepsCallersApart(router);
  await passesWritesAndErrors(router);
  await refusesAnUpload(router);
  assert.equal(await opensAWebSocket(router), true);
});
await project.withRouter('jwt.config.mjs', checksJwts);
project.write(
  'persisted-documents.json',
  JSON.stringify({ 'invoice-total': 'query ($id: ID!) { invoice(id: $id) { total } }' }),
);
await project.withRouter('persisted.config.mjs', (router) => runsOnlyKnownDocuments(router, DEMO));
project.write('both.config.mjs', project.read('persisted.config.mjs').replace('./gateway.', './jwt.'));
await project.withRouter('both.config.mjs', async (router) => {
  assert.equal((await post(router, JSON.parse(blocksOf('json')[0]!))).status, 401);
  await runsOnlyKnownDocuments(router, { ...DEMO, authorization: `Bearer ${await provider.sign({})}` });
});
await failsOnAClash();
await project.compose('renaming.config.mjs');
await project.withRouter(undefined, servesBothMeanings);

const versionOf = (name: string) => `${name} ${JSON.parse(project.read(`node_modules/${name}/package.json`)).version}`;
console.log(
  `The page holds for ${['@graphql-hive/gateway', '@graphql-mesh/compose-cli'].map(versionOf).join(' and ')}.`,
);
for (const server of [orders, planner, provider, gateway, sandbox]) await server.close();

async function post(url: string, body: object, headers: object = DEMO) {
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });
  return { status: response.status, ...((await response.json()) as { data?: any; errors?: any[] }) };
}

async function data(url: string, query: string, headers?: object) {
  const { data, errors } = await post(url, { query }, headers);
  assert.equal(errors, undefined, JSON.stringify(errors));
  return data;
}

async function answersAsTheGatewayDoes(router: string) {
  const curl = async (url: string) => JSON.parse(await project.run(commandOf('curl').replace(/http:\S+5000/, url)));
  const answer = await curl(router);
  assert.equal(answer.data.invoices.nodes.length, 3);
  assert.deepEqual(answer.data, (await curl(gateway.url)).data);

  const { invoices } = await data(router, '{ invoices(first: 2) { pageInfo { endCursor } } }');
  for (const query of [
    `{ invoices(first: 2, after: "${invoices.pageInfo.endCursor}") { totalCount nodes { id due supplier { country } } } }`,
    '{ invoicesAggregate(where: { total: { gt: 100.5 } }, groupBy: [{ column: VENDOR }]) { key { vendor } avg { total } } }',
    '{ node(id: "Invoice:archive:20") { ... on Invoice { entry { createdAt ... on Document { files { name size } } } } } }',
  ]) {
    assert.deepEqual(await data(router, query), await data(gateway.url, query));
  }
}

async function joinsTypedRows(router: string) {
  const row = async (id: string) => (await data(gateway.url, `{ invoice(id: "${id}") { vendor total } }`)).invoice;
  assert.deepEqual((await data(router, '{ orders { invoice { vendor total } } }')).orders, [
    { invoice: await row('archive:20') },
    { invoice: await row(JAMIO_INVOICE) },
    { invoice: { vendor: null, total: null } },
  ]);
  const withEntries = await post(router, { query: '{ orders { invoice { entry { id } } } }' });
  assert.deepEqual(
    withEntries.data.orders.map(({ invoice }: any) => invoice?.entry.id ?? null),
    ['archive:20', JAMIO_INVOICE, null],
  );
  assert.deepEqual(withEntries.errors![0].path, ['orders', 2, 'invoice', 'entry']);
  assert.deepEqual(await data(router, '{ invoice(id: "archive:20") { orders { number } } }'), {
    invoice: { orders: [{ number: 1 }] },
  });
  assert.doesNotMatch([...orders.headersSeen].join(), /auth/);
}

/** A router may answer equal requests at once with one of its own. */
async function keepsCallersApart(router: string) {
  const users = ['demo', 'guest', 'guest', 'demo', 'demo', 'guest'];
  const query = '{ entry(id: "archive:32") { id } }';
  const sees = async (user: string) => (await post(router, { query }, as(user))).data.entry;
  sandbox.faults.latencyMs = 100;
  const entries = await Promise.all(users.map(sees));
  sandbox.faults.latencyMs = 0;
  assert.deepEqual(
    entries,
    users.map((user) => (user === 'demo' ? { id: 'archive:32' } : null)),
  );
}

async function passesWritesAndErrors(router: string) {
  assert.equal((await post(router, TOTAL, {})).errors?.[0].extensions.code, 'UNAUTHENTICATED');
  const query =
    'mutation { updateInvoice(id: "archive:21", set: { vendor: "Mine" }, expect: { vendor: null }) { vendor } }';
  assert.deepEqual(await data(router, query), { updateInvoice: { vendor: 'Mine' } });
  const { code, current } = (await post(router, { query })).errors![0].extensions;
  assert.deepEqual({ code, current }, { code: 'CONFLICT', current: [{ name: 'Vendor', values: ['Mine'] }] });
}

async function refusesAnUpload(router: string) {
  const query = 'mutation ($file: Upload) { createInvoice(parent: "archive:6", set: {}, file: $file) { id } }';
  const body = new FormData();
  body.set('operations', JSON.stringify({ query, variables: { file: null } }));
  body.set('map', '{ "0": ["variables.file"] }');
  body.set('0', new File(['text'], 'note.txt'));
  assert.equal((await fetch(`${router}/graphql`, { method: 'POST', headers: DEMO, body })).status, 415);
}

function opensAWebSocket(router: string) {
  const socket = new WebSocket(`${router.replace('http', 'ws')}/graphql`, 'graphql-transport-ws');
  return new Promise((resolve) => {
    socket.onopen = () => resolve(true);
    socket.onerror = () => resolve(false);
  }).finally(() => socket.close());
}

async function checksJwts(router: string) {
  assert.equal(await opensAWebSocket(router), false);
  const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
  const valid = bearer(await provider.sign({}));
  assert.deepEqual(await post(router, TOTAL, { ...DEMO, ...valid }), await post(gateway.url, TOTAL));
  assert.equal((await post(router, TOTAL, valid)).errors?.[0].extensions.code, 'UNAUTHENTICATED');

  const invalid = await Promise.all([
    provider.sign({ exp: 1 }),
    provider.sign({ aud: 'payroll' }),
    provider.sign({ iss: 'someone else' }),
    provider.signWithAnotherKey(),
  ]);
  sandbox.laserfiche.clearCalls();
  for (const header of [{}, ...invalid.map(bearer)]) {
    assert.equal((await post(router, TOTAL, { ...DEMO, ...header })).status, 401);
  }
  assert.equal(sandbox.laserfiche.calls.length, 0);
}

async function runsOnlyKnownDocuments(router: string, headers: object) {
  assert.equal(await opensAWebSocket(router), false);
  const request = blocksOf('json')[0]!;
  assert.deepEqual(await post(router, JSON.parse(request), headers), await post(gateway.url, TOTAL));
  const refusalOf = async (body: object) => (await post(router, body, headers)).errors?.[0].message;
  assert.equal(await refusalOf(TOTAL), 'PersistedQueryOnly');
  assert.equal(await refusalOf(JSON.parse(request.replace('invoice-total', 'other'))), 'PersistedQueryNotFound');
}

async function failsOnAClash() {
  project.write('clashing.config.mjs', project.read('renaming.config.mjs').replace(/transforms:.*/, ''));
  await assert.rejects(project.compose('clashing.config.mjs'), ({ stdout, stderr }: any) => {
    assert.match(stdout + stderr, /Query\.search/);
    assert.match(stdout + stderr, /Task\.id/);
    return true;
  });
}

async function servesBothMeanings(router: string) {
  const entries = 'sources: ["archive"], filter: { kinds: [FOLDER] }, first: 2) { nodes { __typename id } }';
  assert.deepEqual(await data(router, `{ search(text: "Acme") { __typename title } searchEntries(${entries} }`), {
    search: [{ __typename: 'Task', title: 'Pay Acme' }],
    searchEntries: (await data(gateway.url, `{ search(${entries} }`)).search,
  });
  assert.deepEqual(
    await data(router, 'mutation { deleteEntry(id: "archive:28") { __typename ... on EntryTask { status } } }'),
    {
      deleteEntry: { __typename: 'EntryTask', status: 'COMPLETED' },
    },
  );
}
