import { isIP } from 'node:net';
import { z } from 'zod';
import { catalogShapeKeys, relay, type CatalogShape } from './catalog-shape.js';
import { httpUrl, flag, oneOf, seconds, secret, section, text, wholeNumber } from './settings.js';
import {
  catalogPartKeys,
  sourceSchema,
  type CatalogPartConfig,
  type KindSettings,
  type SourceConfig,
} from './sources.js';

export interface Config {
  sources: Record<string, SourceConfig>;
  catalogs: Record<string, CatalogConfig>;
  clients: Record<string, z.output<typeof client>>;
  server: z.output<typeof server>;
  limits: Limits;
  redis?: string;
}

export interface CatalogConfig extends CatalogShape {
  from: CatalogPartConfig[];
}

export type Limits = z.output<typeof limits>;

const MEBIBYTE = 2 ** 20;

function catalogSchema(kinds: readonly KindSettings[]): z.ZodType<CatalogConfig> {
  const part = section({
    source: text,
    template: text.optional(),
    ...catalogPartKeys(kinds),
    columns: z
      .record(text, text.nullable())
      .default({})
      .describe("Catalog column to the source's field; the same name by default. null: this source has none."),
  });
  return section({
    ...catalogShapeKeys,
    from: z.array(part).min(1, 'expected at least one source of rows'),
  });
}

const client = section({
  key: secret.describe('Sent as Authorization: Bearer <key>.'),
  sources: z.array(text).describe('The sources whose service account this client may use.'),
  readOnly: flag.default(false),
});

const origin = z.union([z.literal('*'), httpUrl.transform((url) => new URL(url).origin)], {
  error: 'expected an origin such as https://app.example.com, or "*"',
});

const proxyAddress = text.refine((range) => isIP(range.replace(/\/\d{1,3}$/, '')) > 0);

const server = section({
  host: text.default('127.0.0.1'),
  port: wholeNumber(0, 65_535).default(4000),
  publicUrl: httpUrl.optional().describe('Where callers reach the gateway; download links start with it.'),
  corsOrigins: z
    .preprocess(
      (given) => (typeof given === 'string' ? given.split(',').map((one) => one.trim()) : given),
      z.array(origin),
    )
    .meta({ type: ['array', 'string'] })
    .default([]),
  secret: secret
    .optional()
    .describe('Seals download links and kept answers. Replicas share it. Random at start when absent.'),
  linkSeconds: seconds.default(300).describe('How long a download link works.'),
  trustProxy: z
    .union([flag, z.array(proxyAddress)], { error: 'expected true, false, or a list of addresses such as 10.0.0.0/8' })
    .default(false)
    .describe('The proxies whose X-Forwarded-* headers are believed; true believes anyone.'),
  explorer: flag.default(true),
  relay,
  logLevel: oneOf(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
  executor: oneOf(['jit', 'plain']).default('jit').describe('plain runs operations without compiling them.'),
  unreadySeconds: seconds.optional().describe('How long a shutdown first goes on serving, with /readyz failing.'),
  drainSeconds: seconds.default(30).describe('How long a shutdown waits for requests in progress.'),
  idempotencySeconds: seconds.default(86_400).describe('How long an Idempotency-Key gives its first answer again.'),
});

const limits = section({
  maxFileBytes: wholeNumber().default(2048 * MEBIBYTE),
  scanRows: wholeNumber()
    .optional()
    .describe(
      'Rows that the gateway may read per source to filter or sort them itself. Default: 5000 on a source with callsPerMinute, and 100000 on others.',
    ),
  maxFiles: wholeNumber().default(50).describe('Uploads in one request.'),
  maxBodyBytes: wholeNumber().default(MEBIBYTE).describe('A request, files aside.'),
  maxQueryDepth: wholeNumber().default(15),
  maxQueryTokens: wholeNumber().default(10_000),
  maxQueryFields: wholeNumber().default(5000).describe('Fields in an operation, with fragments written out.'),
  maxAliases: wholeNumber().default(200),
  maxFilterDepth: wholeNumber(1, 100).default(20),
  maxFilterTests: wholeNumber().default(1000),
  maxPageSize: wholeNumber().default(1000),
  maxIds: wholeNumber().default(1000).describe('In one `entries`, `_entities` or `updateEntries`.'),
  maxGroups: wholeNumber().default(10_000).describe('In one aggregate of a typed catalog.'),
  maxResultValues: wholeNumber().default(500_000).describe('Fields and list items in one result.'),
  maxResultBytes: wholeNumber()
    .default(32 * MEBIBYTE)
    .describe('The text in one result.'),
  maxResultErrors: wholeNumber().default(5000).describe('Errors in one result.'),
  maxSpoolBytes: wholeNumber()
    .optional()
    .describe('Temporary space for all uploads together. Default: 8 GiB, or twice maxFileBytes if that is more.'),
  maxKeptFileBytes: wholeNumber(0)
    .default(2048 * MEBIBYTE)
    .describe('Temporary space for the files behind live links. One file may take half of it. 0 keeps none.'),
  maxIdempotencyKeys: wholeNumber().default(100_000).describe('Kept by one replica. The oldest goes first.'),
  maxUpstreamCalls: wholeNumber().default(1000).describe('For one request.'),
  batchSeconds: seconds.default(90).describe("How long `updateEntries` may wait for a source's call budget."),
  maxFailedSignIns: wholeNumber().default(10).describe('Per user name and address in five minutes.'),
  maxReplyBytes: wholeNumber()
    .default(16 * MEBIBYTE)
    .describe(
      'One JSON reply from a source, after decompression, and all the pages of a list of tags, links, fields or definitions.',
    ),
});

export const sourceId = z.string().regex(/^[a-z0-9][a-z0-9-]*$/, 'expected lower-case letters, digits and hyphens');

export function configSchema(kinds: readonly KindSettings[]): z.ZodType<Config> {
  return section({
    $schema: text.optional(),
    sources: z
      .record(sourceId, sourceSchema(kinds))
      .refine((all) => Object.keys(all).length > 0, 'expected at least one source'),
    catalogs: z.record(text, catalogSchema(kinds)).default({}),
    clients: z.record(text, client).default({}),
    server: server.prefault({}),
    limits: limits.prefault({}),
    redis: secret
      .refine((url) => /^rediss?:\/\//.test(url) && URL.canParse(url), 'expected a redis:// or rediss:// address')
      .optional()
      .describe("Replicas share each source's budget through this Redis."),
  });
}
