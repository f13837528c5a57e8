// What stands beside the gateway: two subgraphs and an identity provider.
import { buildSchema } from 'graphql';
import { createHandler } from 'graphql-http/lib/use/http';
import { exportJWK, generateKeyPair, SignJWT, type JWTPayload } from 'jose';
import { serve } from '../federation/serve.js';
import { blocksOf } from './project.js';

const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key"])';

export function startOrders(invoiceIds: string[]) {
  const orders = invoiceIds.map((id, index) => ({ number: index + 1, invoice: { id } }));
  const _entities = ({ representations }: { representations: { id: string }[] }) =>
    representations.map((row) => ({ ...row, orders: orders.filter(({ invoice }) => invoice.id === row.id) }));
  return startSubgraph(
    `type Query { orders: [Order!]! } ${blocksOf('sdl')[0]}`,
    { orders, _entities },
    'scalar _Any union _Entity = Invoice extend type Query { _entities(representations: [_Any!]!): [_Entity]! }',
  );
}

/** It has its own idea of a search, and of a task. */
export function startPlanner() {
  return startSubgraph('type Query { search(text: String!): [Task!]! } type Task { id: ID! title: String! }', {
    search: ({ text }: { text: string }) => [{ id: '1', title: `Pay ${text}` }],
  });
}

async function startSubgraph(types: string, fields: object, additions = '') {
  const service = 'type _Service { sdl: String } extend type Query { _service: _Service! }';
  const schema = buildSchema(`directive @key(fields: String!) on OBJECT ${types} ${service} ${additions}`);
  const handle = createHandler({ schema, rootValue: { ...fields, _service: { sdl: `${LINK} ${types}` } } });
  const headersSeen = new Set<string>();
  const server = await serve((request, response) => {
    for (const header of Object.keys(request.headers)) headersSeen.add(header);
    void handle(request, response);
  });
  return { ...server, headersSeen };
}

export async function startIdentityProvider() {
  const [own, other] = [await generateKeyPair('RS256'), await generateKeyPair('RS256')];
  const keys = JSON.stringify({ keys: [{ ...(await exportJWK(own.publicKey)), kid: 'one', use: 'sig' }] });
  const server = await serve((_request, response) => response.setHeader('content-type', 'application/json').end(keys));
  const sign = (claims: JWTPayload, { privateKey } = own) =>
    new SignJWT({ iss: server.url, aud: 'invoices', exp: Math.round(Date.now() / 1000) + 600, ...claims })
      .setProtectedHeader({ alg: 'RS256', kid: 'one' })
      .sign(privateKey);
  return { ...server, sign, signWithAnotherKey: () => sign({}, other) };
}
