import { request, type IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startGateway } from '../../src/index.js';
import { skippableClock } from '../clock.js';
import { Client, DEMO, sharedWorld, type Headers } from '../harness.js';

const world = sharedWorld({ sandbox: { entries: 0 } });
const LONG = `long: render(pattern: "${'très long '.repeat(300)}")`;
const LINK = 'entry(id: "archive:20") { ... on Document { files { url } } }';

/** The bytes as they are on the wire, which `fetch` would decompress. */
async function raw(url: string, headers: Headers, query?: string) {
  const sent = request(url, {
    method: query ? 'POST' : 'GET',
    headers: query ? { ...DEMO, 'content-type': 'application/json', ...headers } : headers,
  });
  const response = await new Promise<IncomingMessage>((resolve) =>
    sent.on('response', resolve).end(query && JSON.stringify({ query })),
  );
  return { coding: response.headers['content-encoding'], vary: response.headers.vary, bytes: await buffer(response) };
}

async function another(change: (config: any) => void) {
  const config = structuredClone(world.config);
  change(config);
  const gateway = await startGateway(config, { port: 0, log: { write() {} } });
  onTestFinished(() => gateway.close());
  return gateway;
}

describe('compression', () => {
  const ask = (query: string, accepted?: string, headers = {}) =>
    raw(`${world.url}/graphql`, { ...headers, ...(accepted && { 'accept-encoding': accepted }) }, query);

  it.each([
    ['gzip, deflate, br, zstd', 'gzip', gunzipSync],
    ['br', 'br', brotliDecompressSync],
    ['gzip;q=0, *', 'br', brotliDecompressSync],
  ])('answers "%s" in %s', async (accepted, coding, decompress) => {
    const [plain, compressed] = [await ask(`{ ${LONG} }`), await ask(`{ ${LONG} }`, accepted)];
    expect([plain.coding, compressed.coding, compressed.vary]).toEqual([undefined, coding, 'Accept-Encoding']);
    expect(decompress(compressed.bytes)).toEqual(plain.bytes);
  });

  it.each(['identity', 'gzip;q=0', 'zstd', ';;,q='])('is left out for "%s"', async (accepted) => {
    expect((await ask(`{ ${LONG} }`, accepted)).coding).toBeUndefined();
  });

  it('leaves a short reply alone', async () => {
    expect((await ask('{ __typename }', 'gzip')).coding).toBeUndefined();
  });

  it('leaves out a reply with a token, under any alias, and no other mutation', async () => {
    const padding = `${'a'.repeat(3000)}: __typename`;
    const signIn = 'x: signIn(source: "archive", username: "demo", password: "demo") { y: token }';
    const { coding, bytes } = await ask(`mutation { ${padding} ...F } fragment F on Mutation { ${signIn} }`, 'gzip');
    expect(coding).toBeUndefined();
    expect(JSON.parse(String(bytes)).data.x.y).toEqual(expect.any(String));
    expect((await ask(`mutation { ${padding} }`, 'gzip')).coding).toBe('gzip');
  });

  it('leaves out a reply with a download link, its replay, and the download', async () => {
    const update = `mutation { updateDocument(id: "archive:20", input: { fields: [{ name: "Vendor", value: "Acme" }] }) { ${LONG} files { url } } }`;
    const send = () => ask(update, 'gzip', { 'idempotency-key': 'once' });
    const [first, replay] = [await send(), await send()];
    expect([first.coding, replay.coding]).toEqual([undefined, undefined]);

    const { url } = JSON.parse(String(first.bytes)).data.updateDocument.files[0];
    const download = await raw(url, { 'accept-encoding': 'gzip, br' });
    expect([download.coding, String(download.bytes.subarray(0, 4))]).toEqual([undefined, '%PDF']);
  });
});

it('/readyz fails from the start of a shutdown, while requests are still served', async () => {
  const gateway = await another((config) => (config.server.unreadySeconds = 20));
  const statusOf = async (route: string) => (await fetch(gateway.url + route)).status;
  expect(await statusOf('/readyz')).toBe(200);
  const clock = skippableClock();
  const closing = gateway.close();
  expect(
    await Promise.all([statusOf('/readyz'), statusOf('/healthz'), new Client(gateway.url).data('{ __typename }')]),
  ).toEqual([503, 200, { __typename: 'Query' }]);
  clock.skip(20_000);
  await closing;
  await expect(statusOf('/readyz')).rejects.toThrow();
});

describe('tracing', () => {
  const [TRACE, PARENT] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];
  const traceparent = `00-${TRACE}-${PARENT}-01`;
  const SEARCH = 'query Find { search(filter: { name: { contains: "needle" } }) { nodes { id } } }';

  async function callsDuring(work: () => Promise<unknown>) {
    const calls: any[] = [];
    const stops = [world.sandbox.laserfiche, world.sandbox.jamio].map((one) => one.onCall((call) => calls.push(call)));
    await work().finally(() => stops.forEach((stop) => stop()));
    return calls;
  }

  function recordSpans() {
    const exporter = new InMemorySpanExporter();
    trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
    onTestFinished(() => trace.disable());
    return () => exporter.getFinishedSpans();
  }

  it.each([
    [traceparent, traceparent],
    [`01-${TRACE}-${PARENT}-00-more`, `00-${TRACE}-${PARENT}-00`],
    [`${traceparent}-more`, undefined],
    [`00-${'0'.repeat(32)}-${PARENT}-01`, undefined],
    [`ff-${TRACE}-${PARENT}-01`, undefined],
    ['Bearer secret', undefined],
  ])('without an SDK, %s reaches the sources as %s', async (given, passed) => {
    const both = '{ entry(id: "archive:20") { id } suppliers { nodes { id } } }';
    const calls = await callsDuring(() => world.data(both, {}, { ...DEMO, traceparent: given, baggage: 'a=b' }));
    expect(new Set(calls.map(({ headers }) => headers.traceparent))).toEqual(new Set([passed]));
    expect(calls.filter(({ headers }) => headers.baggage)).toEqual([]);
  });

  it('sends nothing to a storage address', async () => {
    const { url } = (await world.data(`{ ${LINK} }`)).entry.files[0];
    const calls = await callsDuring(() => raw(url, { traceparent }));
    const seen = calls.map(({ headers }) => [headers.authorization !== undefined, headers.traceparent]);
    expect(seen).toEqual([
      [true, traceparent],
      [false, undefined],
    ]);
  });

  it('gives an SDK a span for the request and one for each call, with nothing that the caller asked for', async () => {
    const spans = recordSpans();
    const calls = await callsDuring(() => world.data(SEARCH, {}, { ...DEMO, traceparent }));
    const own = await vi.waitUntil(() => spans().find(({ kind }) => kind === SpanKind.SERVER));
    expect(own).toMatchObject({ name: 'POST /graphql', parentSpanId: PARENT });
    expect(own.attributes).toMatchObject({ 'graphql.operation.name': 'Find', 'http.response.status_code': 200 });

    const children = () => spans().filter(({ parentSpanId }) => parentSpanId === own.spanContext().spanId);
    await vi.waitUntil(() => children().length >= calls.length);
    expect(children().map((span) => `00-${TRACE}-${span.spanContext().spanId}-01`)).toEqual(
      expect.arrayContaining(calls.map(({ headers }) => headers.traceparent)),
    );
    expect(new Set(children().map(({ attributes }) => attributes['ecm.source']))).toEqual(
      new Set(['archive', 'works']),
    );
    expect(JSON.stringify(spans().map(({ name, attributes, events }) => [name, attributes, events]))).not.toMatch(
      /needle|demo|Basic|Bearer/,
    );
  });

  it('marks a failure by its code alone, and does not trace probes', async () => {
    const spans = recordSpans();
    await fetch(`${world.url}/readyz`);
    await world.error(SEARCH, {}, {});
    await vi.waitUntil(() => spans().length > 0);
    expect(spans().map(({ status, attributes }) => [status, attributes['ecm.error_codes']])).toEqual([
      [{ code: SpanStatusCode.ERROR }, ['UNAUTHENTICATED']],
    ]);
  });
});

describe("the explorer's page", () => {
  async function examplesAt(url: string): Promise<string[]> {
    const page = await (await fetch(`${url}/graphql`, { headers: { accept: 'text/html' } })).text();
    return JSON.parse(/json">(.+?)<\/script>/.exec(page)![1]!).examples;
  }
  const titlesOf = (examples: string[]) =>
    examples.map((text) => /^(?:query|mutation) (\w+)/m.exec(text)![1]).join(' ');

  it('has an example for each catalog, and they all run', async () => {
    const examples = await examplesAt(world.url);
    expect(titlesOf(examples)).toBe('Invoices HeldRecords Notifications Suppliers Folder Templates Sources Upload');
    const [invoices] = await Promise.all(examples.slice(0, -1).map((query) => world.data(query)));
    expect(Object.keys(invoices.invoices.nodes[0])).toEqual(['vendor', 'total', 'due', 'entry']);
    const { data } = await world.upload(examples.at(-1)!, {}, { file: new File(['text'], 'note.txt') });
    expect(data.createDocument.files).toMatchObject([{ name: 'note.txt', size: 4 }]);
  });

  it('takes any catalog id, and a gateway without folders', async () => {
    const { url } = await another((config) => {
      const { notifications } = config.catalogs;
      delete config.sources.archive;
      config.catalogs = { '2024 "più"\n</script>': notifications, 請求書: notifications };
    });
    const [examples, client] = [await examplesAt(url), new Client(url)];
    expect(titlesOf(examples)).toBe('Catalog2024PiuScript Catalog Templates Sources Upload');
    for (const query of examples.slice(0, 2)) expect((await client.data(query)).catalog.rows.nodes).not.toEqual([]);

    const { id } = (await world.data('{ suppliers { nodes { entry { id } } } }')).suppliers.nodes[0].entry;
    const { data } = await client.upload(examples.at(-1)!, { id }, { file: new File(['text'], 'note.txt') });
    expect(data.updateDocument.files).toMatchObject([{ name: 'note.txt' }]);
  });
});
