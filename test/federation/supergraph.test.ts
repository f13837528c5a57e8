import { Socket } from 'node:net';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { Client, GUEST, sharedWorld } from '../harness.js';
import { startBalancer } from './balancer.js';
import { compose } from './composers.js';
import { startRouter } from './router.js';
import { JAMIO_INVOICE, startComments, startOrders } from './subgraphs.js';

const connect = vi.spyOn(Socket.prototype, 'connect');
afterAll(() => connect.mockRestore());

describe.each(['Apollo', 'the Guild'] as const)('a supergraph composed by %s, over two replicas', (composer) => {
  const client = new Client();
  let balancer: Awaited<ReturnType<typeof startBalancer>>;
  let others: Awaited<ReturnType<typeof startOrders>>[];
  let router: Awaited<ReturnType<typeof startRouter>>;

  const world = sharedWorld({ configure: (config) => (config.server.secret = 'the same on every replica') });

  beforeAll(async () => {
    balancer = await startBalancer([world.url, (await world.replica()).url]);
    others = await Promise.all([startOrders(), startComments()]);
    const { sdl } = (await world.data('{ _service { sdl } }', {}, {}))._service;
    router = await startRouter(compose(composer, [{ name: 'ecm', url: `${balancer.url}/graphql`, sdl }, ...others]), 0);
    client.url = new URL(router.url).origin;
  });

  afterAll(async () => {
    await router.close();
    for (const server of [balancer, ...others]) server.close();
    // Checked last, since telemetry is also sent at shutdown.
    const hosts = connect.mock.calls.map((args: any[]) => args.flat()[0].host);
    expect(new Set(hosts)).toEqual(new Set(['127.0.0.1']));
  });

  it('follows an order to its document, in either back end', async () => {
    const { orders } = await client.data('{ orders { number invoice { name source { kind } } } }');
    expect(orders.slice(0, 2)).toEqual([
      { number: 1, invoice: { name: 'INV-0001 Acme Supplies', source: { kind: 'LASERFICHE' } } },
      { number: 2, invoice: { name: 'FT-0001', source: { kind: 'JAMIO' } } },
    ]);
  });

  it('follows a reference to any entry through the interface', async () => {
    const { comments } = await client.data(
      '{ comments { about { __typename name ... on Document { pageCount } ... on Shortcut { target { id } } } } }',
    );
    expect(comments.map(({ about }: any) => about)).toMatchObject([
      { __typename: 'Folder', name: 'Invoices' },
      { __typename: 'Document', pageCount: 2 },
      { __typename: 'Shortcut', target: { id: 'archive:20' } },
    ]);
  });

  it("gives every kind of entry another subgraph's field", async () => {
    const ids = ['archive:2', 'archive:20', JAMIO_INVOICE];
    const { entries } = await client.data('query ($ids: [ID!]!) { entries(ids: $ids) { comments { text } } }', { ids });
    expect(entries).toEqual([
      { comments: [{ text: 'Sorted by year' }] },
      { comments: [{ text: 'Paid twice?' }] },
      { comments: [] },
    ]);
  });

  it('nulls only the reference to a document that is gone', async () => {
    const { data } = await client.run('{ orders { number invoice { name } } }');
    expect(data.orders).toMatchObject([{ invoice: {} }, { invoice: {} }, { number: 3, invoice: null }]);
  });

  it("acts with each caller's credentials", async () => {
    const query = '{ entry(id: "archive:32") { id } }';
    expect((await client.run(query)).data.entry).toEqual({ id: 'archive:32' });
    expect((await client.run(query, {}, GUEST)).data.entry).toBeNull();
    expect(await client.error(query, {}, {})).toMatchObject({ code: 'UNAUTHENTICATED', source: 'archive' });
  });

  it('shows the other subgraphs no credential', async () => {
    await client.run('{ orders { invoice { name comments { text } } } }');
    for (const { headersSeen } of others) {
      expect(headersSeen).toContain('content-type');
      expect([...headersSeen].filter((name) => name.startsWith('x-auth-'))).toEqual([]);
    }
  });

  it("continues one replica's cursor on the other", async () => {
    const query = `query ($first: Int!, $after: String) { catalog(id: "invoices") {
      rows(orderBy: [{ field: "Total" }], first: $first, after: $after) { pageInfo { endCursor } nodes { entry { id } } }
    } }`;
    const page = async (first: number, after?: string) => (await client.data(query, { first, after })).catalog.rows;
    const whole = await page(40);
    const first = await page(20);
    const second = await page(20, first.pageInfo.endCursor);
    expect(new Set(balancer.served.slice(-2)).size).toBe(2);
    expect(whole.nodes).toHaveLength(40);
    expect([...first.nodes, ...second.nodes]).toEqual(whole.nodes);
  });

  it("opens one replica's download link on the other", async () => {
    const { entry } = await client.data('{ entry(id: "archive:20") { ... on Document { files { url } } } }');
    const download = await fetch(entry.files[0].url);
    expect(await download.text()).toMatch(/^%PDF/);
    expect(new Set(balancer.served.slice(-2)).size).toBe(2);
  });

  it('signs in', async () => {
    const { signIn } = await client.data(
      'mutation { signIn(source: "archive", username: "demo", password: "demo") { token } }',
      {},
      {},
    );
    const headers = { 'x-auth-archive': `Bearer ${signIn.token}` };
    expect(await client.data('{ entry(id: "archive:2") { name } }', {}, headers)).toEqual({
      entry: { name: 'Invoices' },
    });
  });
});
