import { getIntrospectionQuery } from 'graphql';
import { generatedIds, range } from '../end-to-end/samples.js';

/** The sandbox needs this many generated documents for the inputs to reach their limits. */
export const ENTRIES = 1100;

export interface Input {
  name: string;
  query: string;
  variables?: object;
  /** What the refusal has to name. Absent: it has to be answered without an error. */
  refusal?: string;
}

export const nest = (open: string, depth: number, inner: string, close: string) =>
  open.repeat(depth) + inner + close.repeat(depth);
export const aliases = (count: number, field: string) =>
  range(count)
    .map((index) => `a${index}: ${field}`)
    .join(' ');
export const rows = (selection: string, first = 1000) =>
  `search(sources: ["archive"], first: ${first}) { nodes { ${selection} } }`;

const SEARCH =
  'query ($filter: EntryFilter) { search(sources: ["archive"], filter: $filter, first: 1) { nodes { id } } }';
const ENTRIES_QUERY = 'query ($ids: [ID!]!) { entries(ids: $ids) { id } }';
const parents = (depth: number) => `{ entry(id: "archive:20") { ${nest('parent { ', depth, 'id', ' }')} } }`;
const nots = (depth: number) => ({ filter: JSON.parse(nest('{"not":', depth, '{}', '}')) });
const names = (count: number) => ({ filter: { name: { in: range(count).map(String) } } });
const tokens = (count: number) => `{ render(pattern: "x", fields: [{ name: "a", values: [${'1 '.repeat(count)}] }]) }`;
const spread = (times: number) => `{ ${'...F '.repeat(times)} } fragment F on Query { ${'__typename '.repeat(100)} }`;
const padded = (bytes: number) => ({ padding: 'x'.repeat(bytes) });
const properties = (count: number, selection = 'id kind') =>
  `{ ${rows('...P')} } fragment P on Entry { ${aliases(count, `source { ${selection} }`)} }`;
const rendered = (length: number, count: number) => ({
  query: `query ($p: String!) { ${rows(aliases(count, 'render(pattern: $p)'))} }`,
  variables: { p: 'x'.repeat(length) },
});
const failing = (count: number) => `{ ${rows(aliases(count, 'evaluate(formula: "=1/0")'))} }`;

type Request = Omit<Input, 'name'>;
const pair = (limit: string, under: Request, over: Request): Input[] => [
  { name: `${limit}, under`, ...under },
  { name: `${limit}, over`, ...over, refusal: `limits.${limit}` },
];

/** Each limit on a query, just under and far over. */
export const LIMITS: Input[] = [
  ...pair(
    'maxBodyBytes',
    { query: '{ __typename }', variables: padded(2 ** 20 - 100) },
    { query: '{ __typename }', variables: padded(2 ** 23) },
  ),
  ...pair('maxQueryTokens', { query: tokens(9950) }, { query: tokens(400_000) }),
  ...pair('maxQueryDepth', { query: parents(13) }, { query: parents(3000) }),
  ...pair('maxQueryFields', { query: spread(50) }, { query: spread(2000) }),
  ...pair(
    'maxAliases',
    { query: `{ ${aliases(200, '__typename')} }` },
    { query: `{ ${aliases(290, 'sources { id }')} }` },
  ),
  ...pair('maxFilterDepth', { query: SEARCH, variables: nots(19) }, { query: SEARCH, variables: nots(2000) }),
  ...pair('maxFilterTests', { query: SEARCH, variables: names(999) }, { query: SEARCH, variables: names(100_000) }),
  ...pair('maxPageSize', { query: `{ ${rows('id')} }` }, { query: `{ ${rows('id', 1e9)} }` }),
  ...pair(
    'maxIds',
    { query: ENTRIES_QUERY, variables: { ids: generatedIds(1000) } },
    { query: ENTRIES_QUERY, variables: { ids: generatedIds(50_000) } },
  ),
  ...pair('maxResultValues', { query: properties(165) }, { query: properties(200, 'id kind __typename capabilities') }),
  ...pair('maxResultBytes', rendered(8000, 4), rendered(8000, 200)),
  ...pair('maxResultErrors', { query: failing(5), refusal: 'zero' }, { query: failing(200) }),
  ...pair('maxUpstreamCalls', { query: `{ ${rows('tags', 900)} }` }, { query: `{ ${rows('tags links { label }')} }` }),
];

/** Small requests that ask for much. */
export const AMPLIFIERS: Input[] = [
  {
    name: '1,000 rows of 30 fields',
    query: `{ ${rows(aliases(30, 'field(name: "Vendor") { __typename name type value values }'))} }`,
  },
  {
    name: 'parent and children, four times',
    query: `{ entry(id: "archive:20") { ${nest('parent { children { nodes { ', 4, 'id', ' } } }')} } }`,
    refusal: 'limits.maxResultValues',
  },
  {
    name: 'the same with pages of 1,000',
    query: `{ entry(id: "archive:1000") { ${nest('parent { children(first: 1000) { nodes { ', 4, 'id', ' } } }')} } }`,
    refusal: 'limits.maxResultValues',
  },
  {
    name: '200 lists of 1,000 ids',
    query: `query ($ids: [ID!]!) { ${aliases(200, 'entries(ids: $ids) { id name }')} }`,
    variables: { ids: generatedIds(1000) },
    refusal: 'limits.maxResultValues',
  },
  {
    name: 'an alias of 500 KB in 1,000 rows',
    query: `{ ${rows(`${'a'.repeat(500_000)}: id`)} }`,
    refusal: 'limits.maxResultBytes',
  },
  {
    name: 'an argument that is wrongly null, 200,000 times',
    query: `query ($name: String = "a") { ${rows(aliases(200, 'field(name: $name) { value }'))} }`,
    variables: { name: null },
    refusal: '$name is null',
  },
  { name: '4,000 errors after 300,000 lines', query: '#\n'.repeat(300_000) + failing(4), refusal: 'zero' },
  {
    name: '200 formulas over 9,000 given fields',
    query: `query ($f: [FieldInput!]) { ${aliases(200, 'evaluate(formula: "=1", fields: $f)')} }`,
    variables: { f: range(9000).map((index) => ({ name: `f${index}`, value: index })) },
  },
  {
    name: '200 plans of 999 tests',
    query: `query ($filter: EntryFilter) { ${aliases(200, 'explain(filter: $filter, sources: ["archive"]) { source }')} }`,
    variables: names(999),
  },
  { name: 'introspection', query: getIntrospectionQuery({ inputValueDeprecation: true }) },
  {
    name: 'introspection, 200 times over',
    query: `{ __schema { types { fields { type { ${aliases(200, 'fields { name description }')} } } } } }`,
    refusal: 'introspects',
  },
];
