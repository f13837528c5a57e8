import { describe, expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';
import { sharedMemoryWorld } from '../sources/memory-world.js';
import { bytesOf, MB, randomFile } from './samples.js';

const LASERFICHE = {
  source: 'archive',
  parent: 'archive:6',
  template: 'Invoice',
  text: 'Vendor',
  number: 'Net',
  day: 'Due Date',
  list: 'Keywords',
};
const JAMIO = {
  source: 'works',
  parent: 'works',
  template: 'Fattura',
  text: 'Fornitore',
  number: 'Importo',
  day: 'Scadenza',
  list: 'Note',
};
const BASICS = ['FOLDERS', 'TAGS', 'LINKS'];
const V1_SCREENS = ['AUDIT_REASONS', 'CASCADING_CHOICES', 'SNIPPETS'];
const V2_SCREENS = ['PAGE_EXPORT', 'RIGHTS', ...V1_SCREENS];

const SERVERS = [
  {
    name: 'Laserfiche v2 Cloud',
    ...LASERFICHE,
    hosting: 'cloud',
    api: 'v2',
    capabilities: [...BASICS, 'PAGES', 'FULL_TEXT', 'VERSION_CONTROL', 'REPLACE_FILE', 'CHUNKED_UPLOAD', ...V2_SCREENS],
  },
  {
    name: 'Laserfiche v2 self-hosted',
    ...LASERFICHE,
    hosting: 'self-hosted',
    api: 'v2',
    capabilities: [...BASICS, 'FULL_TEXT', 'PASSWORD_SIGN_IN', 'CODE_SIGN_IN', ...V2_SCREENS],
  },
  {
    name: 'Laserfiche v1',
    ...LASERFICHE,
    hosting: 'self-hosted',
    api: 'v1',
    capabilities: [...BASICS, 'FULL_TEXT', 'PASSWORD_SIGN_IN', ...V1_SCREENS],
  },
  { name: 'Jamio', ...JAMIO, hosting: undefined, api: 'v2', capabilities: ['EVENTS', 'PASSWORD_SIGN_IN'] },
] as const;

const MEMORY = {
  source: 'notes',
  template: 'Note',
  text: 'Author',
  number: 'Net',
  day: 'Due',
  list: 'Topics',
  capabilities: [] as readonly string[],
};

/** What every kind of source has to do, with the rows that it starts with. */
function readsAsAnySource(
  data: (query: string, variables?: object) => Promise<any>,
  { source, template, text, number, day, list, capabilities }: typeof MEMORY,
  checkNothingIsOpen?: () => void,
) {
  it('says what it can do', async () => {
    expect((await data(`{ source(id: "${source}") { capabilities } }`)).source.capabilities).toEqual(capabilities);
  });

  it('gives the same entry in a list, by its id and by its values', async () => {
    const shape = `id name template { name } fields(names: ${JSON.stringify([text, number, day])}) { name value }`;
    const find = async (filter: object) => {
      const query = `query ($filter: EntryFilter) { search(sources: ["${source}"], filter: $filter, first: 1) { nodes { ${shape} } } }`;
      return (await data(query, { filter })).search.nodes;
    };
    const [row] = await find({ template, fields: [text, number, day].map((name) => ({ name, isBlank: false })) });
    expect(row.fields.filter(({ value }: any) => value !== null)).toHaveLength(3);
    expect(await data(`query ($id: ID!) { entry(id: $id) { ${shape} } }`, { id: row.id })).toEqual({ entry: row });

    const fields = row.fields.map(({ name, value }: any) => ({ name, eq: value }));
    const name = { eq: row.name.toUpperCase() };
    expect(await find({ name, fields })).toEqual([row]);
    expect(await find({ name, not: { fields } })).toEqual([]);
  });

  it('pages through more than 100 matches in order, and leaves no search open', async () => {
    const query = `query ($after: String) { search(sources: ["${source}"], filter: { template: "${template}" }, orderBy: [{ by: CREATED_AT, direction: DESC }], first: 45, after: $after) {
      totalCount nodes { id createdAt } pageInfo { hasNextPage endCursor } } }`;
    const nodes = [];
    let page;
    do nodes.push(...(page = (await data(query, { after: page?.pageInfo.endCursor })).search).nodes);
    while (page.pageInfo.hasNextPage);
    const times = nodes.flatMap(({ createdAt }) => createdAt ?? []);
    expect(page.totalCount).toBeGreaterThan(100);
    expect(new Set(nodes.map(({ id }) => id)).size).toBe(page.totalCount);
    expect(times).toEqual(times.toSorted().reverse());
    checkNothingIsOpen?.();
  });

  it('has its template with definitions', async () => {
    const { template: found } = await data(
      `{ template(id: "${source}:${template}") { fields { name type isMultiValue } } }`,
    );
    expect(found.fields).toEqual(
      expect.arrayContaining([
        { name: number, type: 'DECIMAL', isMultiValue: false },
        { name: list, type: 'TEXT', isMultiValue: true },
      ]),
    );
  });
}

describe('a list in memory', () => {
  const world = sharedMemoryWorld();
  readsAsAnySource((query, variables) => world.data(query, variables, { 'x-auth-notes': 'Bearer any' }), MEMORY);
});

describe.each(SERVERS)('$name', (server) => {
  const { source, parent, template, text, number, day, list, hosting, api, capabilities } = server;
  const world = sharedWorld({
    sandbox: { laserfiche: { hosting, deviations: { templateKeepsCommonValues: api === 'v1' } } },
    configure(config, { users }) {
      Object.assign(config.sources.archive, {
        api,
        callsPerMinute: 10_000,
        serviceAccount: hosting === 'cloud' ? users.servicePrincipal : users.service,
      });
      config.sources.works.serviceAccount = users.service;
      config.clients = { suite: { key: 'suite-key', sources: [source] } };
    },
  });
  const headers = { authorization: 'Bearer suite-key' };
  const data = (query: string, variables?: object) => world.data(query, variables, headers);
  const can = (capability: string) => (capabilities as readonly string[]).includes(capability);

  const SHAPE = `id name template { name } fields(names: ${JSON.stringify([text, number, day, list])}) { values }`;
  const FIELDS = [
    { name: text, value: 'Più & "più"' },
    { name: number, value: '9999999999999.12345' },
    { name: day, value: '2026-03-29' },
    { name: list, values: ['a', 'b'] },
  ];
  const valuesOf = (entry: any) => entry.fields.map(({ values }: any) => values);
  let serial = 0;

  async function create(file = randomFile('contract.pdf', 100)) {
    const input = { parent, template, name: `Suite ${++serial}`, fields: FIELDS, file: null };
    const query = `mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { ${SHAPE} files { id size url } } }`;
    const result = await world.upload(query, { input }, { 'input.file': file }, headers);
    expect(result.errors).toBeUndefined();
    return result.data.createDocument;
  }

  readsAsAnySource(data, server, () => expect(world.sandbox.laserfiche.openSearches()).toBe(0));

  it('stores a document, finds it, and gives it back', async () => {
    const file = randomFile('contract.pdf', 3 * MB);
    const { files, ...created } = await create(file);
    expect(valuesOf(created)).toEqual([['Più & "più"'], ['9999999999999.12345'], ['2026-03-29'], ['a', 'b']]);
    expect(files[0].size).toBe(file.size);
    expect((await bytesOf(await fetch(files[0].url))).equals(await bytesOf(file))).toBe(true);

    const filter = {
      name: { eq: created.name },
      fields: [
        { name: text, contains: '& "PIÙ' },
        { name: number, gt: '9999999999999.12344' },
        { name: day, eq: '2026-03-29' },
      ],
    };
    const query = `query ($id: ID!, $filter: EntryFilter) { entry(id: $id) { ${SHAPE} } search(sources: ["${source}"], filter: $filter) { nodes { ${SHAPE} } } }`;
    expect(await data(query, { id: created.id, filter })).toEqual({ entry: created, search: { nodes: [created] } });
  });

  it('changes and clears only the fields that an update names', async () => {
    const { id } = await create();
    const update = async (fields: object[]) =>
      valuesOf(
        (
          await data(
            `mutation ($id: ID!, $fields: [FieldInput!]) { updateDocument(id: $id, input: { fields: $fields }) { ${SHAPE} } }`,
            { id, fields },
          )
        ).updateDocument,
      );
    expect(await update([{ name: text, value: 'New' }])).toEqual([
      ['New'],
      ['9999999999999.12345'],
      ['2026-03-29'],
      ['a', 'b'],
    ]);
    expect(await update([{ name: list, values: [] }])).toEqual([['New'], ['9999999999999.12345'], ['2026-03-29'], []]);
  });

  it('renames, replaces values, removes a file and deletes', async () => {
    const { id, files } = await create();
    const result = await data(
      `mutation ($id: ID!, $file: ID!) { updateEntry(id: $id, input: { name: "Renamed" }) { name } removeFile(id: $file) { files { id } }
        setTemplate(id: $id, template: "${template}", fields: [{ name: "${text}", value: "Only" }]) { ${SHAPE} } deleteEntry(id: $id) { status } }`,
      { id, file: files[0].id },
    );
    expect(result).toMatchObject({
      updateEntry: { name: 'Renamed' },
      removeFile: { files: [] },
      deleteEntry: { status: 'COMPLETED' },
    });
    expect(valuesOf(result.setTemplate)).toEqual([['Only'], [], [], []]);
    expect(await data('query ($id: ID!) { entry(id: $id) { id } }', { id })).toEqual({ entry: null });
  });

  it.runIf(can('FOLDERS'))('has folders, tags, links and templates that change additively', async () => {
    const { id } = await create();
    const { createFolder: folder } = await data(
      'mutation { createFolder(parent: "archive:1", name: "Inbox", autoRename: true) { id name } }',
    );
    const META = 'path tags links { label entry { id } }';
    const result = await data(
      `mutation ($id: ID!, $folder: ID!) {
        first: updateEntry(id: $id, input: { addTags: ["Reviewed", "Urgent"], addLinks: [{ label: "Supersedes", entry: "archive:23" }, { label: "Attachment", entry: "archive:26" }] }) { id }
        second: updateEntry(id: $id, input: { parent: $folder, name: "Moved", addTags: ["Confidential"], removeTags: ["urgent"], removeLinks: [{ label: "Supersedes", entry: "archive:23" }] }) { ${META} }
        updateDocument(id: $id, input: { template: "Contract", fields: [{ name: "Counterparty", value: "Acme" }] }) { template { name } field(name: "Vendor") { value } }
        removeTemplate(id: $id) { template { name } }
        copyEntry(id: $folder, parent: "archive:6") { status entry { ... on Folder { children { totalCount } } } } }`,
      { id, folder: folder.id },
    );
    expect(result).toMatchObject({
      second: {
        path: `\\${folder.name}\\Moved`,
        tags: ['Reviewed', 'Confidential'],
        links: [{ label: 'Attachment', entry: { id: 'archive:26' } }],
      },
      updateDocument: { template: { name: 'Contract' } },
      removeTemplate: { template: null },
      copyEntry: { status: 'COMPLETED', entry: { children: { totalCount: 1 } } },
    });
    expect(result.updateDocument.field).toEqual({ value: 'Più & "più"' });
  });

  it.each([
    ['FOLDERS', `{ entryByPath(source: "${source}", path: "\\\\") { id } }`],
    ['FULL_TEXT', `{ search(sources: ["${source}"], filter: { text: { words: ["maple"] } }) { totalCount } }`],
    ['TAGS', 'mutation ($id: ID!) { updateEntry(id: $id, input: { addTags: ["Urgent"] }) { id } }'],
    [
      'PAGES',
      source === 'archive'
        ? '{ entry(id: "archive:20") { ... on Document { pages { text } } } }'
        : 'mutation { createDocument(input: { parent: "works", template: "Fattura", name: "x", processing: { generatePages: true } }) { id } }',
    ],
    [
      'VERSION_CONTROL',
      source === 'archive'
        ? 'mutation { checkOut(id: "archive:22") { id } }'
        : 'mutation ($id: ID!) { checkOut(id: $id) { id } }',
    ],
    ['EVENTS', `mutation { publishEvent(source: "${source}", event: "InvoiceReceived") }`],
    [
      'CODE_SIGN_IN',
      `mutation { beginSignIn(source: "${source}", redirectUri: "http://127.0.0.1/", codeChallenge: "${'x'.repeat(43)}", state: "s") }`,
    ],
    ['PASSWORD_SIGN_IN', `mutation { signIn(source: "${source}", username: "demo", password: "demo") { token } }`],
    ...(source === 'archive'
      ? [['REPLACE_FILE', 'mutation { createDocument(input: { parent: "archive:6", name: "Empty" }) { id } }']]
      : []),
  ])('answers for %s exactly when it has that capability', async (capability, query) => {
    const { errors } = await world.run(query, query.includes('$id') ? { id: (await create()).id } : {}, headers);
    expect(errors?.map(({ extensions }: any) => extensions.code)).toEqual(
      can(capability) ? undefined : ['UNSUPPORTED'],
    );
  });
});
