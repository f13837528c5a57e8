import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { codegen } from '@graphql-codegen/core';
import * as operationTypes from '@graphql-codegen/typescript-operations';
import { Client, fetchExchange } from '@urql/core';
import { cacheExchange } from '@urql/exchange-graphcache';
import { parse } from 'graphql';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { schemaOf } from '../../src/cli/schema.js';
import { DEMO, sharedWorld } from '../harness.js';
import { temporaryFile } from '../processes.js';

const require = createRequire(import.meta.url);
const world = sharedWorld({ sandbox: { entries: 5 }, configure: (config) => (config.server.relay = true) });
const printedSchema = () => schemaOf({ config: temporaryFile(JSON.stringify(world.config)), subgraph: false });

describe('after updateInvoice, a list shows the new value with no refetch', () => {
  const LIST = '{ invoices(first: 3) { nodes { id vendor entry { id name } } } }';
  const UPDATE =
    'mutation ($id: ID!, $vendor: String) { updateInvoice(id: $id, set: { vendor: $vendor }) { id vendor } }';

  async function showsUpdate(
    vendor: string,
    connect: (send: typeof fetch) => { list: () => any; update: (variables: object) => Promise<unknown> },
  ) {
    let requests = 0;
    const { list, update } = connect((url, init) => (requests++, fetch(url, init)));
    await expect.poll(list).toHaveLength(3);
    await update({ id: list()[0].id, vendor });
    await expect.poll(() => list()[0].vendor).toBe(vendor);
    expect(requests).toBe(2);
  }

  it('in Apollo Client', () =>
    showsUpdate('By Apollo', (fetch) => {
      const link = new HttpLink({ uri: `${world.url}/graphql`, headers: DEMO, fetch });
      const client = new ApolloClient({ link, cache: new InMemoryCache(), devtools: { enabled: false } });
      onTestFinished(() => client.stop());
      let shown: any;
      client.watchQuery({ query: gql(LIST) }).subscribe(({ data }) => (shown = data));
      return {
        list: () => shown?.invoices.nodes ?? [],
        update: (variables) => client.mutate({ mutation: gql(UPDATE), variables }),
      };
    }));

  it("in urql's Graphcache", () =>
    showsUpdate('By urql', (fetch) => {
      const exchanges = [cacheExchange(), fetchExchange];
      const client = new Client({ url: `${world.url}/graphql`, exchanges, fetch, fetchOptions: { headers: DEMO } });
      let shown: any;
      onTestFinished(client.query(LIST, {}).subscribe(({ data }) => (shown = data)).unsubscribe);
      return {
        list: () => shown?.invoices.nodes ?? [],
        update: (variables) => client.mutation(UPDATE, variables).toPromise(),
      };
    }));
});

describe.runIf(inject('isThorough'))('generated code', () => {
  it("GraphQL Code Generator's types make a misspelt column and a wrong operand fail tsc", async () => {
    const { default: ts } = await import('typescript');
    const document = parse(
      'query Open($where: InvoiceWhere) { invoices(where: $where) { nodes { total supplier { country } } } }',
    );
    const types = await codegen({
      filename: 'types.ts',
      schema: parse(await printedSchema()),
      documents: [{ location: 'open.graphql', document }],
      config: { scalars: { Decimal: { input: 'string | number', output: 'string' }, Day: 'string' } },
      plugins: [{ plugin: {} }],
      pluginMap: { plugin: operationTypes },
    });
    const usage = `
      const right: OpenQueryVariables = { where: { total: { gt: 1000 }, not: { vendor: { contains: 'a' } } } };
      const country: string | null | undefined = ({} as OpenQuery).invoices?.nodes[0]?.supplier?.country;
      const misspelt: OpenQueryVariables = { where: { vendr: { eq: 'a' } } };
      const operand: OpenQueryVariables = { where: { due: { gt: 5 } } };
      const operator: OpenQueryVariables = { where: { total: { contains: '1' } } };`;
    const program = ts.createProgram([temporaryFile(types + usage, 'types.ts')], {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      types: [],
    });
    expect(
      ts.getPreEmitDiagnostics(program).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
    ).toEqual([
      expect.stringContaining("'vendr' does not exist in type 'InvoiceWhere'"),
      "Type 'number' is not assignable to type 'string'.",
      expect.stringContaining("'contains' does not exist in type 'DecimalTest'"),
    ]);
  });

  it("Relay's compiler accepts @refetchable and @connection, and Relay pages a list and a relation", async () => {
    const folder = dirname(temporaryFile(await printedSchema(), 'schema.graphql'));
    const paging = '@argumentDefinitions(first: { type: "Int", defaultValue: 2 }, after: { type: "String" })';
    const list = (key: string) =>
      `invoices(first: $first, after: $after, orderBy: [{ column: TOTAL }]) @connection(key: "${key}") { edges { node { id } } }`;
    const documents = [
      `fragment app_all on Query ${paging} @refetchable(queryName: "appAllQuery") { ${list('all_invoices')} }`,
      `fragment app_own on Supplier ${paging} @refetchable(queryName: "appOwnQuery") { ${list('own_invoices')} }`,
      'query appQuery { ...app_all suppliers { nodes { id name ...app_own } } }',
    ];
    mkdirSync(join(folder, 'src'));
    writeFileSync(join(folder, 'src/app.js'), documents.map((text) => `graphql\`${text}\`;`).join('\n'));
    const config = { src: 'src', schema: 'schema.graphql', language: 'javascript', eagerEsModules: false };
    writeFileSync(join(folder, 'relay.config.json'), JSON.stringify(config));
    execFileSync(require('relay-compiler'), ['relay.config.json'], {
      cwd: folder,
      env: { FORCE_NO_WATCHMAN: '1' },
      stdio: 'pipe',
    });

    const relay = require('relay-runtime');
    const network = relay.Network.create(({ text }: any, variables: object) => world.run(text, variables));
    const environment = new relay.Environment({ network, store: new relay.Store(new relay.RecordSource()) });
    const run = (name: string, variables = {}) =>
      relay
        .fetchQuery(environment, require(join(folder, `src/__generated__/${name}.graphql.js`)), variables)
        .toPromise();
    async function pageThrough(owner: string, key: string, query: string) {
      const records = environment.getStore().getSource();
      for (;;) {
        const { edges, pageInfo } = records.get(
          relay.ConnectionHandler.getConnectionID(owner, key, { orderBy: [{ column: 'TOTAL' }] }),
        );
        const { hasNextPage, endCursor } = records.get(pageInfo.__ref);
        if (!hasNextPage) return edges.__refs.map((edge: string) => ({ id: records.get(edge).node.__ref }));
        await run(query, { id: owner, after: endCursor });
      }
    }

    for (const total of [3, 1, 2, 5, 4]) {
      await world.data(
        `mutation { createInvoice(parent: "works", name: "R", set: { vendor: "Acme Supplies", total: ${total} }) { id } }`,
      );
    }
    const acme = (await run('appQuery')).suppliers.nodes.find(({ name }: any) => name === 'Acme Supplies');
    const { all, own } = await world.data(`{ all: invoices(orderBy: [{ column: TOTAL }]) { nodes { id } }
      own: invoices(where: { vendor: { eq: "Acme Supplies" } }, orderBy: [{ column: TOTAL }]) { nodes { id } } }`);
    expect(own.nodes.length).toBeGreaterThan(4);
    expect(await pageThrough(relay.ROOT_ID, 'all_invoices', 'appAllQuery')).toEqual(all.nodes);
    expect(await pageThrough(acme.id, 'own_invoices', 'appOwnQuery')).toEqual(own.nodes);
  });
});
