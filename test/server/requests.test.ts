import { scryptSync } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { Client as Urql, fetchExchange } from '@urql/core';
import { EncryptJWT } from 'jose';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { skippableClock } from '../clock.js';
import { bytesOf, MB, ownId, randomFile } from '../end-to-end/samples.js';
import { DEMO, sharedWorld, smallWorld, type Client, type Headers } from '../harness.js';
import { beginUpload, codeOf, CREATE, post } from './http.js';

const SECRET = 'a secret that outlasts a release';
const world = sharedWorld({
  sandbox: { entries: 0 },
  configure(config, { users }) {
    Object.assign(config.server, { secret: SECRET, corsOrigins: '*', trustProxy: ['127.0.0.0/8'] });
    config.limits.maxSpoolBytes = MB;
    config.sources.archive.serviceAccount = users.service;
    config.sources.works.serviceAccount = users.service;
    config.clients = { reader: { key: 'reader-key', sources: ['archive', 'works'], readOnly: true } };
  },
});
const INBOX = { parent: 'archive:6', autoRename: true };

const get = async (search: string, headers: Headers = DEMO) => {
  const response = await fetch(`${world.url}/graphql?${search}`, { headers });
  return { status: response.status, ...((await response.json()) as any) };
};

describe("a body's text", () => {
  const echo = (pattern: string) => JSON.stringify({ query: `{ render(pattern: "${pattern}") }` });
  const send = (body: Buffer, charset?: string) =>
    post(world, body, { 'content-type': `application/json${charset ? `; charset=${charset}` : ''}` });

  it.each<[string | undefined, string, Buffer]>([
    ['ISO-8859-1', 'Müller', Buffer.from(echo('Müller'), 'latin1')],
    ['"windows-1252"', '5 € “x”', Buffer.from(echo('5 \x80 \x93x\x94'), 'latin1')],
    ['windows-1250', 'Łódź', Buffer.from(echo('\xa3\xf3d\x9f'), 'latin1')],
    ['utf-16', 'Müller', Buffer.from(echo('Müller'), 'utf16le')],
    ['us-ascii', 'Müller', Buffer.from(echo('Müller'))],
    ['ISO-8859-1', 'with a mark: ü', Buffer.from(`\uFEFF${echo('with a mark: ü')}`)],
    [undefined, 'UTF-8 ü', Buffer.from(`\uFEFF${echo('UTF-8 ü')}`)],
    [undefined, 'LE ü', Buffer.from(`\uFEFF${echo('LE ü')}`, 'utf16le')],
    [undefined, 'BE ü', Buffer.from(`\uFEFF${echo('BE ü')}`, 'utf16le').swap16()],
  ])('in charset %s is read as %s', async (charset, render, body) => {
    expect((await send(body, charset)).data).toEqual({ render });
  });

  it.each([
    [undefined, 400],
    ['utf-8', 400],
    ['klingon', 415],
  ])('in Latin-1, declared as %s, is a %i', async (charset, status) => {
    expect(await send(Buffer.from(echo('Müller'), 'latin1'), charset)).toMatchObject({
      status,
      errors: [{ message: expect.stringContaining('Send UTF-8') }],
    });
  });

  it("has to be UTF-8 in a GET's address too", async () => {
    expect(await get('query={render(pattern:"M%FCller")}')).toMatchObject({ status: 400 });
    expect((await get('query={render(pattern:"M%C3%BCller")}')).data).toEqual({ render: 'Müller' });
  });
});

describe('a multipart body', () => {
  const OPERATIONS = JSON.stringify({ query: CREATE, variables: { input: { ...INBOX, file: null } } });
  const part = (disposition: string, content: string) =>
    `--b\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`;
  const HEAD = part('name=operations', OPERATIONS) + part('name="map"', '{"0":["variables.input.file"]}');
  const FILE = part('name="0"; filename="a.pdf"', 'bytes');
  /** Each character stands for a byte. */
  const send = (body: string) =>
    post(world, Buffer.from(body, 'latin1'), { 'content-type': 'multipart/form-data; boundary="b"' });
  const utf8 = (name: string) => Buffer.from(name).toString('latin1');

  it.each([
    ['filename="scan.pdf"', 'scan.pdf', 'application/pdf'],
    ['filename=PHOTO.JPG', 'PHOTO.JPG', 'image/jpeg'],
    ['filename="data.csv"\r\nContent-Type: text/plain; charset=utf-8', 'data.csv', 'text/plain'],
    ['filename="what.unheard"', 'what.unheard', 'application/octet-stream'],
    ['filename="=?utf-8?B?UHLDvGZ1bmcucGRm?="', 'Prüfung.pdf', 'application/pdf'],
    ['filename="=?ISO-8859-1?Q?M=FCller_?= =?utf-8?b?w6QucGRm?="', 'Müller ä.pdf', 'application/pdf'],
    [`filename="=?utf-8?B?eA==?="; filename*=utf-8''%E6%97%A5%E6%9C%AC.pdf`, '日本.pdf', 'application/pdf'],
    [`filename="${utf8('Cafe\u0301.pdf')}"`, 'Caf\u00e9.pdf', 'application/pdf'],
    ['filename="C:\\Scans\\a; b.pdf"', 'a; b.pdf', 'application/pdf'],
  ])('with %j stores %s as %s', async (header, name, mediaType) => {
    const { data } = await send(`${HEAD}${part(`name=0; ${header}`, 'bytes')}--b--`);
    expect(data.createDocument).toMatchObject({ name, files: [{ name, mediaType }] });
  });

  it("honours the charset of the operation's part", async () => {
    const named = HEAD.replace('"file"', '"name":"Größe","file"');
    expect(codeOf(await send(`${named}${FILE}--b--`))).toBe('BAD_USER_INPUT');
    const declared = named.replace('=operations', '=operations\r\nContent-Type: application/json; charset=latin1');
    expect((await send(`${declared}${FILE}--b--`)).data.createDocument.name).toBe('Größe');
  });

  it.each([
    ['nothing', '', 'ends before'],
    ['no end', HEAD + FILE, 'ends before'],
    ['a file first', `${FILE}${HEAD}--b--`, '"operations" is missing'],
    ['no map', `${part('name=operations', OPERATIONS)}--b--`, '"map" is missing'],
    ['a name in Latin-1', `${HEAD}${FILE.replace('a.pdf', 'Müller.pdf')}--b--`, "file's name is not valid UTF-8"],
    ['a path to nowhere', `${HEAD.replace('input.file', 'other.file')}${FILE}--b--`, 'leads nowhere'],
    ['a path to a prototype', `${HEAD.replace('input.file', '__proto__.x')}${FILE}--b--`, 'leads nowhere'],
    ['a thousand parts', `${HEAD}${part('name=x', '').repeat(1000)}${FILE}--b--`, 'limits.maxFiles'],
  ])('with %s is refused', async (_, body, reason) => {
    expect((await send(body)).errors).toMatchObject([{ message: expect.stringContaining(reason) }]);
  });

  it.each([1, 7])('is read alike in pieces of %i bytes', async (size) => {
    const content = '\r\n-\r\n--\r\n--c\r\r\n-b';
    const body = Buffer.from(`${HEAD}${part('name="0"; filename="pieces.bin"', content)}--b--\r\n`);
    const headers = { ...DEMO, 'content-type': 'multipart/form-data; boundary=b' };
    const upload = request(`${world.url}/graphql`, { method: 'POST', headers });
    for (let at = 0; at < body.length; at += size) upload.write(body.subarray(at, at + size));
    const { data } = JSON.parse(await text((await once(upload.end(), 'response'))[0]));
    expect(String(world.sandbox.laserfiche.store.fileBytes(Number(ownId(data.createDocument.id))))).toBe(content);
  });
});

describe('an upload', () => {
  it.each(
    [INBOX, { parent: 'works', template: 'Fattura' }].flatMap((input): [string, object, Headers][] => [
      ['FORBIDDEN', input, { authorization: 'Bearer reader-key' }],
      ['UNAUTHENTICATED', input, { 'x-auth-archive': 'Bearer made-up', 'x-auth-works': 'Bearer made-up' }],
      ['UNAUTHENTICATED', input, { 'x-auth-archive': 'Basic ZGVtbzp4', 'x-auth-works': 'Basic ZGVtbzp4' }],
    ]),
  )('is %s before its file has arrived, to %j with %j', { timeout: 5000 }, async (code, input, headers) => {
    const { upload, answer } = await beginUpload(world, input, randomFile('a.pdf', 5000), headers);
    expect(codeOf(await answer)).toBe(code);
    upload.destroy();
  });

  it('shares limits.maxSpoolBytes with the others, and gives its share back', async () => {
    const send = (bytes: number) =>
      world.upload(CREATE, { input: INBOX }, { 'input.file': randomFile('a.pdf', bytes) });
    const naming = (code: string) => [
      { extensions: { code }, message: expect.stringContaining('limits.maxSpoolBytes') },
    ];
    expect((await send(2 * MB)).errors).toMatchObject(naming('TOO_LARGE'));
    const both = await Promise.all([1, 2].map(() => beginUpload(world, INBOX, randomFile('a.pdf', 0.75 * MB))));
    expect((await Promise.race(both.map(({ answer }) => answer))).errors).toMatchObject(naming('RATE_LIMITED'));
    await Promise.all(both.map(({ finish }) => finish()));
    expect((await send(MB)).errors).toBeUndefined();
  });
});

it.each([
  ['application/json', '{"query":'],
  ['multipart/form-data; boundary=b', '--b\r\nContent-Disposition: form-data; name="operations"\r\n\r\n{'],
])('a body of %s that stands still gets 408, and is closed', async (type, start) => {
  const clock = skippableClock();
  const socket = connect(Number(new URL(world.url).port), '127.0.0.1');
  socket.write(`POST /graphql HTTP/1.1\r\nHost: x\r\nContent-Type: ${type}\r\nContent-Length: 999\r\n\r\n${start}`);
  await once(socket, 'connect');
  await world.data('{ __typename }');
  await world.data('{ __typename }');
  clock.skip(60_000);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 408 [^]*No more of the request/);
});

it.each(['keep-alive', 'close'])(
  'a body far past maxBodyBytes gets its 413, with Connection: %s',
  async (connection) => {
    const socket = connect(Number(new URL(world.url).port), '127.0.0.1').pause();
    const head = `POST /graphql HTTP/1.1\r\nHost: x\r\nConnection: ${connection}\r\nContent-Type: application/json\r\nContent-Length: ${20 * MB}\r\n\r\n`;
    // As a client that reads nothing until it has sent everything.
    await new Promise((resolve, reject) =>
      socket.on('error', reject).write(head + ' '.repeat(20 * MB), (error) => (error ? reject(error) : resolve(null))),
    );
    expect(String(await once(socket.resume(), 'data'))).toMatch(/^HTTP\/1.1 413 [^]*limits.maxBodyBytes/);
    socket.destroy();
  },
);

describe('a number with more digits than a double keeps', () => {
  const NEAR =
    'query ($filter: EntryFilter, $x: Float!) { a: explain(sources: ["archive"], filter: $filter) { query } b: explain(sources: ["archive"], filter: { laserfiche: { location: { latitude: $x, longitude: 9.19, meters: { lt: 5 } } } }) { query } }';
  const variables = (x: string) =>
    `{"x":${x},"filter":{"and":[{"laserfiche":{"location":{"latitude":${x},"longitude":9.19,"meters":{"lt":5}}}}]}}`;
  const send = (x: string) => post(world, `{"query":${JSON.stringify(NEAR)},"variables":${variables(x)}}`);

  it('is rounded where a Float is wanted, by POST and by GET', async () => {
    const { data } = await send('45.4642');
    expect(data.a[0].query).toContain('45.4642');
    expect((await send('45.464199999999998')).data).toEqual(data);
    expect(
      (await get(String(new URLSearchParams({ query: NEAR, variables: variables('45.464199999999998') })))).data,
    ).toEqual(data);
    expect(codeOf(await send('"45.464199999999998"'))).toBe('BAD_USER_INPUT');
  });

  it.each([
    [
      'variables',
      'mutation ($v: [Value!]) { publishEvent(source: "works", event: "InvoiceReceived", fields: [{ name: "N", values: $v }, { name: "T", value: "12345678901234567890" }]) }',
    ],
    [
      'the text',
      'mutation { publishEvent(source: "works", event: "InvoiceReceived", fields: [{ name: "N", values: [1, 2, 9007199254740993] }, { name: "T", value: "12345678901234567890" }]) }',
    ],
  ])('in %s reaches an undeclared field of an event as that number', async (place, query) => {
    // The sandbox rounds what it parses, so this looks at the text that it gets.
    const parse = vi.spyOn(JSON, 'parse');
    onTestFinished(() => parse.mockRestore());
    const variables = place === 'variables' ? '{"v":[1,2,9007199254740993]}' : '{}';
    expect((await post(world, `{"query":${JSON.stringify(query)},"variables":${variables}}`)).errors).toBeUndefined();
    const sent = parse.mock.calls.map(([text]) => text).find((text) => text.includes('CustomEvent'));
    expect(sent).toMatch(/\[1,2,9007199254740993\].*"T":"12345678901234567890"/);
  });

  it('stays exact as a Value in a GET', async () => {
    const query = 'query ($v: Value) { render(pattern: "%(N)", fields: [{ name: "N", value: $v }]) }';
    expect((await get(`query=${encodeURIComponent(query)}&variables={"v":9007199254740993}`)).data).toEqual({
      render: '9007199254740993',
    });
  });
});

it('an empty operationName is none', async () => {
  const { data } = await post(world, JSON.stringify({ query: 'query A { __typename }', operationName: '' }));
  expect([data, (await get('query={__typename}&operationName=')).data]).toEqual(Array(2).fill({ __typename: 'Query' }));
});

it.each(['subscription { x }', 'subscription { __typename }'])('%s is a validation error', async (query) => {
  expect(await world.error(query)).toMatchObject({ code: 'GRAPHQL_VALIDATION_FAILED' });
});

it.each([
  ['a validation', '# note\n{\r\n  nope }', { line: 3, column: 3 }],
  ['a syntax', '{\n  ) }', { line: 2, column: 3 }],
  ["a field's", '{\n\n entry(id: "bad") { id } }', { line: 3, column: 2 }],
  ["a variable's", '\nquery ($id: ID!) { entry(id: $id) { id } }', { line: 2, column: 8 }],
])('%s error says where it is, also when the query comes back', async (_, query, location) => {
  for (let count = 0; count < 3; count++) expect((await world.error(query)).locations).toEqual([location]);
});

describe('a GET', () => {
  it.each<[Headers, number]>([
    [{}, 400],
    [{ cookie: 'a=b' }, 400],
    [{ 'x-auth-works': 'Bearer x' }, 200],
    [{ authorization: 'Bearer x' }, 200],
    [{ 'graphql-preflight': '1' }, 200],
    [{ 'apollo-require-preflight': 'true' }, 200],
  ])('with %j passes the CSRF check with %i', async (headers, status) => {
    expect((await get('query={__typename}', headers)).status).toBe(status);
  });

  it('is what urql sends by default, and its uploads work too', async () => {
    const methods: unknown[] = [];
    const urql = new Urql({
      url: `${world.url}/graphql`,
      exchanges: [fetchExchange],
      fetchOptions: { headers: DEMO },
      fetch: (url, init) => (methods.push(init?.method), fetch(url, init)),
    });
    const read = await urql.query('query ($id: ID!) { entry(id: $id) { name } }', { id: 'archive:6' });
    const written = await urql.mutation(CREATE, { input: { ...INBOX, file: randomFile('urql.pdf', 10) } });
    expect([read.data, written.data.createDocument.name, methods]).toEqual([
      { entry: { name: 'Inbox' } },
      'urql.pdf',
      ['GET', 'POST'],
    ]);
  });
});

it('with corsOrigins "*", any page may send an Idempotency-Key', async () => {
  const asks = { 'access-control-request-method': 'POST', 'access-control-request-headers': 'idempotency-key' };
  const { headers } = await fetch(`${world.url}/graphql`, {
    method: 'OPTIONS',
    headers: { origin: 'https://a.example.com', ...asks },
  });
  expect(Object.fromEntries(headers)).toMatchObject({
    'access-control-allow-origin': '*',
    'access-control-allow-headers': 'idempotency-key',
  });
});

describe('a link', () => {
  const FILES = '{ entry(id: "archive:26") { ... on Document { files { id name size mediaType url } } } }';
  const fileFrom = async (client: Client, headers: Headers = {}) =>
    (await client.data(FILES, {}, { ...DEMO, ...headers })).entry.files[0];

  it('has only segments that IIS takes', async () => {
    const { token } = (
      await world.data('mutation { signIn(source: "archive", username: "demo", password: "demo") { token } }')
    ).signIn;
    const { url } = await fileFrom(world, { 'x-auth-archive': `Bearer ${token}` });
    expect(url.length).toBeGreaterThan(260);
    expect(new URL(url).pathname).toMatch(/^(\/[\w-]{1,255})+$/);
  });

  it("of the first release's form still opens", async () => {
    const token = await new EncryptJWT({
      file: await fileFrom(world),
      credential: { type: 'basic', username: 'demo', password: 'demo' },
    })
      .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
      .setExpirationTime('5m')
      .encrypt(scryptSync(SECRET, 'ecm-gateway links', 32));
    expect(String(await bytesOf(await fetch(`${world.url}/files/${token}`)))).toContain('Call the bank');
  });

  it.each([
    ['/ecm/api/', '/ecm/api'],
    ['ecm', '/ecm'],
    ['/', ''],
    ['//elsewhere.example.com', ''],
    ['/a?b', ''],
  ])("takes a trusted proxy's X-Forwarded-Prefix %s as %j", async (given, prefix) => {
    expect((await fileFrom(world, { 'x-forwarded-prefix': given })).url.split('/files/')[0]).toBe(world.url + prefix);
  });

  it.each([false, ['10.0.0.0/8']])('ignores that header with trustProxy %j', async (trustProxy) => {
    const own = await smallWorld({ configure: (config) => (config.server.trustProxy = trustProxy) });
    expect((await fileFrom(own, { 'x-forwarded-prefix': '/ecm' })).url).toContain(`${own.url}/files/`);
  });
});
