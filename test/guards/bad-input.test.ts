import { describe, expect, it } from 'vitest';
import { randomFile, range, record, REPOSITORY } from '../end-to-end/samples.js';
import { sharedWorld, smallWorld, type World } from '../harness.js';

const world = sharedWorld({ sandbox: { entries: 0 } });
const NOTIFICATION = `works:/${REPOSITORY}/Notification/E${'1'.padStart(31, '0')}`;
const TWICE = '[{ name: "Vendor", value: "a" }, { name: "vendor", value: "b" }]';

async function expectRefusal(on: World, ask: () => Promise<any>, code: string, cause: string) {
  const { archive, works } = await on.callsDuring(async () => {
    expect((await ask()).errors).toMatchObject([{ extensions: { code }, message: expect.stringContaining(cause) }]);
  });
  expect([...archive, ...works].filter((call) => !/^GET |Token$/.test(call))).toEqual([]);
}

describe('bad input is refused with its cause, before any search or write', () => {
  it.each([
    [`{ search(orderBy: [${'{ by: NAME } '.repeat(11)}]) { totalCount } }`, 'at most 10 keys'],
    ['{ entry(id: "archive:20") { ... on Document { pages(from: 0) { number } } } }', 'counted from 1'],
    ['{ task(id: "archive:a/../b") { id } }', 'id of a task'],
    ['{ template(id: "archive:") { id } }', 'archive:'],
    ['{ explain(catalog: "invoice") { query } }', 'Nearest: "invoices"'],
    [`{ evaluate(formula: "=1", fields: ${TWICE}) }`, 'given twice'],
    [`mutation { updateEntry(id: "archive:20", input: { fields: ${TWICE} }) { id } }`, 'given twice'],
    ['mutation { createDocument(input: { parent: "archive:6", name: "a", namePattern: "b" }) { id } }', 'not both'],
    [
      `mutation { beginSignIn(source: "archive", redirectUri: "/back", codeChallenge: "${'x'.repeat(43)}", state: "s") }`,
      'absolute address',
    ],
  ])('%s', (query, cause) => expectRefusal(world, () => world.run(query), 'BAD_USER_INPUT', cause));

  it.each([
    [{ text: { words: ['?!'] } }, 'a letter or a digit'],
    [{ text: { near: { a: 'x', b: 'y', within: 0 } } }, 'within'],
    [{ laserfiche: { near: { a: [], b: ['y'], within: 1 } } }, 'on each side'],
    [{ laserfiche: { stickyNote: { prefix: 'two words' } } }, 'start of one word'],
    [{ laserfiche: { stickyNote: { words: [] } } }, 'has no operator'],
    [{ laserfiche: { parentName: {} } }, 'has no operator'],
    [{ laserfiche: { annotationText: { words: ['x'], types: [] } } }, 'at least one type'],
    [{ laserfiche: { location: { latitude: 91, longitude: 0, meters: { lt: 1 } } } }, 'within ±90'],
    [{ laserfiche: { location: { latitude: 0, longitude: -181, meters: { lt: 1 } } } }, 'within ±180'],
    [{ laserfiche: { syntax: 'x'.repeat(50_001) } }, 'longer than 50000'],
  ])('filter %#: $1', (filter, cause) => {
    const query = 'query ($filter: EntryFilter) { search(sources: ["archive"], filter: $filter) { totalCount } }';
    return expectRefusal(world, () => world.run(query, { filter }), 'BAD_USER_INPUT', cause);
  });
});

it.each([
  ['createDocument(input: { parent: "works", template: "Fattura", name: "x", tags: ["Urgent"] })', 'TAGS'],
  [`updateEntry(id: "${record(1)}", input: { addLinks: [{ label: "x", entry: "${record(2)}" }] })`, 'LINKS'],
  [`updateEntry(id: "${record(1)}", input: { parent: "${record(2)}" })`, 'FOLDERS'],
  [`deleteEntry(id: "${record(1)}", auditReason: "Duplicate")`, 'audit reasons'],
  [`deleteEntry(id: "${NOTIFICATION}")`, 'only Data records'],
])('what Jamio cannot store is refused, not dropped: %s', (mutation, cause) =>
  expectRefusal(world, () => world.run(`mutation { ${mutation} { id } }`), 'UNSUPPORTED', cause),
);

it.each([
  [{ processing: { generateText: true } }, 'UNSUPPORTED', 'no processing options'],
  [{ name: '..' }, 'BAD_USER_INPUT', 'is not a name'],
])('an import on API v1 refuses %j', async (input, code, cause) => {
  const v1 = await smallWorld({
    configure: ({ sources }) => Object.assign(sources.archive, { api: 'v1', enable: [] }),
  });
  const query = 'mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { id } }';
  const files = { 'input.file': randomFile('a.pdf', 10) };
  await expectRefusal(v1, () => v1.upload(query, { input: { parent: 'archive:6', ...input } }, files), code, cause);
});

it('an order by a field that no Jamio catalog holds is refused', async () => {
  const query = '{ search(sources: ["works"], orderBy: [{ field: "Note" }]) { totalCount } }';
  await expectRefusal(world, () => world.run(query), 'UNSUPPORTED', 'Note');
});

it('a column that the catalog lacks is an error, not a blank', async () => {
  const query = '{ catalog(id: "invoices") { rows(first: 1) { nodes { value(column: "Totl") } } } }';
  expect(await world.error(query)).toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining('"Total"'),
  });
});

it('a variable with very many items is refused, used or not', async () => {
  const ask = () => world.run('{ sources { id } }', { unused: range(100_000).fill(0) });
  await expectRefusal(world, ask, 'TOO_LARGE', '100000 items');
});

it('a deeply nested variable is refused, used or not', async () => {
  const unused = JSON.parse('['.repeat(200) + ']'.repeat(200));
  await expectRefusal(world, () => world.run('{ sources { id } }', { unused }), 'TOO_LARGE', 'maxFilterDepth');
});

it('an eleventh image page is refused before any is sent', async () => {
  const query = 'mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { id } }';
  const input = { parent: 'archive:6', name: 'Scans', imagePages: Array(11).fill(null) };
  const files = Object.fromEntries(range(11).map((index) => [`input.imagePages.${index}`, randomFile('a.png', 10)]));
  await expectRefusal(world, () => world.upload(query, { input }, files), 'BAD_USER_INPUT', 'at most 10');
});

it('explain does not pass a refused credential off as a plan', async () => {
  const query = '{ explain(sources: ["archive"], filter: { fields: [{ name: "Vendor", eq: "x" }] }) { query } }';
  expect(await world.error(query, {}, { 'x-auth-archive': 'Bearer made-up' })).toMatchObject({
    code: 'UNAUTHENTICATED',
  });
});
