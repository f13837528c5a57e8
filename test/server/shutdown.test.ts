import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, it } from 'vitest';
import { smallWorld } from '../harness.js';

it('does not wait for a connection that has sent nothing', { timeout: 20_000 }, async () => {
  const { url, gateway } = await smallWorld();
  await once(
    connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined),
    'connect',
  );
  await fetch(`${url}/healthz`);
  await gateway.close();
  expect(gateway.requestsCutOff).toBe(0);
});
