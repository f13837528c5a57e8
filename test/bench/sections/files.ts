import assert from 'node:assert/strict';
import { createHash, randomBytes, type Hash } from 'node:crypto';
import { request } from 'undici';
import { dataOf, type Client } from '../client.js';
import { stopAll } from '../processes.js';
import { atMost, heading, megabytes, table } from '../report.js';
import type { Run } from '../run.js';
import { launchUpstream, type Upstream } from '../upstream/index.js';

const MEBIBYTE = 2 ** 20;
const MEBIBYTES = 1024;
const MOST_RISE = 100e6;
const PLACES = { Laserfiche: { parent: 'archive:6' }, Jamio: { parent: 'works', template: 'Fattura' } };
const CREATE = 'mutation ($input: CreateDocumentInput!) { createDocument(input: $input) { id } }';
const LINK = 'query ($id: ID!) { entry(id: $id) { ... on Document { files { url } } } }';

export async function files(run: Run) {
  const mebibytes = Math.ceil(run.scaled(MEBIBYTES));
  const size = megabytes(mebibytes * MEBIBYTE);
  heading(`A file of ${size}, up and down, verified by SHA-256`);
  const transfers = [];
  for (const [source, place] of Object.entries(PLACES)) {
    const upstream = await launchUpstream();
    const up = await measure(run, `upload-${source}`, upstream, place, (client) => upload(client, place, mebibytes));
    const down = await measure(run, `download-${source}`, upstream, place, (client) => download(client, up.result.id));
    assert.equal(down.result, up.result.hash, `The file came back changed from ${source}.`);
    transfers.push({ name: `Upload to ${source}`, ...up }, { name: `Download from ${source}`, ...down });
    await stopAll();
  }
  table(
    transfers.map(({ name, before, peak, seconds, calls, parts }) => ({
      Transfer: name,
      'Memory before': megabytes(before),
      Peak: megabytes(peak),
      Time: `${seconds.toFixed(1)} s`,
      'Upstream calls': parts > 0 ? `${calls}, ${parts} of them chunks` : calls,
    })),
  );
  return transfers.map(({ name, before, peak }) =>
    atMost(`${name}, ${size}: rise in memory`, peak - before, MOST_RISE, megabytes),
  );
}

/** Each transfer has a fresh gateway, since memory left over from another would hide its rise. */
async function measure<T>(
  run: Run,
  name: string,
  upstream: Upstream,
  place: object,
  transfer: (client: Client) => Promise<T>,
) {
  const gateway = await run.gateway(name.toLowerCase(), upstream.config);
  const client = await upstream.clientOf(gateway);
  await download(client, (await upload(client, place, 1)).id);

  const { usage } = gateway.child;
  usage.resetPeak();
  const [before, began] = [usage.residentBytes(), performance.now()];
  const { result, calls, routes } = await upstream.callsDuring(() => transfer(client));
  const [peak, seconds] = [usage.peakBytes(), (performance.now() - began) / 1000];
  await gateway.child.stop();
  const parts = Object.keys(routes).filter((route) => route.startsWith('PUT /storage/parts/')).length;
  return { result, before, peak, seconds, calls, parts };
}

async function upload(client: Client, place: object, mebibytes: number) {
  const hash = createHash('sha256');
  const file = { name: 'large.bin', content: randomContent(mebibytes, hash) };
  const { createDocument } = dataOf(await client.upload(CREATE, { ...place, autoRename: true }, file));
  return { id: createDocument.id, hash: hash.digest('hex') };
}

async function download(client: Client, id: string) {
  const { entry } = await client.data(LINK, { id });
  const { body } = await request(entry.files[0].url);
  const hash = createHash('sha256');
  for await (const chunk of body) hash.update(chunk);
  return hash.digest('hex');
}

function* randomContent(mebibytes: number, hash: Hash) {
  for (let count = 0; count < mebibytes; count++) {
    const chunk = randomBytes(MEBIBYTE);
    hash.update(chunk);
    yield chunk;
  }
}
