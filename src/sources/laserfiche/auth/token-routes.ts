import { encodeText } from '../../http/call.js';
import type { LaserficheConfig } from '../settings.js';

const V1 = 'v1/Repositories/{repository}/Token';
const V2 = ['v2/Repositories/{repository}/Token', 'v2/{repository}/Token'];
const LAST_RESORTS: Record<string, string[]> = { password: [V1], refresh_token: ['v2/{repository}/oauth/token'] };

/** Where a self-hosted server may take a grant, in the order of trying: the vendor's documents disagree on it. */
export function tokenUrlsOf({ url, api, routes, repository }: LaserficheConfig, grantType: string): string[] {
  const configured = (grantType === 'refresh_token' ? routes.refresh : undefined) ?? routes.token;
  const documented = api === 'v1' ? [V1] : [...V2, ...(LAST_RESORTS[grantType] ?? [])];
  const candidates = configured ? [configured.replace(/^\//, ''), ...documented] : documented;
  return [...new Set(candidates)].map((route) => `${url}/${route.replace('{repository}', encodeText(repository))}`);
}
