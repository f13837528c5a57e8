import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../src/config/load.js';
import { startGateway } from '../../src/index.js';
import { temporaryFile } from '../processes.js';
import { openConfig } from './open.js';

// Users have files in this form, so it has to open, unchanged, in every later release.
const CLEAN = readFileSync(new URL('release-0.1.yaml', import.meta.url), 'utf8');
const ENVIRONMENT = { ARCHIVE_PASSWORD: ' p#ss: "${x}" ', BILLING_KEY: '0042', GATEWAY_SECRET: 'hunter22' };

const load = (content: string | Buffer, environment: object = ENVIRONMENT) => openConfig(content, { ...environment });
const problemWith = (content: string | Buffer, environment?: object) =>
  load(content, environment).then(
    () => 'no problem',
    ({ message }) => message,
  );

it('keeps ids and secrets exactly as written, and fills in defaults', async () => {
  expect(await load(CLEAN)).toMatchObject({
    sources: {
      archive: { callsPerMinute: 600, openSearches: 2, serviceAccount: { password: ENVIRONMENT.ARCHIVE_PASSWORD } },
      works: {
        repository: '01234567890123456789012345678901',
        timeoutSeconds: 30,
        templates: { Fattura: { fields: { Note: { type: 'TEXT', multiValue: true, inCatalog: false } } } },
      },
    },
    clients: { billing: { key: '0042', readOnly: true } },
    limits: { maxFileBytes: 2 ** 31, maxPageSize: 1000 },
  });
});

it.each<[string, string | Buffer]>([
  ['a byte-order mark', `\uFEFF${CLEAN}`],
  ['UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['UTF-16 without its mark', Buffer.from(CLEAN, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['trailing slashes', CLEAN.replace(/(https:[^\s\]]+)/g, '$1/')],
  [
    'other letter case',
    CLEAN.replace('laserfiche', 'LaserFiche')
      .replace('jamio', 'JAMIO')
      .replace('dateTime', 'DATE_TIME')
      .replace('v2', 'V2')
      .replace('true', 'True'),
  ],
  ['keys without a value', `${CLEAN}redis:\n`],
  ['JSON with tabs', JSON.stringify(parse(CLEAN.replace(/(0123\d+)/, '"$1"')), null, '\t')],
])('reads a file with %s as the clean one', async (_, content) => {
  expect(await load(content)).toEqual(await load(CLEAN));
});

it.each([
  ['${AREA:-acme}', {}, 'acme'],
  ['${AREA:-acme}', { AREA: '' }, 'acme'],
  ['${AREA:-acme}', { AREA: 'north' }, 'north'],
  ['a${SUFFIX:-}', {}, 'a'],
  ['${AREA:-https://a:-b}', {}, 'https://a:-b'],
  ['$${AREA:-acme}', {}, '${AREA:-acme}'],
])('%s with %j is %s', async (written, variables, area) => {
  const { sources } = await load(
    CLEAN.replace('società', () => written),
    { ...ENVIRONMENT, ...variables },
  );
  expect(sources.works).toMatchObject({ area });
});

it.each([
  ['"*"', ['*']],
  ['https://a.example.com/', ['https://a.example.com']],
  ['https://a.example.com, http://localhost:5173', ['https://a.example.com', 'http://localhost:5173']],
])('corsOrigins may be just %s', async (written, origins) => {
  const { server } = await load(CLEAN.replace(/corsOrigins:.*/, `corsOrigins: ${written}`));
  expect(server.corsOrigins).toEqual(origins);
});

it.each([
  ['sources: &a { x: *a }', 'line 1: an alias stands inside'],
  ['sources: &a\n  x:\n    - <<: *a', 'line 3: an alias stands inside'],
  ['sources: { x: "${A:-${B}}" }', 'cannot hold a variable'],
  ['sources: { x: "${LF-PASSWORD}" }', 'LF-PASSWORD is not set'],
])('%j is a ConfigError', async (content, problem) => {
  await expect(load(content)).rejects.toMatchObject({ name: 'ConfigError', message: expect.stringContaining(problem) });
});

describe('an error names', () => {
  it.each([
    [
      'timeZone: Europe',
      'timezone: Europe',
      'sources.works: unknown key "timezone"; the nearest valid key is "timeZone"',
    ],
    ['catalogs:', 'catalog:', '(top level): unknown key "catalog"; the nearest valid key is "catalogs"'],
    ['    area: società\n', '', 'sources.works.area: expected text, but it is missing'],
    ['kind: jamio', 'kind: jamo', 'sources.works.kind: expected laserfiche or jamio, but got "jamo"'],
    ['  works:', '  Works:', 'sources.Works: as a name, expected lower-case letters'],
    ['Fornitore: text', 'Fornitore: string', 'fields.Fornitore.type: expected one of text, integer'],
    ['scanRows: 5000', 'scanRows: 5,000', 'limits.scanRows: expected a whole number of at least 1, but got "5,000"'],
    ['scanRows: 5000', 'scanRows: 5.000', 'limits.scanRows: expected a whole number'],
    ['readOnly: true', 'readOnly: maybe', 'clients.billing.readOnly: expected true or false'],
    ['Europe/Rome', 'Rome', 'expected an IANA time zone'],
    ['https://lf.', 'lf.', 'sources.archive.url: expected an http:// or https:// address'],
    ['      username: svc-gateway\n', '', 'serviceAccount: expected either username and password, or accessKey'],
    ['api: v2', 'api: v1', 'API v1 has no CHUNKED_UPLOAD'],
    [
      'source: works, template: Fattura',
      'source: works, template: Fatura',
      'from.2.template: there is no template "Fatura". Nearest: "Fattura"',
    ],
    ['Vendor: Fornitore', 'Vendor: Fornitor', 'there is no field "Fornitor"'],
    ['createdAt: Creata', 'createdAt: Fornitore', 'expected a single-value dateTime column'],
    ['sources: [archive]', 'sources: [works]', 'source "works" has no serviceAccount'],
    ['kind: jamio', 'kind:\u00a0jamio', 'no-break spaces'],
    ['sources:', '```yaml\nsources:', 'Markdown'],
    [CLEAN, '# Nothing yet.', 'is empty'],
    ['  port: 4000', '\tport: 4000', 'line 53'],
    ['  port: 4000', '  port: 4000\n  port: 4001', 'Map keys must be unique'],
  ])('the cause when %j becomes %j', async (from, to, message) => {
    expect(await problemWith(CLEAN.replace(from, to))).toContain(message);
  });

  it('each variable that is not set', async () => {
    expect(await problemWith(CLEAN, { GATEWAY_SECRET: 'x', BILLING_KEY: '' })).toMatch(
      /password: the environment variable ARCHIVE_PASSWORD is not set\n.*BILLING_KEY is empty$/,
    );
  });

  it('the line that is in a legacy code page', async () => {
    expect(await problemWith(Buffer.from(CLEAN, 'latin1'))).toContain('is not UTF-8 or UTF-16 text (line 21)');
  });

  it.each([
    '"hunter22',
    '[hunter22]',
    '*hunter22',
    '!hunter22',
    '{ hunter22 }',
    '@hunter22',
    '|hunter22',
    'a: hunter22',
  ])('no secret, even one written as %s', async (secret) => {
    expect(await problemWith(CLEAN.replace('${GATEWAY_SECRET}', secret))).not.toMatch(/hunter22|no problem/);
  });

  it.each([
    ['{LF:Hold="Y"}', '{LF:Hold="Y"', 'catalogs.invoices.from.1.syntax: laserfiche.syntax, position 13'],
    [
      'username: svc-gateway\n      password:',
      'accessKey: x\n      servicePrincipalKey:',
      'serviceAccount.accessKey: expected base64 of JSON',
    ],
  ])('what only a source can check: %j', async (from, to, message) => {
    await expect(
      startGateway(await loadConfig(temporaryFile(CLEAN.replace(from, to)), ENVIRONMENT), { port: 0 }),
    ).rejects.toThrow(message);
  });
});

describe('the JSON Schema', () => {
  const isValid = (yaml: string) =>
    new Ajv({ strict: false }).validate(JSON.parse(readFileSync('schema/config.schema.json', 'utf8')), parse(yaml));

  it.each([CLEAN, CLEAN.replace('port: 4000', 'port: ${PORT}')])('accepts a valid file', (yaml) => {
    expect(isValid(yaml)).toBe(true);
  });

  it.each([
    ['timeZone: Europe', 'timezone: Europe'],
    ['    area: società\n', ''],
    ['Fornitore: text', 'Fornitore: string'],
    ['port: 4000', 'port: many'],
  ])('refuses %j as %j', (from, to) => {
    expect(isValid(CLEAN.replace(from, to))).toBe(false);
  });
});
