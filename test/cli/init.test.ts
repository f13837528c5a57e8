import { PassThrough } from 'node:stream';
import { expect, it, onTestFinished } from 'vitest';
import { doctor } from '../../src/cli/doctor.js';
import { draft } from '../../src/cli/init/index.js';
import { promptsOn } from '../../src/cli/init/prompts.js';
import { requestOf, type InitFlags } from '../../src/cli/init/request.js';
import { loadConfig, startGateway, startSandbox, type Sandbox, type SandboxOptions } from '../../src/index.js';
import { skippableClock } from '../clock.js';
import { Client } from '../harness.js';
import { temporaryFile } from '../processes.js';

async function sandboxWith(options: SandboxOptions = {}) {
  const sandbox = await startSandbox({ entries: 0, ...options });
  onTestFinished(() => sandbox.close());
  const calls: string[] = [];
  for (const server of [sandbox.laserfiche, sandbox.jamio]) {
    server.onCall(({ method, path }) => calls.push(`${method} ${path.split('?')[0]}`));
  }
  return { ...sandbox, calls };
}

const archive = ({ laserfiche }: Sandbox) => ({
  url: laserfiche.url,
  repository: 'Archive',
  user: 'archive=demo:demo',
});
const works = ({ jamio }: Sandbox) => ({
  url: jamio.url,
  area: 'acme',
  catalog: [...jamio.store.models.values()].map(({ catalogUrl }) => catalogUrl),
  user: 'works=demo:demo',
});

async function init(flags: InitFlags) {
  const { configuration, remarks } = await draft(await requestOf(flags));
  const file = temporaryFile(configuration);
  return { configuration, remarks: remarks.join('\n'), file, settings: (await loadConfig(file, {})) as any };
}

/** The configuration passes `doctor`, and a gateway starts on it. */
async function serve(file: string, user: string) {
  const report: string[] = [];
  await doctor({ config: file, user: [user] }, (line) => report.push(line));
  expect(report.join('\n')).toContain(' 0 failed');
  const gateway = await startGateway(await loadConfig(file, {}), { port: 0, log: { write() {} } });
  onTestFinished(() => gateway.close());
  return new Client(gateway.url);
}

it('makes a typed catalog of each Laserfiche template, whatever its names, and only reads', async () => {
  const sandbox = await sandboxWith();
  const { store } = sandbox.laserfiche;
  const fields = ['id', 'ID Value', 'Due-Date', 'Due Date', '${HOME}', 'a: b # c', '"Q"', '1st', '金額', '<<', 'null'];
  const more = ['constructor', '__proto__', 'Größe', "it's", '*x', '007'];
  for (const name of [...fields, ...more]) if (name !== 'Due Date') store.defineField(name, 'String');
  const templates = ['Document', 'Invoice Group', 'Invoices', '1099 Form', '契約', '請求', 'Società', 'Societa'];
  for (const name of [...templates, '$${A} "b": #c', 'A\\B', 'null', 'Search', 'String', 'Node', 'Constructor']) {
    store.defineTemplate(name, ['Vendor'], { description: 'Costs ${PRICE}\n# "each"\x1a' });
  }
  store.defineTemplate('Odd', [...fields, ...more]);
  store.defineTemplate('Bare', []);
  store.addDocument({
    name: 'a',
    template: 'Odd',
    fields: { id: '1', 'ID Value': '2', '${HOME}': '3', 金額: '4', '<<': '5' },
  });
  store.addDocument({ name: 'b', template: '$${A} "b": #c', fields: { Vendor: 'Acme' } });

  const { file, settings, remarks, configuration } = await init(archive(sandbox));
  expect(sandbox.calls.filter((call) => !/^GET |Token$|SimpleSearches$/.test(call))).toEqual([]);
  expect(configuration).not.toContain('demo');
  expect(settings.sources.archive).toMatchObject({ api: 'v2', enable: sandbox.config.sources.archive.enable });
  expect(Object.values<any>(settings.catalogs).map(({ from }) => from[0].template)).toEqual(
    store.templates.all().map(({ name }) => name),
  );
  expect(settings.catalogs).toMatchObject({
    contracts: { type: 'Contract', columns: { Amount: 'decimal', Signers: { type: 'text', multiValue: 'true' } } },
    invoices: { type: 'Invoice' },
    documents: { type: 'DocumentRow', description: 'Costs ${PRICE}\n# "each"\x1a' },
  });
  for (const name of ['Document', 'Invoice Group', '契約', 'A\\B', 'Bare', 'id', '金額', '__proto__']) {
    expect(remarks).toContain(JSON.stringify(name));
  }

  const client = await serve(file, 'archive=demo:demo');
  const query = '{ odds { nodes { idValue2 idValue home field9 field10 } } aBCList { nodes { vendor } } }';
  expect(await client.data(query)).toEqual({
    odds: { nodes: [{ idValue2: '1', idValue: '2', home: '3', field9: '4', field10: '5' }] },
    aBCList: { nodes: [{ vendor: 'Acme' }] },
  });
});

it('enables nothing that a self-hosted server lacks, and takes just the named templates', async () => {
  const sandbox = await sandboxWith({ laserfiche: { hosting: 'self-hosted' } });
  const { settings } = await init({ ...archive(sandbox), template: ['letter'] });
  expect(settings.sources.archive.enable).toBeUndefined();
  expect(Object.keys(settings.catalogs)).toEqual(['letters']);
  await expect(init({ ...archive(sandbox), template: ['Leter'] })).rejects.toThrow('Nearest: "Letter"');
});

it('finds the root of the API, and v1 on a server that has no v2', async () => {
  const sandbox = await sandboxWith();
  const { url } = sandbox.laserfiche;
  sandbox.laserfiche.intercept(({ call }) => (call.path.includes('/v2/') ? { status: 404 } : undefined));
  for (const given of [new URL(url).origin, `${url}/swagger/index.html`]) {
    expect((await init({ ...archive(sandbox), url: given })).settings.sources.archive).toMatchObject({
      url,
      api: 'v1',
    });
  }
});

it("waits for Cloud's budget, and is never refused", async () => {
  const sandbox = await sandboxWith({ empty: true, faults: { cloudLimits: true } });
  const { url, store, rateLimited } = sandbox.laserfiche;
  store.defineField('Vendor', 'String');
  for (let number = 0; number < 110; number++) store.defineTemplate(`Form ${number}`, ['Vendor']);
  const body = new URLSearchParams({ grant_type: 'password', username: 'demo', password: 'demo' });
  const session: any = await (await fetch(`${url}/v2/Repositories/Archive/Token`, { method: 'POST', body })).json();

  const clock = skippableClock();
  const show = (activity: string) => void (/waiting/.test(activity) && setImmediate(() => clock.skip(62_000)));
  const request = await requestOf({ url, repository: 'Archive', hosting: 'cloud', token: session.access_token });
  const { remarks } = await draft(request, { show, clear() {} });
  expect(remarks.join()).toContain('110 typed catalogs');
  expect(rateLimited()).toBe(0);
});

it("works out a Jamio catalog's model, fields and time zone", async () => {
  const sandbox = await sandboxWith({ entries: 20 });
  const { store } = sandbox.jamio;
  store.defineModel('Task: ${X}', { 'Città #1': 'String', Id: 'Integer', Vuoto: 'Decimal' });
  store.addRecord('Task: ${X}', { name: 'T', fields: { 'Città #1': 'Bari', Id: 7 } });

  const { file, settings, remarks } = await init(works(sandbox));
  expect(sandbox.calls.filter((call) => !/^GET |Catalog$/.test(call))).toEqual([]);
  const { model, catalog, fields } = (sandbox.config.sources.works.templates as any).Fattura;
  expect(settings.sources.works.templates.Fattura).toMatchObject({
    model,
    catalog,
    name: 'Name',
    fields: { ...fields, Note: { type: 'text', multiValue: 'true', inCatalog: 'false' } },
  });
  expect(remarks).toContain('no value for "Vuoto"');
  expect(remarks).toContain(`fit ${settings.sources.works.timeZone}`);
  expect(await (await serve(file, 'works=demo:demo')).data('{ taskXList { nodes { citta1 idValue } } }')).toEqual({
    taskXList: { nodes: [{ citta1: 'Bari', idValue: '7' }] },
  });
});

it('says what is wrong, tries a password once, and repeats none', async () => {
  const sandbox = await sandboxWith();
  const model = sandbox.jamio.store.models.get('Fattura')!.url;
  const cases: [InitFlags, RegExp][] = [
    [{ ...archive(sandbox), user: 'archive=demo:s3cret' }, /password is wrong/],
    [{ ...archive(sandbox), repository: 'Nope' }, /Check --repository/],
    [{ ...archive(sandbox), url: `${sandbox.laserfiche.url}x` }, /--url ends at/],
    [{ ...archive(sandbox), url: 'http://demo:s3cret@localhost' }, /^--url: expected/],
    [{ ...archive(sandbox), hosting: 'cloud' }, /takes no passwords/],
    [{ ...archive(sandbox), source: 'other' }, /Start it with other=/],
    [{ ...archive(sandbox), user: 'archive=demo' }, /needs --user/],
    [{ ...archive(sandbox), kind: 'laserfiche', area: 'acme' }, /--area does not go/],
    [{ ...works(sandbox), catalog: undefined }, /needs --catalog/],
    [{ ...works(sandbox), catalog: [model] }, /not of its data model/],
    [{ ...works(sandbox), area: 'nope' }, /Check --area/],
  ];
  for (const [index, [flags, expected]] of cases.entries()) {
    const { name, message } = await init(flags).then<Error>(
      () => expect.unreachable(String(expected)),
      (error) => error,
    );
    expect({ name, message }).toEqual({ name: 'ConfigError', message: expect.stringMatching(expected) });
    expect(message).not.toMatch(/s3cret|doctor/);
    if (index === 0) expect(sandbox.calls).toHaveLength(1);
  }
});

it('asks for what is missing, again after a bad answer, and does not show a password that is pasted ahead', async () => {
  const [input, output] = [new PassThrough(), new PassThrough()];
  const prompts = promptsOn(input, output);
  const request = requestOf({}, prompts);
  input.write('\rlf.example.com\rhttps://lf.example.com/api\rArchive\rACME\\mario\rs3:cret \r');
  expect(await request.finally(() => prompts.close())).toMatchObject({
    id: 'archive',
    url: 'https://lf.example.com/api',
    flags: { repository: 'Archive' },
    credential: { username: 'ACME\\mario', password: 's3:cret ' },
  });
  expect(String(output.read())).toMatch(/does not fit[^]*Repository: Archive\n[^]*Password: \n$/);
});
