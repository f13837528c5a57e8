import { extendSchema, graphql, parse } from 'graphql';
import { Authorized, getMetadataStorage, UseMiddleware } from 'type-graphql';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { EntryResolver } from '../../src/graphql/resolvers/entries.js';
import { QueryResolver } from '../../src/graphql/resolvers/queries.js';
import { buildFixedPart } from '../../src/graphql/schema.js';
import { EntryType } from '../../src/graphql/types/entry.js';

// These also pin what direct-resolvers.ts assumes of type-graphql: the lists in which it keeps guards.

const deny = UseMiddleware(() => Promise.reject(new Error('Denied.'))) as any;
const storage: any = getMetadataStorage();
const LISTS = ['middlewares', 'resolverMiddlewares', 'authorizedFields', 'authorizedResolver'];

beforeEach(() => expect(LISTS.flatMap((list) => storage[list])).toEqual([]));
afterEach(() => LISTS.forEach((list) => (storage[list].length = 0)));

it.each([
  ['a query', () => deny(QueryResolver.prototype, 'entry'), ['entry']],
  ['a resolver class', () => deny(QueryResolver), ['entry']],
  ["an interface's field resolver", () => deny(EntryResolver.prototype, 'template'), ['entry', 'template']],
])('middleware on %s is run', async (_, decorate, path) => {
  decorate();
  const schema = extendSchema(buildFixedPart(), parse('extend enum SourceKind { ANY }'));
  const contextValue = { lookedAt: new Map(), lookups: { entry: () => ({ kind: 'FOLDER', templateName: null }) } };
  const { errors } = await graphql({ schema, contextValue, source: '{ entry(id: "a:1") { template { name } } }' });
  expect(errors).toMatchObject([{ message: 'Denied.', path }]);
});

it.each([
  ['middleware on a plain property', () => deny(EntryType.prototype, 'name')],
  ['@Authorized on a class', () => (Authorized() as any)(QueryResolver)],
])('%s, which would not run, stops the start', (_, decorate) => {
  decorate();
  expect(buildFixedPart).toThrow('would not run');
});
