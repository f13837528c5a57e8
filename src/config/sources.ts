import { z } from 'zod';
import { quote } from '../model/errors.js';
import { isRecord } from '../model/json.js';
import type { FieldType } from '../model/values.js';
import { flag, httpUrl, matchWord, oneOf, seconds, secret, section, text, timeZone, wholeNumber } from './settings.js';

export const TYPE_NAMES = {
  text: 'TEXT',
  integer: 'INTEGER',
  decimal: 'DECIMAL',
  boolean: 'BOOLEAN',
  date: 'DATE',
  dateTime: 'DATE_TIME',
  time: 'TIME',
  reference: 'REFERENCE',
} as const satisfies Record<string, FieldType>;

export const fieldType = oneOf(Object.keys(TYPE_NAMES) as (keyof typeof TYPE_NAMES)[]).transform(
  (name): FieldType => TYPE_NAMES[name],
);

/** YAML editors read an all-digit id as a number. The gateway keeps its digits. */
const identifier = text.meta({ type: ['string', 'number'] });

const common = {
  url: httpUrl.describe('The root of the REST API.'),
  timeZone: timeZone.default('UTC').describe('The zone of date-times that carry none.'),
  timeoutSeconds: seconds.default(30).describe('The most that one call may take, with its waiting and retries.'),
  callsPerMinute: wholeNumber().optional().describe('Default: 100 on Laserfiche Cloud, no limit elsewhere.'),
  shareReads: flag.default(true).describe('Identical reads in flight under one credential share one call.'),
  formulas: z.record(text, z.record(text, text)).default({}).describe('Template, then field, then formula.'),
};

const laserficheAccount = section({
  username: text.optional(),
  password: secret.optional(),
  accessKey: text.optional().describe('Laserfiche Cloud: the access key, as base64.'),
  servicePrincipalKey: text.optional(),
}).transform(({ username, password, accessKey, servicePrincipalKey }, context) => {
  if (username && password && !accessKey && !servicePrincipalKey) return { username, password };
  if (accessKey && servicePrincipalKey && !username && !password) return { accessKey, servicePrincipalKey };
  context.addIssue('expected either username and password, or accessKey and servicePrincipalKey');
  return z.NEVER;
});

const laserficheSource = section({
  kind: oneOf(['laserfiche']),
  ...common,
  repository: identifier.describe('The repository id.'),
  hosting: oneOf(['cloud', 'self-hosted']).optional().describe("Default: cloud when the url is Laserfiche's own."),
  api: oneOf(['v1', 'v2']).default('v2'),
  enable: z
    .array(
      oneOf([
        'FOLDERS',
        'TAGS',
        'LINKS',
        'FULL_TEXT',
        'PAGES',
        'VERSION_CONTROL',
        'REPLACE_FILE',
        'CHUNKED_UPLOAD',
        'PASSWORD_SIGN_IN',
        'CODE_SIGN_IN',
      ]),
    )
    .default([])
    .describe("Capabilities that this server has beyond its hosting's defaults."),
  serviceAccount: laserficheAccount.optional(),
  signInUrl: httpUrl.optional().describe('Cloud: the OAuth service. Default: https://signin.<domain>/oauth.'),
  clientId: text.optional().describe('Cloud: the registered app that browser sign-in uses.'),
  routes: section({ token: text.optional(), refresh: text.optional() })
    .prefault({})
    .describe('Self-hosted: the token routes, below the url.'),
  transfersPerMinute: wholeNumber().optional().describe('Imports and exports. Default: 30 on Cloud.'),
  openSearches: wholeNumber(1, 1000).default(2).describe('Searches that one user may have open.'),
  longTasks: wholeNumber(1, 1000).optional().describe('Copies and deletions running per user. Default: 1 on Cloud.'),
  maxImportBytes: wholeNumber().default(100_000_000).describe('The largest file that one request can import.'),
  maxSearchLength: wholeNumber(100).default(50_000).describe('The longest search command that is sent.'),
  exportAuditReason: text.optional().describe('The audit reason for downloads, where the repository demands one.'),
  evaluateInGateway: z
    .array(oneOf(['quotes', 'negation', 'blanks', 'dates', 'ordering']))
    .default([])
    .describe('What this server is not trusted to do. `doctor` says when to set it.'),
}).transform((source) => ({
  ...source,
  hosting: source.hosting ?? (/\.laserfiche\.(com|ca)$/.test(new URL(source.url).hostname) ? 'cloud' : 'self-hosted'),
}));

const jamioField = z.preprocess(
  (input) => (typeof input === 'string' ? { type: input } : input),
  section({
    type: fieldType,
    multiValue: flag.default(false),
    required: flag.default(false),
    inCatalog: flag.default(true).describe('Whether the catalog has this field as a column.'),
    column: text.optional().describe("The catalog's name for the field, where that differs."),
    maxLength: wholeNumber().optional(),
    choices: z.array(text).optional(),
  }).meta({ shortForm: 'type' }),
);

const jamioTemplate = section({
  model: text.describe('The path of the data model: /<repository>/Model/<id>.'),
  catalog: text.describe('The path of the catalog model that lists its records.'),
  description: text.optional(),
  fields: z.record(text, jamioField).default({}),
  createdAt: text.optional().describe('The dateTime column that stands for createdAt.'),
  modifiedAt: text.optional().describe('The dateTime column that stands for modifiedAt.'),
});

const jamioEvent = z.preprocess(
  (input) => (typeof input === 'string' ? { model: input } : input),
  section({ model: text, fields: z.record(text, jamioField).default({}) }).meta({ shortForm: 'model' }),
);

const route = text.optional();

const jamioSource = section({
  kind: oneOf(['jamio']),
  ...common,
  area: text.describe('The IdentityRepositoryName.'),
  repository: identifier.optional().describe('Default: the repository of the login.'),
  serviceAccount: section({ username: text, password: secret }).optional(),
  templates: z.record(text, jamioTemplate).default({}),
  events: z.record(text, jamioEvent).default({}),
  routes: section({
    dataCatalog: route,
    resourceCatalog: route,
    readResource: route,
    newData: route,
    createData: route,
    updateData: route,
    deleteData: route,
    uploadAttachment: route,
    downloadAttachment: route,
    deleteAttachment: route,
  })
    .prefault({})
    .describe("Replacements for the routes that the vendor's pages do not confirm."),
  evaluateInGateway: z
    .array(oneOf(['text', 'negation', 'ordering']))
    .default([])
    .describe('What this server is not trusted to do. `doctor` says when to set it.'),
});

export const SOURCE_SCHEMAS = { laserfiche: laserficheSource, jamio: jamioSource };
const KINDS = Object.keys(SOURCE_SCHEMAS);

export const source = z.preprocess(
  (input) => (isRecord(input) ? { ...input, kind: matchWord(KINDS, input.kind) } : input),
  z.unknown().transform((input, context): SourceConfig => {
    const kind = isRecord(input) ? input.kind : undefined;
    if (kind !== 'laserfiche' && kind !== 'jamio') {
      context.addIssue({
        code: 'custom',
        path: ['kind'],
        message: `expected ${KINDS.join(' or ')}, but got ${quote(kind)}`,
      });
      return z.NEVER;
    }
    const parsed = SOURCE_SCHEMAS[kind].safeParse(input, { reportInput: true });
    for (const issue of parsed.error?.issues ?? []) context.addIssue({ ...issue });
    return parsed.data ?? z.NEVER;
  }),
);

export type LaserficheConfig = z.output<typeof laserficheSource>;
export type JamioConfig = z.output<typeof jamioSource>;
export type JamioFieldConfig = z.output<typeof jamioField>;
export type SourceConfig = LaserficheConfig | JamioConfig;
