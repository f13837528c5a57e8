import { getIntrospectionQuery } from 'graphql';
import { describe, expect, it } from 'vitest';
import { sharedWorld, startWorld } from '../harness.js';
import { generatedIds, randomFile, range } from './samples.js';

const world = sharedWorld();

const nest = (open: string, depth: number, inner: string, close: string) =>
  open.repeat(depth) + inner + close.repeat(depth);
const nestedFilter = (depth: number) => JSON.parse(nest('{"not":', depth, '{}', '}'));
const SEARCH = 'query ($filter: EntryFilter) { search(filter: $filter) { totalCount } }';
const doubling = range(40)
  .map((level) => `fragment F${level} on Query { ...F${level + 1} ...F${level + 1} }`)
  .join(' ');

describe('a caller is refused, before any upstream call, past', () => {
  it.each<[string, string, object?]>([
    ['maxBodyBytes', '{ __typename }', { padding: 'x'.repeat(2 ** 20) }],
    ['maxQueryDepth', `{ entry(id: "archive:20") { ${nest('parent { ', 15, 'id', ' }')} } }`],
    ['maxQueryDepth', nest('{ a ', 3000, '', '}')],
    [
      'maxAliases',
      `{ ${range(201)
        .map((index) => `a${index}: __typename`)
        .join(' ')} }`,
    ],
    ['maxQueryTokens', `{ entries(ids: [${'1 '.repeat(10_000)}]) { id } }`],
    ['maxQueryFields', `{ ...F0 } ${doubling} fragment F40 on Query { __typename }`],
    ['300 times', `{ ${'sources { id } '.repeat(2000)} }`],
    ['300 times', `{ ${'__typename '.repeat(4000)} }`],
    ['maxFilterDepth', SEARCH, { filter: nestedFilter(21) }],
    ['maxFilterDepth', SEARCH, { filter: nestedFilter(2000) }],
    ['maxFilterDepth', `{ search(filter: ${nest('{ not: ', 21, '{}', ' }')}) { totalCount } }`],
    ['maxFilterTests', SEARCH, { filter: { name: { in: range(1001).map(String) } } }],
    ['maxFilterTests', SEARCH, { filter: { or: Array(1001).fill({}) } }],
    ['maxFilterTests', SEARCH, { filter: { text: { words: Array(1001).fill('a') } } }],
    ['maxPageSize', '{ search(first: 1001) { totalCount } }'],
    ['maxIds', 'query ($ids: [ID!]!) { entries(ids: $ids) { id } }', { ids: generatedIds(1001) }],
    ['maxSearchLength', SEARCH, { filter: { name: { eq: 'x'.repeat(50_000) } } }],
  ])('%s', async (limit, query, variables) => {
    const calls = await world.callsDuring(async () => {
      expect(await world.error(query, variables)).toMatchObject({
        code: 'TOO_LARGE',
        message: expect.stringContaining(limit),
      });
    });
    expect(calls).toEqual({ archive: [], works: [] });
  });

  it('the same limits in a GET', async () => {
    const query = encodeURIComponent(nest('{ a ', 100, '', '}'));
    expect(
      (await fetch(`${world.url}/graphql?query=${query}`, { headers: { 'apollo-require-preflight': 'true' } })).status,
    ).toBe(413);
  });
});

it('a request stops at maxUpstreamCalls, and an upload at maxFiles', async () => {
  const own = await startWorld({ configure: (config) => (config.limits = { maxUpstreamCalls: 20, maxFiles: 1 }) });
  const { archive } = await own.callsDuring(async () => {
    expect(
      await own.error('query ($ids: [ID!]!) { entries(ids: $ids) { tags } }', { ids: generatedIds(50) }),
    ).toMatchObject({ code: 'TOO_LARGE', message: expect.stringContaining('maxUpstreamCalls') });
  });
  expect(archive).toHaveLength(20);
  const { errors } = await own.upload('{ __typename }', {}, { a: randomFile('a', 1), b: randomFile('b', 1) });
  expect(errors[0].extensions.code).toBe('TOO_LARGE');
});

it.each([
  ['introspection', getIntrospectionQuery({ descriptions: true, inputValueDeprecation: true })],
  ['a filter of 20 levels', `{ search(filter: ${nest('{ and: [', 19, '{ tag: "Urgent" }', '] }')}) { totalCount } }`],
  ['links within links', `{ entry(id: "archive:20") { ${nest('links { entry { ', 6, 'name', ' } }')} } }`],
])('%s is within the limits', async (_, query) => {
  expect(await world.data(query)).toBeTruthy();
});
