import { describe, expect, it } from 'vitest';
import { doctor } from '../../src/cli/doctor.js';
import { checkSecret } from '../../src/cli/doctor-secret.js';
import { withoutDoctorAdvice } from '../../src/cli/live-calls.js';
import type { SandboxOptions } from '../../src/index.js';
import { Contradiction } from '../../src/query/paging/errors.js';
import { oddReply } from '../../src/sources/http/failures.js';
import { startWorld } from '../harness.js';
import { freePort, temporaryFile } from '../processes.js';

async function examine(
  sandbox: SandboxOptions = {},
  change: (config: any) => unknown = () => undefined,
  password = 'demo',
) {
  const world = await startWorld({ sandbox, skipsContract: true });
  // The suppliers are too plain for most checks, and would repeat the rest.
  delete world.config.sources.works.templates.Fornitore;
  delete world.config.catalogs.suppliers;
  delete world.config.catalogs.invoices.relations;
  await change(world.config);
  const lines: string[] = [];
  const flags = {
    config: temporaryFile(JSON.stringify(world.config)),
    user: [`archive=demo:${password}`, `works=demo:${password}`],
  };
  let isHealthy = false;
  const calls = await world.callsDuring(async () => (isHealthy = await doctor(flags, (line) => lines.push(line))));
  const report = lines.join('\n');
  const failed = [...report.matchAll(/^ {2}FAIL (.*)$/gm)].map(([, check]) => check);
  expect(isHealthy).toBe(failed.length === 0);
  expect(report.match(/To fix: /g) ?? []).toHaveLength(failed.length);
  expect(report).not.toContain('ecm-gateway doctor');
  return { report, failed, calls, world };
}

it.each(['v2', 'v1'])('finds nothing wrong with the sandbox on %s, skips nothing, and only reads', async (api) => {
  const { report, calls, world } = await examine(
    {},
    ({ sources }) => api === 'v1' && Object.assign(sources.archive, { api, enable: [] }),
  );
  expect(report).toMatch(/0 failed, 0 skipped/);
  expect(
    [...calls.archive, ...calls.works].filter(
      (call) => !/^(GET|HEAD) |Token$|Search|Catalog$|LogicValue$|^DELETE Tasks$/.test(call),
    ),
  ).toEqual([]);
  expect(calls.archive.length).toBeLessThan(80);
  expect(world.sandbox.laserfiche.openSearches()).toBe(0);
});

it("suggests a Jamio catalog's fields", async () => {
  const { report } = await examine({}, ({ sources, catalogs }) => {
    sources.works.templates.Fattura = { ...sources.works.templates.Fattura, fields: {}, createdAt: null, name: null };
    delete catalogs.invoices;
  });
  const fields = [
    'Fornitore: text',
    'Importo: decimal',
    'Scadenza: date',
    'Pagata: boolean',
    'Creata: dateTime',
    'Responsabile: reference',
  ];
  expect(report.replace(/^ {7}/gm, '')).toContain(['fields:', ...fields].join('\n  '));
  expect(report).toContain("set the template's `name: Name`");
});

describe('on a server that deviates', () => {
  it.each([
    ['laserfiche', 'noQuoteEscaping', 'escaped quotes and brackets', { evaluateInGateway: ['quotes'] }],
    ['laserfiche', 'refusesNot', 'negation', { evaluateInGateway: ['negation'] }],
    ['laserfiche', 'misreadsIsoDates', 'dates as YYYY-MM-DD', { evaluateInGateway: ['dates'] }],
    ['laserfiche', 'ignoresOrderBy', 'sort keys', { evaluateInGateway: ['ordering'] }],
    ['jamio', 'caseSensitiveText', 'Fattura: text tests ignore case', { evaluateInGateway: ['text'] }],
    ['jamio', 'negationDropsBlanks', 'Fattura: negation includes blanks', { evaluateInGateway: ['negation'] }],
    ['jamio', 'ignoresOrdering', 'Fattura: ordering', { evaluateInGateway: ['ordering'] }],
    ['jamio', 'shufflesTies', 'Fattura: ordering', { evaluateInGateway: ['ordering'] }],
    [
      'jamio',
      'movedDownload',
      'Fattura: download',
      { routes: { downloadAttachment: 'Data/{id}/Attachment/{attachmentId}/Content' } },
    ],
    [
      'jamio',
      'movedCatalog',
      'sign-in and repository',
      { routes: { dataCatalog: 'Data/List', resourceCatalog: '{type}/List' } },
    ],
  ])('%s with %s fails "%s", and passes once the advice is taken', async (server, deviation, check, remedy) => {
    const sandbox = { [server]: { deviations: { [deviation]: true } } };
    const { failed, report } = await examine(sandbox);
    expect(failed).toEqual([check]);
    expect(report).toContain(
      'routes' in remedy ? `routes.${Object.keys(remedy.routes)[0]}` : `Add ${remedy.evaluateInGateway[0]} to`,
    );
    expect(
      (
        await examine(sandbox, ({ sources }) =>
          Object.assign(sources[server === 'jamio' ? 'works' : 'archive'], remedy),
        )
      ).failed,
    ).toEqual([]);
  });

  it('that lacks the Cloud routes, fails each capability under `enable`', async () => {
    const enable = ['PAGES', 'VERSION_CONTROL', 'REPLACE_FILE', 'CHUNKED_UPLOAD'];
    const { failed, report } = await examine(
      { laserfiche: { hosting: 'self-hosted' } },
      ({ sources }) => (sources.archive.enable = enable),
    );
    expect(failed).toEqual(['pages', 'version control', 'replacing a file', 'chunked upload']);
    for (const capability of enable) expect(report).toContain(`Take ${capability} out of \`enable\``);
  });
});

it.each([
  ['hunter2', 'failed'],
  ['a'.repeat(40), 'failed'],
  ['k3Jx9-Qp2z'.repeat(4), 'failed'],
  ['please-change-me-before-going-live', 'failed'],
  ['q1Zb0m4vXo8hT7cJ2sWnLg==', 'passed'],
  ['9f86d081884c7d659a2feaa0c55ad015', 'passed'],
])('judges the secret %s as %s', async (secret, outcome) => {
  expect((await checkSecret(secret)).findings).toMatchObject([{ outcome }]);
});

it('takes its own name out of the advice in an error', () => {
  const errors = [oddReply('archive', 'A page from lf.example.com'), new Contradiction('archive', 'ignored an order')];
  expect(errors.map(({ message }) => withoutDoctorAdvice(message))).toEqual([
    'Source "archive" sent A page from lf.example.com.',
    'Source "archive" ignored an order.',
  ]);
});

describe('with a wrong configuration', () => {
  it.each<[string, (config: any) => unknown, string]>([
    [
      'address and TLS',
      async ({ sources }) => (sources.works.url = `http://127.0.0.1:${await freePort()}`),
      'ECONNREFUSED',
    ],
    [
      'address and TLS',
      ({ sources }) => (sources.archive.url = sources.archive.url.replace('http', 'https')),
      'NODE_EXTRA_CA_CERTS',
    ],
    ['sign-in', ({ sources }) => (sources.archive.repository = 'Nope'), 'Check `repository`'],
    ['sign-in', ({ sources }) => (sources.archive.url += '/nope'), '404 for the sign-in route'],
    ['secret', ({ server }) => (server.secret = 'hunter2'), 'openssl rand'],
    ['sign-in and repository', ({ sources }) => (sources.works.area = 'nope'), 'Check `area`'],
    [
      'formulas of Invoce',
      ({ sources }) => (sources.archive.formulas = { Invoce: { Amount: '=1' } }),
      'Nearest: "Invoice"',
    ],
    [
      'formulas of Invoice',
      ({ sources }) => (sources.archive.formulas.Invoice.Amount = '=FIELD("Nett")'),
      'Nearest: "Net"',
    ],
    ['formulas of Invoice', ({ sources }) => (sources.archive.formulas.Invoice = { Amont: '=1' }), 'Amont'],
    [
      'catalog held-records',
      ({ catalogs }) => (catalogs['held-records'].columns = { Vendr: 'text' }),
      'Nearest: "Vendor"',
    ],
    [
      'catalog held-records',
      ({ catalogs }) => (catalogs['held-records'].columns = { Vendor: 'integer' }),
      'does not fit a column of type INTEGER',
    ],
    ['Notification: columns', ({ catalogs }) => (catalogs.notifications.columns.Subjet = 'text'), 'Nearest: "Subject"'],
    ['Fattura: name column', ({ sources }) => (sources.works.templates.Fattura.name = 'Fornitore'), '"FT-0001" has'],
    ['Fattura: name column', ({ sources }) => (sources.works.templates.Fattura.name = 'Nome'), 'Nearest: "N'],
    [
      'Fattura: columns',
      ({ sources }) => (sources.works.templates.Fattura.fields.Pagata = 'integer'),
      'which is no INTEGER',
    ],
    ['Fattura: columns', ({ sources }) => (sources.works.templates.Fattura.fields.Note = 'text'), 'inCatalog: false'],
    [
      'Fattura: model and fields',
      ({ sources }) => (sources.works.templates.Fattura.fields.Nota = { type: 'text', inCatalog: false }),
      'no field Nota',
    ],
  ])('fails "%s"', async (check, change, hint) => {
    const { failed, report } = await examine({ entries: 10 }, change);
    expect(failed).toEqual([check]);
    expect(report).toContain(hint);
  });

  it.each([undefined, 'UTC', 'Africa/Lagos'])('fails "time zone" with %s for a server in Rome', async (timeZone) => {
    const { failed } = await examine({ entries: 60 }, ({ sources }) => (sources.works.timeZone = timeZone));
    expect(failed).toContain('Fattura: time zone');
  });

  it('refuses typed names that `serve` would', async () => {
    const clash = examine({ entries: 0 }, ({ catalogs }) => (catalogs['held-records'].type = 'Folder'));
    await expect(clash).rejects.toThrow('the name Folder is taken');
  });

  it('tries a wrong password once on each source', async () => {
    const { failed, calls } = await examine({}, undefined, 'wrong');
    expect(failed).toEqual(['sign-in', 'sign-in and repository']);
    expect([...calls.archive, ...calls.works].filter((call) => call.startsWith('POST'))).toHaveLength(2);
  });
});
