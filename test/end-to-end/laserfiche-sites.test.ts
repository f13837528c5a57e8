import { describe, expect, it } from 'vitest';
import type { LaserficheDeviations } from '../../src/sandbox/index.js';
import { doctor } from '../../src/cli/doctor.js';
import { skippableClock } from '../clock.js';
import { smallWorld, type World } from '../harness.js';
import { temporaryFile } from '../processes.js';
import { range } from './samples.js';

// Laserfiche servers that do what the vendor's documents allow, and the sandbox by default does not.

const SEARCH = '{ search(sources: ["archive"], filter: { tag: "Urgent" }) { nodes { id } } }';
const URGENT = { search: { nodes: [{ id: 'archive:20' }] } };
const BY_IDS = '{ entries(ids: ["archive:20", "archive:22"]) { name } }';
const TAGS = '{ entry(id: "archive:20") { tags } }';
const onV1 = (config: any) => Object.assign(config.sources.archive, { api: 'v1', enable: [] });

function deviating(deviations: LaserficheDeviations, configure?: (config: any) => void, entries = 0) {
  return smallWorld({ sandbox: { entries, laserfiche: { deviations } }, configure, skipsContract: true });
}

async function downloadNotes(world: World) {
  const { entry } = await world.data('{ entry(id: "archive:26") { ... on Document { files { url } } } }');
  const response = await fetch(entry.files[0].url);
  return [response.status, await response.text()];
}
const NOTES = [200, 'Call the bank on Monday.\n'];

async function expectWholeLists(world: World) {
  const { store } = world.sandbox.laserfiche;
  const { search, entry } = await world.data(`{
    search(sources: ["archive"], filter: { kinds: [DOCUMENT] }, first: 1000) { nodes { id } }
    entry(id: "archive:2") { ... on Folder { children(first: 1000) { nodes { id } } } } }`);
  const idsOf = (nodes: { id: string }[]) => nodes.map(({ id }) => Number(id.split(':')[1])).sort((a, b) => a - b);
  const documents = store.entries().filter(({ type }) => type === 'Document');
  expect(idsOf(search.nodes)).toEqual(documents.map(({ id }) => id).sort((a, b) => a - b));
  expect(idsOf(entry.children.nodes)).toHaveLength(store.children(2).length);

  const tags = range(250).map((index) => store.defineTag(`Tag ${index}`).name);
  store.entry(20).tags = tags;
  expect((await world.data(TAGS)).entry.tags.toSorted()).toEqual(tags.toSorted());
}

describe('v1 field positions', () => {
  const QUANTITY = '{ entry(id: "archive:20") { field(name: "Quantity") { cells } } }';

  it.each([true, false])(
    'keep rows in line through an update, with positionsFromZero %s',
    async (positionsFromZero) => {
      const world = await deviating({ positionsFromZero }, onV1);
      const { store } = world.sandbox.laserfiche;
      Object.assign(store.entry(20).fields, { Item: ['a', 'b', 'c'], Quantity: ['1', '', '3'] });
      expect((await world.data(QUANTITY)).entry.field.cells).toEqual([1, null, 3]);
      await world.data(
        'mutation { updateEntry(id: "archive:20", input: { fields: [{ name: "Notes", value: "x" }] }) { id } }',
      );
      expect(store.entry(20).fields.Quantity).toEqual(['1', '', '3']);
    },
  );

  it.each([
    ['from 0, with blank rows left out', [0, 1], [1], [null, 7]],
    ['from 1, with blank rows left out', [1, 2], [2], [null, 7]],
    ['out of order', [0, 1], [2, 0], [8, null, 7]],
    ['that are all 0', [0, 0], [0, 0], [7, 8]],
  ])('are read %s', async (_, itemPositions, positions, values) => {
    const world = await deviating({}, onV1);
    const field = (fieldName: string, at: number[], isMultiValue = true) => ({
      fieldName,
      fieldType: 'ShortInteger',
      isMultiValue,
      values: at.map((position, index) => ({ value: 7 + index, position })),
    });
    const value = [field('Net', [0], false), field('Item', itemPositions), field('Quantity', positions)];
    world.sandbox.laserfiche.intercept(({ call }) =>
      call.path.endsWith('/20/fields') ? { status: 200, json: { value } } : undefined,
    );
    const { entry } = await world.data('{ entry(id: "archive:20") { fields { name values: cells } } }');
    expect(entry.fields).toContainEqual({ name: 'Quantity', values });
  });
});

describe('a stored value in another form', () => {
  const READ =
    '{ entry(id: "archive:20") { name vendor: field(name: "Vendor") { value } odd: field(name: $name) { values } } }';
  const read = (world: World, name: string) => world.run(`query ($name: String!) ${READ}`, { name });
  const update = (world: World, field: object) =>
    world.data('mutation ($field: FieldInput!) { updateEntry(id: "archive:20", input: { fields: [$field] }) { id } }', {
      field,
    });

  it('is read when it is unambiguous', async () => {
    const world = await deviating({ twelveHourTimes: true });
    await update(world, { name: 'Pickup Time', value: '14:05:00' });
    expect((await read(world, 'Pickup Time')).data.entry.odd.values).toEqual(['14:05:00']);
  });

  it.each([
    ['Quantity', '1.5', 2],
    ['Due Date', '03/04/2024', '2024-04-03'],
  ])('fails only its own field, %s, which an update repairs', async (name, stored, value) => {
    const world = await deviating({});
    world.sandbox.laserfiche.store.entry(20).fields[name] = [stored];
    const { data, errors } = await read(world, name);
    expect(data.entry).toMatchObject({ name: 'INV-0001 Acme Supplies', vendor: { value: 'Acme Supplies' } });
    expect(errors).toMatchObject([{ message: expect.stringContaining(stored) }]);
    await update(world, { name, value });
    expect((await read(world, name)).data.entry.odd.values).toEqual([value]);
  });
});

it('a v1 task or search that answers 302 has completed', async () => {
  const world = await deviating({ redirectsV1Tasks: true }, onV1, 150);
  const { copyEntry } = await world.data(
    'mutation { copyEntry(id: "archive:26", parent: "archive:6") { status entry { name } } }',
  );
  expect(copyEntry).toEqual({ status: 'COMPLETED', entry: { name: 'notes' } });
  expect((await world.data('{ search(sources: ["archive"]) { totalCount } }')).search.totalCount).toBeGreaterThan(150);
});

it('a v1 task that is redirected to a sign-in page has not completed', async () => {
  const world = await deviating({}, onV1);
  world.sandbox.laserfiche.intercept(({ call }) =>
    call.path.includes('/Tasks/')
      ? { status: 302, headers: { location: '/login?next=/v1/Repositories/Archive/Entries/1' } }
      : call.path.startsWith('/login')
        ? { status: 200, body: '<html>' }
        : undefined,
  );
  expect(await world.error('{ task(id: "archive:any") { status } }')).toMatchObject({ code: 'SOURCE_ERROR' });
});

it.each([
  [{ error: { code: '9013', message: 'No entry.' } }],
  [{ error: { errorCode: 9013, title: 'No entry.' } }],
  [{ error: { code: 9013, message: { lang: 'en', value: 'No entry.' } } }],
  [{ errorCode: '9013', title: 'No entry.', detail: { odd: true } }],
])('an error as %j is read', async (json) => {
  const world = await deviating({});
  world.sandbox.laserfiche.intercept(({ call }) => (call.path.endsWith('/20') ? { status: 400, json } : undefined));
  expect(await world.error(TAGS)).toMatchObject({ code: 'FORBIDDEN', upstream: { code: 9013, details: 'No entry.' } });
});

it('a server that nests its errors is quoted', async () => {
  const world = await deviating({ nestsErrors: true });
  expect(await world.error('{ search(filter: { laserfiche: { syntax: "{[Nope]}" } }) { totalCount } }')).toMatchObject({
    upstream: { code: 9084, details: expect.stringContaining('Nope') },
  });
});

describe('links', () => {
  // Nothing listens on port 1.
  it.each(['https://127.0.0.1:1', 'http://127.0.0.1:1'])(
    'that name %s are followed on the configured origin',
    async (innerOrigin) => {
      const world = await deviating({ innerOrigin }, undefined, 300);
      await expectWholeLists(world);
      expect(await downloadNotes(world)).toEqual(NOTES);
    },
  );

  it.each([
    ['are relative', (link: URL) => link.pathname + link.search],
    ['have the path that is used behind the proxy', (link: URL) => link.href.replace('/LFRepositoryAPI', '/inner/api')],
  ])('that %s are followed', async (_, change) => {
    const world = await deviating({}, undefined, 300);
    world.sandbox.laserfiche.intercept(async ({ handle }) => {
      const reply: any = await handle();
      if (reply.json?.['@odata.nextLink'])
        reply.json['@odata.nextLink'] = change(new URL(reply.json['@odata.nextLink']));
      return reply;
    });
    await expectWholeLists(world);
  });

  it('to the parts of an upload are followed on the configured origin', async () => {
    const world = await deviating(
      { innerOrigin: 'http://127.0.0.1:1' },
      ({ sources }) => (sources.archive.maxImportBytes = 2),
    );
    const { data } = await world.upload(
      'mutation ($file: Upload!) { createDocument(input: { parent: "archive:6", name: "x", file: $file }) { id } }',
      { file: null },
      { file: new File(['abc'], 'x.pdf') },
    );
    expect(String(world.sandbox.laserfiche.store.fileBytes(Number(data.createDocument.id.split(':')[1])))).toBe('abc');
  });

  it('lead on past an empty page', async () => {
    await expectWholeLists(await deviating({ emptyPages: true }, undefined, 300));
  });

  it('lead on past a page whose rows the server has withheld', async () => {
    const world = await deviating({}, undefined, 300);
    const isWithheld = ({ rowNumber }: any) => rowNumber > 40 && rowNumber <= 80;
    world.sandbox.laserfiche.intercept(async ({ call, handle }) => {
      if (!call.path.includes('/Children')) return;
      call.headers.prefer = 'odata.maxpagesize=40';
      const reply: any = await handle();
      return {
        ...reply,
        json: {
          ...reply.json,
          '@odata.count': undefined,
          value: reply.json.value.filter((row: any) => !isWithheld(row)),
        },
      };
    });
    const { entry } = await world.data(
      '{ entry(id: "archive:2") { ... on Folder { children(first: 1000) { nodes { id } } } } }',
    );
    expect([entry.children.nodes.length, new Set(entry.children.nodes.map(({ id }: any) => id)).size]).toEqual([
      142, 142,
    ]);
  });

  it('are given up when they lead only to empty pages', async () => {
    const world = await deviating({});
    let pages = 0;
    world.sandbox.laserfiche.intercept(({ call }) =>
      call.path.includes('/Tags')
        ? { status: 200, json: { value: [], '@odata.nextLink': `Entries/20/Tags?page=${++pages}` } }
        : undefined,
    );
    expect(await world.error(TAGS)).toMatchObject({
      code: 'SOURCE_ERROR',
      message: expect.stringContaining('never end'),
    });
    expect(pages).toBeLessThan(60);
  });

  it('of an export get the token once they ask for it', async () => {
    const world = await deviating({ exportLinksNeedToken: true });
    expect(await downloadNotes(world)).toEqual(NOTES);
    const fetches = world.sandbox.laserfiche.calls.filter(({ path }) => path.startsWith('/storage'));
    expect(fetches.map(({ status }) => status)).toEqual([401, 200]);
  });

  it('of an export get no token on another origin, whatever they ask', async () => {
    const world = await deviating({});
    const { laserfiche, jamio } = world.sandbox;
    laserfiche.intercept(({ call }) =>
      call.path.endsWith('/Export') ? { status: 200, json: { value: jamio.url } } : undefined,
    );
    jamio.intercept(() => ({ status: 401 }));
    expect((await downloadNotes(world))[0]).toBe(502);
    expect(jamio.calls.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
  });
});

describe('a list of tags', () => {
  const serve = (world: World, count: number, hasNext: boolean) => {
    let page = 0;
    const value = Array(count).fill({ name: 't' });
    world.sandbox.laserfiche.intercept(({ call }) =>
      call.path.includes('/Tags')
        ? { status: 200, json: { value, '@odata.nextLink': hasNext ? `Entries/20/Tags?page=${++page}` : null } }
        : undefined,
    );
  };

  it('that is too long for any repository is refused', async () => {
    const world = await deviating({});
    serve(world, 200_000, false);
    expect(await world.error(TAGS)).toMatchObject({ code: 'SOURCE_ERROR', message: expect.stringContaining('100000') });
  });

  it('counts against maxReplyBytes with all its pages', async () => {
    const world = await deviating({}, ({ limits }) => (limits.maxReplyBytes = 30_000));
    serve(world, 1000, true);
    expect(await world.error(TAGS)).toMatchObject({ message: expect.stringContaining('maxReplyBytes') });
  });
});

describe('slow work', () => {
  const taking = (world: World, route: RegExp, milliseconds: number, reply?: object) => {
    const clock = skippableClock();
    world.sandbox.laserfiche.intercept(({ call }) =>
      route.test(`${call.method} ${call.path}`) ? (clock.skip(milliseconds), reply as any) : undefined,
    );
  };

  it.each([/SimpleSearches/, /SearchAsync/, /GET .*Tasks/, /Results/])(
    'a search may take 35 s at %s',
    async (route) => {
      const world = await deviating({}, undefined, 150);
      taking(world, route, 35_000);
      expect((await world.data('{ search(sources: ["archive"]) { totalCount } }')).search.totalCount).toBeGreaterThan(
        150,
      );
    },
  );

  it('an export may take 35 s', async () => {
    const world = await deviating({});
    taking(world, /Export$/, 35_000);
    expect(await downloadNotes(world)).toEqual(NOTES);
  });

  it.each([408, 500, 504])('goes on by another way after status %i', async (status) => {
    const world = await deviating({ simpleSearchTimesOut: status, exportTimesOut: status });
    const { archive } = await world.callsDuring(async () => {
      expect(await world.data(SEARCH)).toEqual(URGENT);
      expect((await world.data(BY_IDS)).entries).toEqual([
        { name: 'INV-0001 Acme Supplies' },
        { name: 'Supply agreement 2024' },
      ]);
      expect(await downloadNotes(world)).toEqual(NOTES);
    });
    expect(archive.filter((call) => /Simple|Export/.test(call))).toEqual([
      'POST SimpleSearches',
      'POST SimpleSearches',
      'POST Entries/26/Export',
      'POST Entries/26/ExportAsync',
    ]);
  });

  it.each([{ status: 400 }, { status: 503 }, { status: 204 }, { status: 200, json: { value: [] } }])(
    'a simple search that ends after 15 s with %j is not the answer',
    async (reply) => {
      const world = await deviating({});
      taking(world, /SimpleSearches/, 15_000, reply);
      const { archive } = await world.callsDuring(async () => expect(await world.data(SEARCH)).toEqual(URGENT));
      expect(archive.filter((call) => call.includes('Simple'))).toHaveLength(1);
    },
  );

  it('a list by a field is in order when no simple search ends in time', async () => {
    const query =
      '{ search(sources: ["archive"], filter: { template: "Invoice" }, orderBy: [{ field: "Amount" }], first: 30) { nodes { id } } }';
    const world = await deviating({}, ({ sources }) => (sources.archive.callsPerMinute = 100), 300);
    const usual = await (await world.replica()).data(query);
    world.sandbox.laserfiche.settings.deviations.simpleSearchTimesOut = 504;
    expect(await world.data(query)).toEqual(usual);
  });

  it('an export that is never answered goes through ExportAsync', async () => {
    const world = await deviating({});
    taking(world, /Export$/, 80_000);
    expect(await downloadNotes(world)).toEqual(NOTES);
  });

  it('an export keeps its own error where there is no ExportAsync', async () => {
    const laserfiche = { hosting: 'self-hosted', deviations: { exportTimesOut: 500 } } as const;
    const world = await smallWorld({ sandbox: { laserfiche }, skipsContract: true });
    expect(await downloadNotes(world)).toEqual([502, expect.stringContaining('timed out')]);
  });
});

describe('dates in laserfiche criteria', () => {
  const found = async (world: World, laserfiche: object) =>
    (
      await world.data('query ($filter: EntryFilter) { search(filter: $filter) { nodes { id } } }', {
        filter: { laserfiche },
      })
    ).search.nodes.map(({ id }: any) => id);
  const expectRight = async (world: World) => {
    expect(await found(world, { version: { createdOn: { eq: '2024-06-10' } } })).toEqual(['archive:22']);
    expect(await found(world, { createdOn: { eq: '2021-01-11' } })).toEqual(['archive:23']);
    expect(await found(world, { lastReviewDate: { eq: '2026-05-01' } })).toEqual(['archive:34']);
    const date = { gte: '2022-06-01', lte: '2023-12-31' };
    expect(await found(world, { dispositionEligibility: { action: 'DESTRUCTION', date } })).toEqual(['archive:35']);
  };

  it.each<[LaserficheDeviations, object]>([
    [{}, {}],
    [{ misreadsIsoDates: true }, { evaluateInGateway: ['dates'] }],
    [{ refusesOtherIsoDates: true }, { evaluateInGateway: ['dates'] }],
    [{ readsDayFirst: true }, { dateOrder: 'day-first' }],
    [
      { readsDayFirst: true, misreadsIsoDates: true },
      { dateOrder: 'day-first', evaluateInGateway: ['dates'] },
    ],
  ])('are right on a server with %j, given %j', async (deviations, settings) => {
    await expectRight(await deviating(deviations, ({ sources }) => Object.assign(sources.archive, settings)));
  });
});

describe('doctor', () => {
  async function failuresOf(world: World) {
    const lines: string[] = [];
    const config = temporaryFile(JSON.stringify({ sources: { archive: world.config.sources.archive } }));
    await doctor({ config, user: ['archive=demo:demo'] }, (line) => lines.push(line));
    return lines.join('\n').match(/(?<=FAIL |To fix: ).*/g) ?? [];
  }

  it.each<[LaserficheDeviations, string, object]>([
    [{ refusesOtherIsoDates: true }, 'Add dates', { evaluateInGateway: ['dates'] }],
    [{ readsDayFirst: true }, 'to day-first', { dateOrder: 'day-first' }],
  ])('on a server with %j says "%s", which helps', async (deviations, advice, settings) => {
    const world = await deviating(deviations);
    expect(await failuresOf(world)).toEqual([expect.stringContaining('dates'), expect.stringContaining(advice)]);
    Object.assign(world.config.sources.archive, settings);
    expect(await failuresOf(world)).toEqual([]);
  });

  it.each([
    /LF:Modified>="\d{4}/,
    /HoldDueDate>="\d{4}/,
    /NextReviewDate>="\d{4}/,
    /\[Due Date\]>="\d{4}/,
    /LFVER.*31/,
  ])('notices a server that finds nothing for %s', async (pattern) => {
    const world = await deviating({});
    world.sandbox.laserfiche.intercept(({ call }) =>
      pattern.test((call.body as any)?.searchCommand ?? '') ? { status: 200, json: { value: [] } } : undefined,
    );
    expect(await failuresOf(world)).toContainEqual(expect.stringMatching(/^dates/));
  });

  it('finds nothing wrong with a server behind a proxy that has no records management', async () => {
    const world = await deviating({ innerOrigin: 'https://127.0.0.1:1', emptyPages: true });
    for (const index of range(120)) world.sandbox.laserfiche.store.defineField(`Field ${index}`, 'String');
    world.sandbox.laserfiche.intercept(({ call }) => (call.bodyText?.includes('LFRM') ? { status: 400 } : undefined));
    expect(await failuresOf(world)).toEqual([]);
  });
});

it.each([
  [{ fieldType: 'String', values: ['Acme'] }, 'a field that has no name'],
  [{ name: 'Vendor', fieldType: 'String', values: 'Acme' }, 'at value.0.fields.0.values'],
  [{ name: 'Vendor', fieldType: 'String', values: [['Acme']] }, 'at value.0.fields.0.values.0'],
  [{ name: 'Vendor', fieldType: 'String', hasMoreValues: 'true' }, 'at value.0.fields.0.hasMoreValues'],
])('a row with the field %j is an error, and no blank', async (field, fault) => {
  const world = await smallWorld();
  const json = { value: [{ id: 20, name: 'One', entryType: 'Document', fields: [field] }] };
  world.sandbox.laserfiche.intercept(({ call }) => (call.path.includes('Simple') ? { status: 200, json } : undefined));
  expect(await world.error('{ invoices { nodes { vendor } } }')).toMatchObject({
    code: 'SOURCE_ERROR',
    message: expect.stringContaining(fault),
  });
});
