import { describe, expect, it } from 'vitest';
import { never, signal, skippableClock } from '../clock.js';
import { GUEST, sharedWorld, smallWorld } from '../harness.js';
import { ownId, randomFile, range, record, REPOSITORY } from './samples.js';

const CREATE =
  'mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { id name fields { name values } } }';
const UPDATE = 'mutation ($id: ID!, $input: UpdateEntryInput!) { updateEntry(id: $id, input: $input) { id } }';
const isWrite = (call: string) => !/^GET |Token$/.test(call);

describe('before anything is written', () => {
  const world = sharedWorld();

  it('every value is checked, and all problems come in one error', async () => {
    const fields = [
      { name: 'Vendor', value: 'x'.repeat(101) },
      { name: 'Status', value: 'Payed' },
      { name: 'Net', value: '0.123456' },
      { name: 'Quantity', values: [1, 65_000] },
      { name: 'End Date', value: '31/12/2026' },
      { name: 'Sender', values: ['a', 'b'] },
      { name: 'Subject', value: 'a', values: ['a'] },
      { name: 'Notes', value: null },
      { name: 'Singers', value: 'x' },
    ];
    const { archive } = await world.callsDuring(async () => {
      const error = await world.error(CREATE, {
        input: { parent: 'archive:6', name: 'x', template: 'Contract', fields },
      });
      expect(error.code).toBe('BAD_USER_INPUT');
      expect(error.problems.map(({ field }: any) => field)).toEqual([
        ...fields.map(({ name }) => name),
        'Counterparty',
      ]);
      for (const part of [
        'at most 100 characters',
        'Nearest: "Paid"',
        'at most 5 decimals',
        '0 to 64999',
        'YYYY-MM-DD',
        'takes one value',
        'Nearest: "Signers"',
        'is required',
      ]) {
        expect(error.message).toContain(part);
      }
    });
    expect(archive.filter(isWrite)).toEqual([]);
  });

  it.each([
    ['updateDocument(id: "archive:20", input: { addTags: [] }) { id }', 'BAD_USER_INPUT', 'nothing in it'],
    ['updateDocument(id: "archive:2", input: { addTags: ["Urgent"] }) { id }', 'BAD_USER_INPUT', 'is a folder'],
    [
      'updateEntry(id: "archive:22", input: { fields: [{ name: "Counterparty", values: [] }] }) { id }',
      'BAD_USER_INPUT',
      'is required',
    ],
    [
      'updateEntry(id: "archive:20", input: { name: "Kept", addLinks: [{ label: "Replaces", entry: "archive:21" }] }) { id }',
      'BAD_USER_INPUT',
      'no link label',
    ],
    [`updateEntry(id: "archive:20", input: { parent: "${record(1)}" }) { id }`, 'BAD_USER_INPUT', 'between sources'],
    ['updateEntry(id: "archive:77777", input: { name: "x" }) { id }', 'NOT_FOUND', 'archive:77777'],
    ['setTemplate(id: "archive:20", template: "Invoce") { id }', 'BAD_USER_INPUT', 'Nearest: "Invoice"'],
    ['createDocument(input: { parent: "archive:6" }) { id }', 'BAD_USER_INPUT', 'needs a name'],
    ['createDocument(input: { parent: "archive", name: "x" }) { id }', 'BAD_USER_INPUT', 'id of a folder'],
    ['createDocument(input: { parent: "works", name: "x" }) { id }', 'BAD_USER_INPUT', 'needs a template'],
    ['createFolder(parent: "works", name: "x") { id }', 'UNSUPPORTED', 'FOLDERS'],
    ['removeFile(id: "archive:20/page/1") { id }', 'BAD_USER_INPUT', 'image of a page'],
    [`removeFile(id: "${record(1)}") { id }`, 'BAD_USER_INPUT', 'id of a file'],
    [`removeTemplate(id: "${record(1)}") { id }`, 'UNSUPPORTED', 'template'],
    [
      `updateEntry(id: "${record(1)}", input: { fields: [{ name: "Responsabile", value: "archive:1" }] }) { id }`,
      'BAD_USER_INPUT',
      'in source "works"',
    ],
    ['deleteEntry(id: "archive:20", auditReason: "Whim") { id }', 'BAD_USER_INPUT', 'no audit reason'],
    ['publishEvent(source: "works", event: "InvoiceRecieved")', 'BAD_USER_INPUT', 'Nearest: "InvoiceReceived"'],
  ])('%s is refused', async (mutation, code, message) => {
    const { archive, works } = await world.callsDuring(async () => {
      expect(await world.error(`mutation { ${mutation} }`)).toMatchObject({
        code,
        message: expect.stringContaining(message),
      });
    });
    expect([...archive, ...works].filter(isWrite)).toEqual([]);
  });
});

describe("a source's refusal", () => {
  const world = sharedWorld();

  it.each([
    ['createFolder(parent: "archive:1", name: "Inbox") { id }', 'CONFLICT'],
    ['updateDocument(id: "archive:24", input: { addTags: ["Urgent"] }) { id }', 'LOCKED'],
    [`updateEntry(id: "${record(4)}", input: { name: "x" }) { id }`, 'CONFLICT'],
  ])('of %s is %s, with its details', async (mutation, code) => {
    expect(await world.error(`mutation { ${mutation} }`)).toMatchObject({
      code,
      upstream: { status: expect.any(Number), details: expect.any(String) },
    });
  });

  it('of a user who may not write is FORBIDDEN', async () => {
    for (const id of ['archive:20', record(1)])
      expect(await world.error(UPDATE, { id, input: { name: 'x' } }, GUEST)).toMatchObject({ code: 'FORBIDDEN' });
  });

  it("keeps Jamio's reason phrase, which alone names the field", async () => {
    const own = await smallWorld();
    own.sandbox.jamio.store.models.get('Fattura')!.fields.Fornitore!.required = true;
    expect(await own.error(CREATE, { input: { parent: 'works', template: 'Fattura', name: 'x' } })).toMatchObject({
      code: 'BAD_USER_INPUT',
      upstream: { code: 'ERR_ValidationFailed', details: expect.stringContaining('Fornitore') },
    });
  });
});

describe('Laserfiche', () => {
  it("merges a folder's fields, past the first page of them and with blank rows in place", async () => {
    const names = range(120).map((index) => `Extra ${index}`);
    const world = await smallWorld();
    const { store } = world.sandbox.laserfiche;
    for (const name of names) store.defineField(name, 'String');
    const folder = store.addFolder({
      name: 'Wide',
      template: 'Invoice',
      fields: { ...Object.fromEntries(names.map((name) => [name, name])), Item: ['', 'b'], Quantity: [1, 2] },
    });
    const before = structuredClone(folder.fields);
    await world.data(UPDATE, { id: `archive:${folder.id}`, input: { fields: [{ name: 'Vendor', value: 'New' }] } });
    expect(store.entry(folder.id).fields).toEqual({ ...before, Vendor: ['New'] });
    expect(
      (await world.data(`{ entry(id: "archive:${folder.id}") { field(name: "Item") { value values cells } } }`)).entry
        .field,
    ).toEqual({ value: 'b', values: ['b'], cells: [null, 'b'] });
  });

  it("writes a date-time in the source's zone, and a long number in a literal or JSON exactly", async () => {
    const world = await smallWorld({ configure: (config) => (config.sources.archive.timeZone = 'Europe/Rome') });
    await world.data(
      'mutation { updateEntry(id: "archive:30", input: { fields: [{ name: "Received", value: "2026-07-01T22:30:00Z" }, { name: "Net", value: 9999999999999.12345 }] }) { id } }',
    );
    const body = JSON.stringify({
      query: UPDATE,
      variables: { id: 'archive:30', input: { fields: [{ name: 'Tax', value: 0 }] } },
    }).replace(':0', ':9999999999999.54321');
    await fetch(`${world.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'x-auth-archive': 'Basic ZGVtbzpkZW1v' },
      body,
    });
    expect(world.sandbox.laserfiche.store.entry(30).fields).toMatchObject({
      Received: ['2026-07-02T00:30:00'],
      Net: ['9999999999999.12345'],
      Tax: ['9999999999999.54321'],
    });
  });

  it('keeps the links that end at an entry, or on v1 refuses to risk them', async () => {
    const input = { addLinks: [{ label: 'Message', entry: 'archive:21' }] };
    const world = await smallWorld();
    await world.data(UPDATE, { id: 'archive:23', input });
    expect((await world.data('{ entry(id: "archive:23") { links { label } } }')).entry.links).toEqual([
      { label: 'Superseded by' },
      { label: 'Message' },
    ]);
    const v1 = await smallWorld({
      configure: (config) => Object.assign(config.sources.archive, { api: 'v1', enable: [] }),
    });
    expect(await v1.error(UPDATE, { id: 'archive:23', input })).toMatchObject({ code: 'UNSUPPORTED' });
  });

  it('removes a link whose ends have the same label, from either end', async () => {
    const world = await smallWorld();
    const { store } = world.sandbox.laserfiche;
    store.addLink(store.defineLink('Related', 'Related'), 27, 28);
    await world.data(UPDATE, { id: 'archive:28', input: { removeLinks: [{ label: 'Related', entry: 'archive:27' }] } });
    expect(store.linksOf(28)).toEqual([]);
  });

  it('loses none of several simultaneous changes to one folder', async () => {
    const world = await smallWorld({ sandbox: { faults: { latencyMs: 10 } } });
    const tags = ['Confidential', 'Reviewed', 'Urgent'];
    await Promise.all(tags.map((tag) => world.data(UPDATE, { id: 'archive:6', input: { addTags: [tag] } })));
    expect(world.sandbox.laserfiche.store.entry(6).tags.toSorted()).toEqual(tags);
  });

  it('deletes on a v1 build that wants a body on every DELETE', async () => {
    const world = await smallWorld({
      sandbox: { laserfiche: { deviations: { v1Quirks: true } } },
      configure: (config) => Object.assign(config.sources.archive, { api: 'v1', enable: [] }),
      skipsContract: true,
    });
    expect(await world.data('mutation { removeFile(id: "archive:20/file") { files { id } } }')).toEqual({
      removeFile: { files: [] },
    });
    await world.data('{ search(sources: ["archive"]) { totalCount } }');
    expect(world.sandbox.laserfiche.openSearches()).toBe(0);
  });

  it('makes one version of the changes between check-out and check-in, and none after an undo', async () => {
    const world = await smallWorld();
    const change = (value: string) =>
      `updateDocument(id: "archive:22", input: { fields: [{ name: "Counterparty", value: "${value}" }] }) { id }`;
    const result =
      await world.data(`mutation { checkOut(id: "archive:22", comment: "Mine") { isCheckedOut } a: ${change('A')} b: ${change('B')} checkIn(id: "archive:22") { isCheckedOut }
      again: checkOut(id: "archive:22") { id } c: ${change('C')} undoCheckOut(id: "archive:22") { isCheckedOut field(name: "Counterparty") { value } } }`);
    expect(result).toMatchObject({
      checkOut: { isCheckedOut: true },
      checkIn: { isCheckedOut: false },
      undoCheckOut: { isCheckedOut: false, field: { value: 'B' } },
    });
    expect(world.sandbox.laserfiche.store.entry(22).versions).toHaveLength(3);
  });

  it('reports a task that fails, and passes an audit reason', async () => {
    const world = await smallWorld({ sandbox: { laserfiche: { requireAuditReason: true } } });
    const auditReason = (
      await world.error('mutation { deleteEntry(id: "archive:1", auditReason: "?") { id } }')
    ).message.match(/Nearest: "(.+?)"/)[1];
    const query =
      'mutation ($auditReason: String) { held: deleteEntry(id: "archive:33", auditReason: $auditReason) { status error } free: deleteEntry(id: "archive:21", auditReason: $auditReason) { status } }';
    expect(await world.data(query, { auditReason })).toEqual({
      held: { status: 'FAILED', error: expect.stringMatching(/hold/i) },
      free: { status: 'COMPLETED' },
    });
  });

  it('answers RUNNING for a long task, which `task` then follows', async () => {
    const world = await smallWorld();
    const [clock, end] = [skippableClock(), signal()];
    // The server holds its answer about a running task back.
    world.sandbox.laserfiche.intercept(({ call }) => {
      if (!call.path.includes('/Tasks')) return;
      clock.skip(5000);
      return end.given;
    });
    const { copyEntry } = await world.data(
      'mutation { copyEntry(id: "archive:20", parent: "archive:6") { id status } }',
    );
    expect(copyEntry.status).toBe('RUNNING');
    end.give();
    const { task, unknown } = await world.data(
      'query ($id: ID!) { task(id: $id) { status entry { path } } unknown: task(id: "archive:gone") { id } }',
      { id: copyEntry.id },
    );
    expect([task, unknown]).toEqual([
      { status: 'COMPLETED', entry: { path: '\\Inbox\\INV-0001 Acme Supplies' } },
      null,
    ]);
  });
});

describe('Jamio', () => {
  it('keeps the fields and properties that an update does not name, unknown ones included', async () => {
    const world = await smallWorld();
    const { store } = world.sandbox.jamio;
    store.record(ownId(record(1))).fields.Importo = '12345678901234567890.5';
    const before = structuredClone(store.record(ownId(record(1))));
    const demo = store.identity('demo');
    const fields = [
      { name: 'Responsabile', value: `works:${demo.Url}` },
      { name: 'Scadenza', value: '2026-07-01' },
      { name: 'Note', value: 'One' },
    ];
    await world.data(UPDATE, { id: record(1), input: { fields } });

    expect(store.record(before.id)).toMatchObject({
      name: before.name,
      properties: before.properties,
      attachments: [expect.anything()],
      fields: { ...before.fields, Responsabile: demo, Scadenza: '2026-06-30T22:00:00.0000000Z', Note: ['One'] },
    });
    expect(world.sandbox.jamio.calls.find(({ method }) => method === 'PUT')?.bodyText).toContain(
      '"Scadenza":"2026-07-01T00:00:00+02:00"',
    );
  });

  it('publishes an event, with its fields as given or as declared', async () => {
    const world = await smallWorld({
      configure({ sources: { works } }, { jamio }) {
        works.events.Typed = {
          model: jamio.store.defineEvent('Typed'),
          fields: { Due: { type: 'date', required: true } },
        };
      },
    });
    const result =
      await world.data(`mutation { a: publishEvent(source: "works", event: "InvoiceReceived", fields: [{ name: "Total", value: 12.5 }, { name: "Supplier name", value: "Acme" }])
      b: publishEvent(source: "works", event: "Typed", fields: [{ name: "Due", value: "2026-01-31" }]) }`);
    expect(result).toEqual({ a: true, b: true });
    expect(world.sandbox.jamio.calls.slice(-2).map(({ body }: any) => body.Fields)).toMatchObject([
      { Total: 12.5, 'Supplier name': 'Acme' },
      { Due: '2026-01-31T00:00:00+01:00' },
    ]);
    expect(await world.error('mutation { publishEvent(source: "works", event: "Typed") }')).toMatchObject({
      problems: [{ field: 'Due' }],
    });
    expect(world.sandbox.jamio.store.events).toHaveLength(2);
  });

  it('uses a route that the configuration replaces', async () => {
    const deviations = { movedCatalog: true };
    const query = '{ search(sources: ["works"], first: 1) { nodes { id } } }';
    const lost = await smallWorld({ sandbox: { jamio: { deviations } } });
    expect(await lost.error(query)).toMatchObject({
      code: 'SOURCE_ERROR',
      message: expect.stringContaining('routes.dataCatalog'),
    });
    const found = await smallWorld({
      sandbox: { jamio: { deviations } },
      configure: (config) =>
        Object.assign(config.sources.works, { repository: null, routes: { dataCatalog: 'Data/List' } }),
    });
    expect((await found.data(query)).search.nodes).toEqual([{ id: expect.stringContaining(REPOSITORY) }]);
  });
});

it.each([
  ['archive:20', 'Vendor'],
  [record(1), 'Fornitore'],
])('a read of %s after a write in one request has the new value', async (id, name) => {
  const world = await smallWorld();
  const update = (value: string) =>
    `updateEntry(id: $id, input: { name: "${value}", fields: [{ name: $name, value: "${value}" }] }) { name field(name: $name) { value } }`;
  const result = await world.data(`mutation ($id: ID!, $name: String!) { a: ${update('A')} b: ${update('B')} }`, {
    id,
    name,
  });
  expect(result).toEqual({ a: { name: 'A', field: { value: 'A' } }, b: { name: 'B', field: { value: 'B' } } });
});

describe('a write is never replayed', () => {
  const lostAnswers: [string, (exchange: any, clock: ReturnType<typeof skippableClock>) => unknown][] = [
    ['a dropped connection', ({ drop }) => drop()],
    ['a 408', () => ({ status: 408 })],
    ['a 504', () => ({ status: 504 })],
    ['a web page', () => ({ status: 200, body: '<html>', headers: { 'content-type': 'text/html' } })],
    ['silence', (_, clock) => (clock.skip(30_000), never())],
  ];

  describe.each([
    ['laserfiche', { parent: 'archive:6', name: 'Once', autoRename: true }],
    ['jamio', { parent: 'works', name: 'Once', template: 'Fattura' }],
  ] as const)('on %s', (server, input) => {
    it.each(lostAnswers)('after %s: the outcome is unknown', async (loss, lose) => {
      // The HTTP library times an upload, by a clock of its own.
      const world = await smallWorld({
        configure: ({ sources }) => loss === 'silence' && (sources.archive.timeoutSeconds = 2),
      });
      const clock = skippableClock();
      world.sandbox[server].intercept(async (exchange) => {
        if (!/Import$|\/Data$/.test(exchange.call.path)) return;
        await exchange.handle();
        return lose(exchange, clock) as undefined;
      });
      expect(await world.error(CREATE, { input })).toMatchObject({ code: 'OUTCOME_UNKNOWN' });
      const { laserfiche, jamio } = world.sandbox;
      expect(
        [...laserfiche.store.children(6), ...jamio.store.records.values()].filter(({ name }) =>
          name.startsWith('Once'),
        ),
      ).toHaveLength(1);
    });

    it('after a 429', async () => {
      const world = await smallWorld();
      world.sandbox[server].intercept(({ call }) =>
        /Import$|\/Data$/.test(call.path) ? { status: 429, headers: { 'retry-after': '7' } } : undefined,
      );
      const { archive, works } = await world.callsDuring(async () => {
        expect(await world.error(CREATE, { input })).toMatchObject({ code: 'RATE_LIMITED', retryAfterSeconds: 7 });
      });
      expect([...archive, ...works].filter(isWrite)).toHaveLength(1);
    });
  });
});

describe('a write that stops halfway says what was done', () => {
  const withFile = (input: object) => [CREATE, { input }, { 'input.file': randomFile('a.pdf', 10) }] as const;
  const errorOf = ({ errors }: any) => ({ message: errors[0].message, ...errors[0].extensions });

  it('when a later step is refused', async () => {
    const world = await smallWorld();
    expect(
      await world.error(UPDATE, { id: 'archive:2', input: { name: 'Bills', addTags: ['No such tag'] } }),
    ).toMatchObject({ code: 'PARTIAL_WRITE', entryId: 'archive:2', done: ['renamed the entry'] });
  });

  it('when an import succeeds without its fields', async () => {
    const world = await smallWorld({ sandbox: { laserfiche: { deviations: { importDropsFields: true } } } });
    const error = errorOf(
      await world.upload(...withFile({ parent: 'archive:6', fields: [{ name: 'Vendor', value: 'x' }] })),
    );
    expect(error).toMatchObject({
      code: 'PARTIAL_WRITE',
      entryId: `archive:${world.sandbox.laserfiche.store.children(6)[0]?.id}`,
      message: expect.stringContaining('"Vendor"'),
    });
  });

  it("when v1's import half succeeds, but not when it makes nothing", async () => {
    const world = await smallWorld({
      configure: (config) => Object.assign(config.sources.archive, { api: 'v1', enable: [] }),
    });
    const error = errorOf(await world.upload(...withFile({ parent: 'archive:6', tags: ['No such tag'] })));
    expect(error).toMatchObject({
      code: 'PARTIAL_WRITE',
      entryId: `archive:${world.sandbox.laserfiche.store.children(6)[0]?.id}`,
      done: expect.arrayContaining(['created the entry', 'stored the file']),
    });
    expect(errorOf(await world.upload(...withFile({ parent: 'archive:6' })))).toMatchObject({ code: 'CONFLICT' });
  });

  it('when a Jamio record gets no attachment', async () => {
    const world = await smallWorld();
    world.sandbox.jamio.intercept(({ call }) => (call.path.includes('/Attachment?') ? { status: 500 } : undefined));
    const error = errorOf(await world.upload(...withFile({ parent: 'works', template: 'Fattura' })));
    expect(error).toMatchObject({ code: 'PARTIAL_WRITE', done: ['created the record'] });
    expect(world.sandbox.jamio.store.record(ownId(error.entryId)).name).toBe('a.pdf');
  });
});
