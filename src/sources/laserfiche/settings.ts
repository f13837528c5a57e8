import { z } from 'zod';
import type { Problem } from '../../config/problems.js';
import { httpUrl, identifier, oneOf, seconds, secret, section, text, wholeNumber } from '../../config/settings.js';
import { commonSettings } from '../common-settings.js';

const V2_ONLY = ['PAGES', 'VERSION_CONTROL', 'REPLACE_FILE', 'CHUNKED_UPLOAD', 'CODE_SIGN_IN'];

const account = section({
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

export const settings = section({
  kind: oneOf(['laserfiche']),
  ...commonSettings,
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
  serviceAccount: account.optional(),
  signInUrl: httpUrl.optional().describe('Cloud: the OAuth service. Default: https://signin.<domain>/oauth.'),
  clientId: text.optional().describe('Cloud: the registered app that browser sign-in uses.'),
  clientSecret: secret.optional().describe('Cloud: the secret of that app, if it is registered as a web app.'),
  accountId: identifier
    .optional()
    .describe("Cloud: sources with one account ID share its calls and transfers a minute. Default: the access key's."),
  routes: section({ token: text.optional(), refresh: text.optional() })
    .prefault({})
    .describe('Self-hosted: the token routes, below the url.'),
  longTimeoutSeconds: seconds
    .optional()
    .describe(
      'In place of timeoutSeconds for imports, exports and searches. Default: at least 75, unless timeoutSeconds is under 30.',
    ),
  transfersPerMinute: wholeNumber().optional().describe('Imports and exports. Default: 30 on Cloud.'),
  openSearches: wholeNumber(1, 1000).default(2).describe('Searches that one user may have open.'),
  longTasks: wholeNumber(1, 1000).optional().describe('Copies and deletions running per user. Default: 1 on Cloud.'),
  maxImportBytes: wholeNumber().default(100_000_000).describe('The largest file that one request can import.'),
  maxSearchLength: wholeNumber(100).default(50_000).describe('The longest search command that is sent.'),
  exportAuditReason: text.optional().describe('The audit reason for downloads, where the repository demands one.'),
  dateOrder: oneOf(['month-first', 'day-first'])
    .default('month-first')
    .describe('How the server reads a date with slashes in a search. `doctor` says when to set it.'),
  evaluateInGateway: z
    .array(oneOf(['quotes', 'negation', 'blanks', 'dates', 'times', 'ordering', 'ranges']))
    .default([])
    .describe('What this server is not trusted to do. `doctor` says when to set it.'),
}).transform((source) => ({
  ...source,
  longTimeoutSeconds: source.longTimeoutSeconds ?? longTimeoutBeside(source.timeoutSeconds),
  hosting: source.hosting ?? (/\.laserfiche\.(com|ca)$/.test(new URL(source.url).hostname) ? 'cloud' : 'self-hosted'),
}));

export type LaserficheConfig = z.output<typeof settings>;

/** Laserfiche allows such work a minute. Whoever has shortened the ordinary timeout does not want to wait for that. */
function longTimeoutBeside(timeoutSeconds: number): number {
  return timeoutSeconds < 30 ? timeoutSeconds : Math.max(timeoutSeconds, 75);
}

export function* crossCheck({ api, enable, clientId, clientSecret }: LaserficheConfig): Generator<Problem> {
  if (clientSecret && !clientId) yield { path: ['clientSecret'], message: 'expected a clientId beside it' };
  const beyondV1 = api === 'v1' ? enable.filter((capability) => V2_ONLY.includes(capability)) : [];
  if (beyondV1.length > 0) {
    yield { path: ['enable'], message: `API v1 has no ${beyondV1.join(', ')}; remove that, or use api: v2` };
  }
}
