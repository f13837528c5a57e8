import { describe, expect, it } from 'vitest';
import { DEMO, GUEST, sharedWorld, signedInAs, smallWorld, type World } from '../harness.js';
import { record } from './samples.js';

const RECORD = record(1);
const READER = { authorization: 'Bearer reader-key' };
const v1 = { configure: ({ sources }: any) => Object.assign(sources.archive, { api: 'v1', enable: [] }) };

const world = sharedWorld({
  sandbox: { entries: 0 },
  configure(config, { users, laserfiche }) {
    config.sources.archive.serviceAccount = config.sources.works.serviceAccount = users.service;
    config.clients = { reader: { key: 'reader-key', sources: ['archive', 'works'], readOnly: true } };
    laserfiche.store.entry(26).deniedRights = ['Delete', 'WriteContent'];
  },
});

async function read(on: World, id: string, shape: string, headers = DEMO) {
  return (await on.data(`{ entry(id: "${id}") { ... on Document { ${shape} } } }`, {}, headers)).entry;
}

/** The calls of a query, once its caller has signed in. */
async function callsOf(query: string) {
  await world.data('{ entry(id: "archive:1") { name } }');
  return (await world.callsDuring(() => world.data(query))).archive;
}

const contracts = (shape: string) =>
  `{ search(sources: ["archive"], filter: { name: { contains: "e" }, template: "Contract" }) { nodes { ... on Document { ${shape} } } } }`;

describe('exportUrl', () => {
  it('gives a scan as PDF, PNG and text on a default self-hosted server, for one export each', async () => {
    const site = await smallWorld({ sandbox: { laserfiche: { hosting: 'self-hosted' } } });
    const sent: unknown[] = [];
    site.sandbox.laserfiche.onCall(
      ({ path, body }) => void (path.includes('/Export') && sent.push([path.split('?')[1], body])),
    );
    const shape =
      'pdf: exportUrl(format: PDF, from: 2, to: 9) png: exportUrl(format: PNG, from: 3) text: exportUrl(format: TEXT)';
    const { pdf, png, text } = await read(site, 'archive:25', shape);
    expect(sent).toEqual([]);

    expect(await (await fetch(pdf)).text()).toMatch(/^%PDF.*Count 2.*Page 2.*Page 3/s);
    expect((await fetch(png)).headers.get('content-type')).toBe('image/png');
    expect(await (await fetch(text)).text()).toContain('Winter pruning');
    const shown = { includeAnnotations: true, includeRedactions: true };
    expect(sent).toEqual([
      ['pageRange=2-3', { part: 'Image', imageOptions: { format: 'PDF', ...shown } }],
      ['pageRange=3', { part: 'Image', imageOptions: { format: 'PNG', ...shown } }],
      ['pageRange=1-3', { part: 'Text', textOptions: { includeRedactions: true } }],
    ]);
  });

  it.each([
    ['archive:26', ''],
    ['archive:25', 'from: 4'],
    [RECORD, ''],
  ])('is null for %s %s', async (id, range) => {
    expect(await read(world, id, `exportUrl(format: PDF ${range})`)).toEqual({ exportUrl: null });
  });

  it.each(['PDF, from: 0', 'PDF, from: 3, to: 2', 'PNG, to: 2'])('refuses %s', async (args) => {
    const query = `{ entry(id: "archive:25") { ... on Document { exportUrl(format: ${args}) } } }`;
    expect((await world.error(query)).code).toBe('BAD_USER_INPUT');
  });
});

describe('versions', () => {
  it('names the version and who holds a document', async () => {
    const shape = 'version checkedOutBy lockedBy';
    const mario = 'ACME\\mario';
    expect(await read(world, 'archive:24', shape)).toEqual({ version: 1, checkedOutBy: mario, lockedBy: mario });
    expect(await read(world, RECORD, shape)).toEqual({ version: null, checkedOutBy: null, lockedBy: null });
  });

  it('enables version control, after which a document can be checked out', async () => {
    const data = await world.data(`mutation {
      enableVersionControl(id: "archive:27") { version }
      checkOut(id: "archive:27") { checkedOutBy }
    }`);
    expect(data).toEqual({ enableVersionControl: { version: 1 }, checkOut: { checkedOutBy: 'demo' } });
    expect((await world.error('mutation { enableVersionControl(id: "archive:21") { id } }', {}, READER)).code).toBe(
      'FORBIDDEN',
    );
  });
});

describe('rights', () => {
  it.each([
    ['a document', 'archive:20', DEMO, ['READ', 'WRITE_FIELDS', 'WRITE_CONTENT', 'RENAME', 'DELETE']],
    ['a folder', 'archive:2', DEMO, ['READ', 'WRITE_FIELDS', 'RENAME', 'DELETE', 'CREATE_CHILDREN']],
    ['a guarded document', 'archive:26', DEMO, ['READ', 'WRITE_FIELDS', 'RENAME']],
    ['a guest', 'archive:20', GUEST, ['READ']],
    ['a read-only client', 'archive:20', READER, ['READ']],
    ['Jamio', RECORD, DEMO, null],
  ])('of %s', async (_, id, headers, rights) => {
    expect(await world.data(`{ entry(id: "${id}") { rights } }`, {}, headers)).toEqual({ entry: { rights } });
  });

  it.each([
    ['a user', DEMO, ['WRITE', null]],
    ['a guest', GUEST, ['READ', null]],
    ['a read-only client', READER, ['READ', 'READ']],
    ['nobody', {}, ['NONE', 'NONE']],
    ['a wrong password', signedInAs('nobody'), ['NONE', 'NONE']],
    ['a dead token', { 'x-auth-archive': 'Bearer dead', 'x-auth-works': 'Bearer dead' }, ['NONE', 'NONE']],
  ])('give the access of %s', async (_, headers, expected) => {
    const { sources } = await world.data('{ sources { access } }', {}, headers);
    expect(sources.map(({ access }: any) => access)).toEqual(expected);
  });

  it.each([v1, { skipsContract: true, sandbox: { laserfiche: { deviations: { lacksRightsRoutes: true } } } }])(
    'are null on an older server',
    async (options) => {
      const site = await smallWorld(options);
      expect(await site.data('{ entry(id: "archive:20") { rights source { access tags } } }')).toEqual({
        entry: { rights: null, source: { access: null, tags: ['Reviewed', 'Urgent', 'Confidential'] } },
      });
    },
  );
});

it("lists a source's tags, link labels and audit reasons, once", async () => {
  const query = '{ sources { tags linkLabels auditReasons } }';
  expect((await callsOf(query)).sort()).toEqual(['GET AuditReasons', 'GET LinkDefinitions', 'GET TagDefinitions']);
  expect(await callsOf(query)).toEqual([]);
  expect((await world.data(query)).sources).toEqual([
    {
      tags: ['Reviewed', 'Urgent', 'Confidential'],
      linkLabels: ['Supersedes', 'Superseded by', 'Attachment', 'Message'],
      auditReasons: ['Duplicate', 'Retention ended'],
    },
    { tags: null, linkLabels: null, auditReasons: null },
  ]);
});

it.each([
  ['name exportUrl(format: PDF)', []],
  ['checkedOutBy', ['24']],
  ['version checkedOutBy', ['22', '24']],
  ['version lockedBy', ['22', '23', '24']],
  ['rights again: rights', ['22/Rights', '23/Rights', '24/Rights']],
])('makes the calls for %s in a list that it says', async (shape, reads) => {
  await world.data(contracts('name'));
  expect((await callsOf(contracts(shape))).sort()).toEqual([
    ...reads.map((read) => `GET Entries/${read}`),
    'POST SimpleSearches',
  ]);
});
