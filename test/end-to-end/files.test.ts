import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { request } from 'node:http';
import { describe, expect, inject, it, onTestFinished, vi } from 'vitest';
import { DEMO, GUEST, multipartOf, sharedWorld, smallWorld, type World } from '../harness.js';
import { bytesOf, MB, ownId, randomFile, range, record } from './samples.js';

const SHAPE = 'id name pageCount files { name size mediaType url }';
const CREATE = `mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { ${SHAPE} } }`;
const UPDATE = `mutation ($id: ID!, $input: UpdateDocumentInput!) { updateDocument(id: $id, input: $input) { ${SHAPE} } }`;
const INBOX = { parent: 'archive:6', autoRename: true };
const PLACES = [INBOX, { parent: 'works', template: 'Fattura' }];

const image = (number: number, bytes = 2 * MB) => randomFile(`page ${number}.png`, bytes, 'image/png');
const imagesAt = (images: File[]) =>
  Object.fromEntries(images.map((file, index) => [`input.imagePages.${index}`, file]));
const slots = (count: number) => Array(count).fill(null);
const codeOf = ({ errors }: any) => errors?.[0].extensions.code;
const storedCount = ({ sandbox }: World) =>
  sandbox.laserfiche.store.entries().length + sandbox.jamio.store.records.size;

async function expectSame(url: string, file: File) {
  const response = await fetch(url);
  expect((await bytesOf(response)).equals(await bytesOf(file)), `the bytes of ${file.name}`).toBe(true);
  return response;
}

async function create(world: World, input: object, files: Record<string, File>) {
  const { data, errors } = await world.upload(CREATE, { input }, files);
  expect(errors).toBeUndefined();
  return data.createDocument;
}

/** The gateway's temporary files have no name, so only the process's descriptors show them. */
function openTemporaryFiles() {
  const target = (fd: string) => (existsSync(`/proc/self/fd/${fd}`) ? readlinkSync(`/proc/self/fd/${fd}`) : '');
  return readdirSync('/proc/self/fd').filter(
    (fd) => target(fd).includes('/ecm-gateway-') && target(fd).endsWith('(deleted)'),
  );
}

describe('an upload', () => {
  const world = sharedWorld({ sandbox: { entries: 0 }, configure: (config) => (config.limits.maxFileBytes = 6 * MB) });

  describe.each(PLACES)('to $parent', (place) => {
    it.each(['notes.txt', 'scan.png', 'relazione più 日本.pdf'])(
      'of %s downloads byte for byte, under its name',
      async (name) => {
        const file = randomFile(name, 3 * MB);
        const document = await create(world, place, { 'input.file': file });
        expect(document).toMatchObject({ name, files: [{ name, size: file.size }] });
        const disposition = (await expectSame(document.files[0].url, file)).headers.get('content-disposition')!;
        expect(decodeURIComponent(disposition)).toContain(name);
      },
    );

    it('at the size limit is stored, and one byte more is not', async () => {
      await create(world, place, { 'input.file': randomFile('full.pdf', 6 * MB) });
      const before = storedCount(world);
      for (const size of [6 * MB + 1, (inject('isThorough') ? 30 : 12) * MB]) {
        expect(
          codeOf(await world.upload(CREATE, { input: place }, { 'input.file': randomFile('big.pdf', size) })),
        ).toBe('TOO_LARGE');
      }
      expect(storedCount(world)).toBe(before);
    });

    it.runIf(process.platform === 'linux')('that is broken off leaves nothing behind', async () => {
      const before = storedCount(world);
      const whole = new Response(
        multipartOf(CREATE, { input: place }, { 'input.file': randomFile('cut.pdf', 5 * MB) }),
      );
      const headers = {
        ...DEMO,
        'apollo-require-preflight': 'true',
        'content-type': whole.headers.get('content-type')!,
        'x-request-id': `cut-${place.parent}`,
      };
      const upload = request(`${world.url}/graphql`, { method: 'POST', headers }).on('error', () => undefined);
      // The copies behind earlier tests' links are temporary files too.
      const earlier = openTemporaryFiles();
      const added = () => openTemporaryFiles().filter((fd) => !earlier.includes(fd));
      upload.write((await bytesOf(whole)).subarray(0, 3 * MB));
      await expect.poll(added).toHaveLength(1);
      upload.destroy();
      await expect.poll(added).toHaveLength(0);
      expect(world.logs.find((line) => line.includes(`cut-${place.parent}`))).toContain('"status":499');
      expect(storedCount(world)).toBe(before);
    });
  });

  it('keeps a name with a quote and a line break, and breaks no header', async () => {
    const name = 'say "hi"\r\nX-Injected: 1.pdf';
    const file = randomFile(name, 2 * MB);
    const document = await create(world, INBOX, { 'input.file': file });
    expect(document).toMatchObject({ name, files: [{ name }] });
    const { headers } = await expectSame(document.files[0].url, file);
    expect(headers.get('x-injected')).toBeNull();
    expect(decodeURIComponent(headers.get('content-disposition')!.split("UTF-8''")[1]!)).toBe(name);
  });

  it('of a file and three image pages works in any order', async () => {
    const [file, images] = [randomFile('letter.pdf', 3 * MB), range(3).map((number) => image(number))];
    const parts = Object.entries({ 'input.file': file, ...imagesAt(images) });
    for (const order of [parts, parts.toReversed()]) {
      const { id, files } = await create(world, { ...INBOX, imagePages: slots(3) }, Object.fromEntries(order));
      const { pages } = (
        await world.data('query ($id: ID!) { entry(id: $id) { ... on Document { pages { imageUrl } } } }', { id })
      ).entry;
      await expectSame(files[0].url, file);
      for (const [index, expected] of images.entries()) await expectSame(pages[index].imageUrl, expected);
    }
  });

  it('serves two mutations, whose files come in the other order', async () => {
    const [a, b] = [randomFile('a.pdf', 4 * MB), randomFile('b.pdf', 4 * MB)];
    const query =
      'mutation ($a: CreateDocumentInput!, $b: CreateDocumentInput!) { a: createDocument(input: $a) { files { url } } b: createDocument(input: $b) { files { url } } }';
    const { data } = await world.upload(query, { a: PLACES[0], b: PLACES[1] }, { 'b.file': b, 'a.file': a });
    await expectSame(data.a.files[0].url, a);
    await expectSame(data.b.files[0].url, b);
  });

  it('replaces a Laserfiche file and appends pages, and adds a Jamio attachment', async () => {
    const file = randomFile('new.docx', 2 * MB);
    const replaced = (
      await world.upload(
        UPDATE,
        { id: 'archive:20', input: { imagePages: slots(1) } },
        { 'input.file': file, ...imagesAt([image(1)]) },
      )
    ).data.updateDocument;
    expect(replaced).toMatchObject({ pageCount: 3, files: [{ name: 'INV-0001 Acme Supplies.docx' }] });
    const attached = (await world.upload(UPDATE, { id: record(1), input: {} }, { 'input.file': file })).data
      .updateDocument;
    expect(attached.files.map(({ name }: any) => name)).toEqual(['fattura.pdf', 'new.docx']);
    for (const { files } of [replaced, attached]) await expectSame(files.at(-1).url, file);
  });

  it('passes the processing options on', async () => {
    const processing = { keepAsFile: false, generateText: true, generatePages: true, pageImageType: 'BLACK_AND_WHITE' };
    expect(await create(world, { ...INBOX, processing }, { 'input.file': image(1) })).toMatchObject({
      pageCount: 1,
      files: [],
    });
    expect(world.sandbox.laserfiche.calls.at(-1)?.body).toMatchObject({
      importAsElectronicDocument: false,
      pdfOptions: { generateText: true, generatePages: true, generatePagesImageType: 'BlackAndWhite' },
    });
    await create(
      world,
      { ...INBOX, name: 'Pages only', imagePages: slots(1), processing: { ocrImagePages: false } },
      imagesAt([image(1)]),
    );
    expect(world.sandbox.laserfiche.calls.at(-1)?.body).toMatchObject({ generateImagePagesText: false });
  });

  it.each([
    [
      'an empty replacement',
      UPDATE,
      { id: 'archive:20', input: {} },
      { 'input.file': randomFile('empty.pdf', 0) },
      'use removeFile',
    ],
    [
      'a page-making file beside pages',
      CREATE,
      { input: { ...INBOX, imagePages: slots(1), processing: { keepAsFile: false } } },
      { 'input.file': image(0), ...imagesAt([image(1)]) },
      'cannot go together',
    ],
    [
      '11 pages',
      CREATE,
      { input: { ...INBOX, name: 'x', imagePages: slots(11) } },
      imagesAt(range(11).map((number) => image(number, 10))),
      'at most 10',
    ],
    [
      'a page that is no image',
      CREATE,
      { input: { ...INBOX, name: 'x', imagePages: slots(1) } },
      imagesAt([randomFile('a.pdf', 10)]),
      'TIFF, JPEG and PNG',
    ],
    [
      'a bad template, before its file is read',
      CREATE,
      { input: { ...INBOX, template: 'Nope' } },
      { 'input.file': randomFile('a.pdf', (inject('isThorough') ? 40 : 16) * MB) },
      'no template',
    ],
  ])('of %s is refused with the reason', async (_, query, variables, files, reason) => {
    const { errors } = await world.upload(query, variables, files);
    expect(errors).toMatchObject([
      { extensions: { code: 'BAD_USER_INPUT' }, message: expect.stringContaining(reason) },
    ]);
  });

  it('without any header that forces a preflight is told which header it needs', async () => {
    const body = multipartOf(CREATE, { input: INBOX }, { 'input.file': randomFile('a.pdf', 8 * MB) });
    const response = await fetch(`${world.url}/graphql`, { method: 'POST', body });
    expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(/apollo-require-preflight/i)]);
  });

  it('keeps every digit of a JSON number beside the file', async () => {
    const body = multipartOf(
      CREATE,
      { input: { ...INBOX, fields: [{ name: 'Net', value: 0 }] } },
      { 'input.file': randomFile('exact.pdf', 2 * MB) },
    );
    body.set('operations', String(body.get('operations')).replace(':0', ':9999999999999.00001'));
    const response = await fetch(`${world.url}/graphql`, {
      method: 'POST',
      headers: { ...DEMO, 'apollo-require-preflight': 'true' },
      body,
    });
    const { id } = ((await response.json()) as any).data.createDocument;
    expect(world.sandbox.laserfiche.store.entry(Number(ownId(id))).fields.Net).toEqual(['9999999999999.00001']);
  });

  it('whose file never comes is an error', async () => {
    const body = multipartOf(CREATE, { input: INBOX }, { 'input.file': randomFile('a.pdf', 1) });
    body.delete('0');
    const response = await fetch(`${world.url}/graphql`, {
      method: 'POST',
      headers: { ...DEMO, 'apollo-require-preflight': 'true' },
      body,
    });
    expect(codeOf(await response.json())).toBe('BAD_USER_INPUT');
  });
});

describe('a file over the limit of one request', () => {
  const chunking = (configured = MB) =>
    smallWorld({
      sandbox: { laserfiche: { maxImportBytes: MB } },
      configure: (config) => (config.sources.archive.maxImportBytes = configured),
    });

  it('is imported in parts, which get no token', async () => {
    const world = await chunking();
    const [size, parts] = inject('isThorough') ? [70 * MB, 3] : [33 * MB, 2];
    const file = randomFile('huge.pdf', size);
    const document = await create(
      world,
      { ...INBOX, imagePages: slots(1), fields: [{ name: 'Vendor', value: 'x' }] },
      { 'input.file': file, ...imagesAt([image(1, 100)]) },
    );
    expect(document.pageCount).toBe(1);
    await expectSame(document.files[0].url, file);
    const storage = world.sandbox.laserfiche.calls.filter(({ path }) => path.startsWith('/storage'));
    expect(storage.map(({ method, headers }) => [method, headers.authorization])).toEqual([
      ...Array(parts).fill(['PUT', undefined]),
      ['GET', undefined],
    ]);
  });

  it("is too when the server's limit is lower than the configured one", async () => {
    const file = randomFile('big.pdf', 3 * MB);
    await expectSame((await create(await chunking(100 * MB), INBOX, { 'input.file': file })).files[0].url, file);
  });

  it('makes one version', async () => {
    const world = await chunking();
    const file = randomFile('big.pdf', 7 * MB);
    const { data } = await world.upload(
      UPDATE,
      { id: 'archive:22', input: { addTags: ['Urgent'], imagePages: slots(1) } },
      { 'input.file': file, ...imagesAt([image(1, 100)]) },
    );
    await expectSame(data.updateDocument.files[0].url, file);
    expect(world.sandbox.laserfiche.store.entry(22)).toMatchObject({
      checkedOutBy: undefined,
      tags: ['Urgent'],
      versions: { length: 3 },
      pages: { length: 1 },
    });
  });

  it.each([/UpdateUploadedParts/, /22\/Document$/, /CheckIn/])(
    "undoes the gateway's check-out when %s fails",
    async (route) => {
      const world = await chunking();
      const { store } = world.sandbox.laserfiche;
      const before = store.fileBytes(22);
      world.sandbox.laserfiche.intercept(({ call }) => (route.test(call.path) ? { status: 500 } : undefined));
      const result = await world.upload(
        UPDATE,
        { id: 'archive:22', input: { imagePages: slots(1) } },
        { 'input.file': randomFile('big.pdf', 7 * MB), ...imagesAt([image(1, 100)]) },
      );
      expect([
        codeOf(result),
        store.entry(22).checkedOutBy,
        store.entry(22).versions.length,
        store.fileBytes(22),
      ]).toEqual(['SOURCE_ERROR', undefined, 2, before]);
    },
  );

  it('is TOO_LARGE on a server without chunked upload', async () => {
    const world = await smallWorld({
      configure: (config) => Object.assign(config.sources.archive, { maxImportBytes: MB, enable: [] }),
    });
    expect(codeOf(await world.upload(CREATE, { input: INBOX }, { 'input.file': randomFile('big.pdf', 2 * MB) }))).toBe(
      'TOO_LARGE',
    );
  });
});

describe('a link', () => {
  const world = sharedWorld({ configure: (config) => (config.server.secret = 'a secret that replicas share') });
  const linkOf = async (id: string, headers = DEMO, client: World = world): Promise<string> =>
    (await client.data('query ($id: ID!) { entry(id: $id) { ... on Document { files { url } } } }', { id }, headers))
      .entry.files[0].url;

  it('exports only when it is fetched, on any replica', async () => {
    let url = '';
    expect((await world.callsDuring(async () => (url = await linkOf('archive:26')))).archive.join()).not.toContain(
      'Export',
    );
    for (const address of [url, url, url.replace(world.url, (await world.replica()).url)]) {
      expect(await (await fetch(address)).text()).toBe('Call the bank on Monday.\n');
    }
  });

  it('shows no credential, and opens nothing once it is changed or made elsewhere', async () => {
    const url = await linkOf('archive:26');
    expect(
      url
        .split('/')
        .at(-1)!
        .split('.')
        .map((part) => Buffer.from(part, 'base64url').toString('latin1'))
        .join(),
    ).not.toMatch(/demo|archive/);
    const changedAt = (index: number) => url.slice(0, index) + (url[index] === 'A' ? 'B' : 'A') + url.slice(index + 1);
    const foreign = await smallWorld();
    for (const address of [
      changedAt(url.length - 1),
      changedAt(url.length - 40),
      // Differs only in the bits that base64 has to spare.
      url.slice(0, -1) + String.fromCharCode(url.charCodeAt(url.length - 1) + 1),
      `${url}/x`,
      (await linkOf('archive:26', DEMO, foreign)).replace(foreign.url, world.url),
    ]) {
      expect((await fetch(address)).status).toBe(403);
    }
    expect(world.logs.join()).not.toContain(url.slice(-30));
  });

  it('expires', async () => {
    const url = await linkOf(record(1));
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 302_000 });
    onTestFinished(() => void vi.useRealTimers());
    expect(await (await fetch(url)).json()).toMatchObject({
      errors: [{ message: expect.stringContaining('has expired') }],
    });
  });

  it('acts as the caller who asked for it', async () => {
    const url = await linkOf('archive:27', GUEST);
    world.sandbox.laserfiche.store.entry(27).restricted = true;
    expect((await fetch(url)).status).toBe(403);
  });

  it.each([
    ['page.html', 'text/html', 'attachment'],
    ['logo.svg', 'image/svg+xml', 'attachment'],
    ['photo.png', 'image/png', 'inline'],
  ])("to %s cannot run on the gateway's origin", async (name, type, disposition) => {
    const { files } = await create(world, INBOX, {
      'input.file': new File(['<script>alert(1)</script>'], name, { type }),
    });
    expect(Object.fromEntries((await fetch(files[0].url)).headers)).toMatchObject({
      'content-type': type,
      'content-disposition': `${disposition}; filename="${name}"`,
      'content-security-policy': expect.stringContaining('sandbox'),
      'x-content-type-options': 'nosniff',
    });
  });

  it.each([{ 'content-length': String(4 * MB) }, {}])(
    'fails visibly when the source breaks off (%j)',
    async (headers) => {
      const url = await linkOf(record(1));
      onTestFinished(
        world.sandbox.jamio.intercept(async ({ response, drop }) => {
          await new Promise((resolve) => response.writeHead(200, headers).write(Buffer.alloc(2 * MB), resolve));
          drop();
        }),
      );
      await expect(
        fetch(url).then((response) => (response.ok ? response.arrayBuffer() : Promise.reject(new Error('Refused.')))),
      ).rejects.toThrow();
    },
  );

  it.each(['archive:20', record(1)])('of %s is refused when a web page comes in place of the file', async (id) => {
    const url = await linkOf(id);
    const page = { status: 200, body: '<html>Back soon</html>', headers: { 'content-type': 'text/html' } };
    for (const server of [world.sandbox.laserfiche, world.sandbox.jamio]) {
      onTestFinished(server.intercept(({ call }) => (call.method === 'GET' ? page : undefined)));
    }
    expect((await fetch(url)).status).toBe(502);
  });

  it('starts with publicUrl, and passes an audit reason where one is demanded', async () => {
    const own = await smallWorld({
      sandbox: { laserfiche: { requireAuditReason: true } },
      configure(config) {
        config.server.publicUrl = 'https://gateway.example.com/ecm/';
        config.sources.old = { ...config.sources.archive, api: 'v1', enable: [], exportAuditReason: 'Business use' };
        config.sources.archive.exportAuditReason = 'Business use';
      },
    });
    for (const id of ['archive:26', 'old:26']) {
      const url = await linkOf(id, { ...DEMO, 'x-auth-old': DEMO['x-auth-archive']! }, own);
      expect(await (await fetch(url.replace('https://gateway.example.com/ecm', own.url))).text(), ownId(id)).toContain(
        'Call the bank',
      );
    }
  });
});
