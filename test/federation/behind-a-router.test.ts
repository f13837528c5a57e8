import { describe, expect, it } from 'vitest';
import { signedInAs, startWorld } from '../harness.js';

const QUERY = '{ entry(id: "archive:20") { ... on Document { files { url } } } }';

describe('behind a router', () => {
  it.each([
    { trustProxy: false, code: 'RATE_LIMITED' },
    { trustProxy: ['192.0.2.0/24'], code: 'RATE_LIMITED' },
    { trustProxy: ['127.0.0.1'], code: 'UNAUTHENTICATED' },
    { trustProxy: true, code: 'UNAUTHENTICATED' },
  ])("with trustProxy $trustProxy, a failed sign-in after another caller's is $code", async ({ trustProxy, code }) => {
    const world = await startWorld({
      configure(config) {
        config.server.trustProxy = trustProxy;
        config.limits.maxFailedSignIns = 1;
      },
    });
    const failFrom = (address: string) =>
      world.error(QUERY, {}, { ...signedInAs('demo', `mistyped at ${address}`), 'x-forwarded-for': address });

    expect(await failFrom('192.0.2.1')).toMatchObject({ code: 'UNAUTHENTICATED' });
    expect(await failFrom('192.0.2.2')).toMatchObject({ code });
  });

  it('starts download links with publicUrl', async () => {
    const world = await startWorld({ configure: (config) => (config.server.publicUrl = 'https://ecm.example.com') });
    const { entry } = await world.data(QUERY);
    expect(entry.files[0].url).toMatch(/^https:\/\/ecm\.example\.com\/files\/./);
  });
});
