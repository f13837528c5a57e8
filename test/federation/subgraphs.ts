import { readFileSync } from 'node:fs';
import { buildSchema } from 'graphql';
import { createHandler } from 'graphql-http/lib/use/http';
import { serve } from './serve.js';

export const JAMIO_INVOICE = 'works:/0123456789ABCDEF0123456789ABCDEF/Data/F0000000000000000000000000000001';

const ORDERS = [
  { number: 1, invoice: { id: 'archive:20' } },
  { number: 2, invoice: { id: JAMIO_INVOICE } },
  { number: 3, invoice: { id: 'archive:999999' } },
];

const COMMENTS = [
  { text: 'Sorted by year', about: { id: 'archive:2' } },
  { text: 'Paid twice?', about: { id: 'archive:20' } },
  { text: 'Still needed?', about: { id: 'archive:29' } },
];

const ENTRY_LOOK_UP = `
  scalar _Any
  union _Entity = Entry
  extend type Query { _entities(representations: [_Any!]!): [_Entity]! }`;

export function startOrders() {
  return startSubgraph('orders', { orders: ORDERS });
}

export function startComments() {
  const _entities = ({ representations }: { representations: { id: string }[] }) =>
    representations.map((entry) => ({ ...entry, comments: COMMENTS.filter(({ about }) => about.id === entry.id) }));
  return startSubgraph('comments', { comments: COMMENTS, _entities }, ENTRY_LOOK_UP);
}

/** `headersSeen` has the name of each header that the subgraph was ever sent. */
async function startSubgraph(name: string, rootValue: object, additions = '') {
  const sdl = readFileSync(new URL(`${name}.graphql`, import.meta.url), 'utf8');
  const handle = createHandler({ schema: buildSchema(sdl + additions, { assumeValidSDL: true }), rootValue });
  const headersSeen = new Set<string>();
  const server = await serve((request, response) => {
    for (const header of Object.keys(request.headers)) headersSeen.add(header);
    void handle(request, response);
  });
  return { ...server, name, sdl, headersSeen };
}
