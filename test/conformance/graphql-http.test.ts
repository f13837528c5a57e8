import { readFileSync } from 'node:fs';
import { auditServer, type AuditResult } from 'graphql-http';
import { beforeAll, describe, expect, it } from 'vitest';
import { sharedWorld } from '../harness.js';

const BLOCKED_AS_CSRF = ['5A70', '6A70', 'D6D5'];
const STATUS_400_FOR_200 = ['572B', '7B9B', 'FDE2'];

const world = sharedWorld();
const missesOf = (results: AuditResult[]) => results.filter(({ status }) => status !== 'ok');
const idsOf = (results: AuditResult[]) => results.map(({ id }) => id).sort();

describe("graphql-http's audits", () => {
  let results: AuditResult[];
  beforeAll(async () => void (results = await auditServer({ url: `${world.url}/graphql` })));

  it('find every MUST met', () => {
    const musts = results.filter(({ name }) => name.startsWith('MUST'));
    expect(musts).not.toEqual([]);
    expect(missesOf(musts)).toEqual([]);
  });

  it('find only the known misses', () => {
    expect(idsOf(missesOf(results))).toEqual([...BLOCKED_AS_CSRF, ...STATUS_400_FOR_200].sort());
  });

  it('pass over GET too, once a request has the header that CSRF prevention asks for', async () => {
    const fetchFn = (url: string, init?: RequestInit) =>
      fetch(url, { ...init, headers: { ...init?.headers, 'apollo-require-preflight': 'true' } });
    expect(idsOf(missesOf(await auditServer({ url: `${world.url}/graphql`, fetchFn })))).toEqual(STATUS_400_FOR_200);
  });

  it('have their count in the manual', () => {
    const manual = readFileSync(new URL('../../docs/federation.md', import.meta.url), 'utf8');
    const misses = missesOf(results);
    expect(manual).toContain(`${results.length - misses.length} of the ${results.length} audits`);
  });
});
