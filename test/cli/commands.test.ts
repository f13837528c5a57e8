import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { bytesOf, MB, randomFile } from '../end-to-end/samples.js';
import { Client, DEMO, multipartOf, startWorld } from '../harness.js';
import { runCommand, temporaryFile } from '../processes.js';

const urlIn = (output: string) => /(http:\S+)\/graphql/.exec(output)![1]!;

it('serve, with no configuration, says that it runs the sandbox and where the explorer is', async () => {
  const serve = runCommand('serve', '--port', '0', '--entries', '5');
  const output = await serve.printed(/X-Auth-works/);
  expect(output).toContain('built-in sandbox');
  expect(await new Client(urlIn(output)).data('{ catalog(id: "invoices") { rows { totalCount } } }')).toEqual({
    catalog: { rows: { totalCount: 11 } },
  });
  serve.child.kill('SIGINT');
  expect(await serve.ended).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringContaining('"route":"/graphql"'),
  });
});

it("serve takes the sandbox command's output as its configuration, and on SIGTERM finishes an upload", async () => {
  const config = await runCommand('sandbox', '--port', '0', '--latency', '1').printed(/resourceType/);
  expect(config).toContain('demo/demo');
  const serve = runCommand('serve', '--config', temporaryFile(config), '--port', '0');
  const url = urlIn(await serve.printed(/graphql/));

  const query = 'mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { files { size } } }';
  const form = new Response(
    multipartOf(query, { input: { parent: 'archive:6' } }, { 'input.file': randomFile('a.pdf', 4 * MB) }),
  );
  const headers = {
    ...DEMO,
    'apollo-require-preflight': 'true',
    'content-type': form.headers.get('content-type')!,
    expect: '100-continue',
  };
  const [body, upload] = [await bytesOf(form), request(`${url}/graphql`, { method: 'POST', headers })];
  const answer = new Promise((resolve, reject) =>
    upload.on('response', (response) => resolve(json(response))).on('error', reject),
  );
  await new Promise((resolve) => upload.on('continue', resolve));
  upload.write(body.subarray(0, MB));

  serve.child.kill('SIGTERM');
  await expect
    .poll(
      () =>
        fetch(`${url}/healthz`).then(
          ({ ok }) => ok,
          () => false,
        ),
      { timeout: 10_000 },
    )
    .toBe(false);
  upload.end(body.subarray(MB));
  expect(await answer).toEqual({ data: { createDocument: { files: [{ size: 4 * MB }] } } });
  expect((await serve.ended).status).toBe(0);
});

it('a taken port gets one line', async () => {
  const { port } = new URL((await startWorld()).url);
  const stderr = `ecm-gateway: port ${port} on 127.0.0.1 is already in use. Choose another with --port.\n`;
  for (const command of ['serve', 'sandbox'])
    expect(await runCommand(command, '--port', port).ended).toEqual({ status: 1, stdout: '', stderr });
});

it.each([
  [
    ['serve', '--config', 'missing.yaml'],
    'ecm-gateway: Cannot read the configuration missing.yaml: there is no such file.\n',
  ],
  [['sandbox', '--error-rate', '10%'], expect.stringContaining('Expected a number from 0 to 1')],
  [['doctor'], expect.stringContaining('--config')],
])('%j fails with the cause', async (args, stderr) => {
  expect(await runCommand(...args).ended).toEqual({ status: 1, stdout: '', stderr });
});

it('doctor exits with 1 when a check fails, and with 0 when none does', async () => {
  const file = temporaryFile(JSON.stringify((await startWorld()).config));
  const statusWith = async (...flags: string[]) =>
    (await runCommand('doctor', '--config', file, ...flags).ended).status;
  expect([await statusWith(), await statusWith('--user', 'archive=demo:demo', '--user', 'works=demo:demo')]).toEqual([
    1, 0,
  ]);
});

it('--version and --help answer', async () => {
  expect((await runCommand('--version').ended).stdout).toBe(
    `${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`,
  );
  expect((await runCommand('--help').ended).stdout).toMatch(/serve[^]*sandbox[^]*doctor/);
});
