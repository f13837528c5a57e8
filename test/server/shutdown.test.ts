import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, it } from 'vitest';
import { never, signal } from '../clock.js';
import { randomFile } from '../end-to-end/samples.js';
import { Client, smallWorld } from '../harness.js';
import { runCommand, temporaryFile } from '../processes.js';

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

it('a write that outlasts drainSeconds has its check-out undone, is logged, and fails the exit', async () => {
  const world = await smallWorld({
    configure(config) {
      config.sources.archive.maxImportBytes = 100;
      config.server.drainSeconds = 0.1;
    },
  });
  const serve = runCommand('serve', '--config', temporaryFile(JSON.stringify(world.config)), '--port', '0');
  const client = new Client(/(http:\S+)\/graphql/.exec(await serve.printed(/graphql/))![1]);
  const stuck = signal();
  world.sandbox.laserfiche.intercept(({ call }) =>
    /UpdateUploadedParts/.test(call.path) ? (stuck.give(), never()) : undefined,
  );
  const update =
    'mutation Replace($input: UpdateDocumentInput!) { updateDocument(id: "archive:22", input: $input) { id } }';
  const answer = client.upload(update, { input: {} }, { 'input.file': randomFile('new.pdf', 5000) });
  await stuck.given;
  const { store } = world.sandbox.laserfiche;
  expect(store.entry(22).checkedOutBy).toBeDefined();

  serve.child.kill('SIGTERM');
  const { status, stdout } = await serve.ended;
  expect([status, store.entry(22).checkedOutBy]).toEqual([1, undefined]);
  const cut = stdout
    .split('\n')
    .filter((line) => line.includes('cut off'))
    .map((line) => JSON.parse(line));
  expect(cut).toMatchObject([{ operation: 'Replace', isMutation: true }, { entryId: 'archive:22' }]);
  expect((await answer).errors).toHaveLength(1);
});
