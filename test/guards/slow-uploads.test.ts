import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { signal } from '../clock.js';
import { bytesOf, randomFile } from '../end-to-end/samples.js';
import { DEMO, multipartOf, smallWorld, type World } from '../harness.js';

const UPDATE = 'mutation ($id: ID!, $input: UpdateDocumentInput!) { updateDocument(id: $id, input: $input) { id } }';

/** Sends all but the end of the file, and resolves to the function that sends the rest. */
async function beginUpdate({ url }: World, id: string, input: object) {
  const form = new Response(multipartOf(UPDATE, { id, input }, { 'input.file': randomFile('new.pdf', 5000) }));
  const headers = { ...DEMO, 'apollo-require-preflight': 'true', 'content-type': form.headers.get('content-type')! };
  const [body, upload] = [await bytesOf(form), request(`${url}/graphql`, { method: 'POST', headers })];
  const answer = new Promise<any>((resolve, reject) =>
    upload.on('response', (response) => resolve(json(response))).on('error', reject),
  );
  upload.write(body.subarray(0, -1000));
  return () => (upload.end(body.subarray(-1000)), answer);
}

/** Resolves once Laserfiche has answered a route with what it held then. */
function afterRead({ sandbox }: World, route: RegExp) {
  const read = signal();
  sandbox.laserfiche.onCall(({ path }) => route.test(path) && read.give());
  return read.given;
}

it("a formula takes the value that someone stored while the update's file was on its way", async () => {
  const world = await smallWorld();
  const { fields } = world.sandbox.laserfiche.store.entry(20);
  const checked = afterRead(world, /Entries\/20\/Fields/);
  const finish = await beginUpdate(world, 'archive:20', { fields: [{ name: 'Net', value: 100 }] });
  await checked;
  fields.Tax = ['7'];
  expect(await finish()).toEqual({ data: { updateDocument: { id: 'archive:20' } } });
  expect(world.sandbox.laserfiche.store.entry(20).fields.Amount?.map(Number)).toEqual([107]);
});

it('a check-out that was made while the file was on its way is left open', async () => {
  const world = await smallWorld({ configure: ({ sources }) => (sources.archive.maxImportBytes = 100) });
  const checked = afterRead(world, /Entries\/22$/);
  const finish = await beginUpdate(world, 'archive:22', {});
  await checked;
  await world.data('mutation { checkOut(id: "archive:22") { id } }');
  expect(await finish()).toEqual({ data: { updateDocument: { id: 'archive:22' } } });
  expect(world.sandbox.laserfiche.store.entry(22)).toMatchObject({
    checkedOutBy: expect.any(String),
    versions: { length: 2 },
  });
});
