import { request } from 'undici';
import { Client } from '../bench/client.js';
import { range } from '../end-to-end/samples.js';
import type { Scene, Trial } from './trials.js';

const NAME = '{ entry(id: "archive:20") { name } }';
const SCAN =
  '{ search(sources: ["works"], filter: { name: { endsWith: "7" } }, first: 1) { totalCount nodes { id } } }';
const SORT = '{ search(sources: ["works"], orderBy: [{ field: "Responsabile" }], first: 1) { nodes { id } } }';
const GROUPS = '{ invoicesAggregate(groupBy: [{ column: VENDOR }]) { count } }';

/** Runs a query while Jamio's catalogs have that many records, each from a vendor of its own. */
async function withRecords({ client, sandbox }: Scene, total: number, query: string) {
  const stop = sandbox.jamio.intercept(({ call }) => {
    if (!call.path.endsWith('/Catalog')) return;
    const { PageSize, PageNumber } = call.body as any;
    const size = PageSize < 0 ? total : PageSize;
    const from = (PageNumber - 1) * size;
    const ItemList = range(Math.max(0, Math.min(size, total - from)), from).map((serial) => ({
      Name: `FT-${serial}`,
      Url: `/0/Data/${serial}`,
      Fields: { Fornitore: `Vendor ${serial}`, Importo: 1, Responsabile: null },
    }));
    return { status: 200, json: { TotalCount: total, ItemList } };
  });
  return (await client.run(query).finally(stop)).errors ?? [];
}

async function errorsOfGuest({ client, sandbox }: Scene) {
  return (await Client.signedIn(client.url, sandbox.users.guest).run(NAME)).errors ?? [];
}

async function besideSlowDownloads(scene: Scene) {
  const link = async () =>
    (await scene.client.data('{ entry(id: "archive:20") { ... on Document { files { url } } } }')).entry.files[0].url;
  const links = await Promise.all(range(256).map(link));
  const stop = scene.sandbox.laserfiche.intercept(({ call, response }) => {
    if (!call.path.startsWith('/storage')) return;
    response.writeHead(200).write('%PDF');
    return new Promise<never>(() => undefined);
  });
  const downloads = await Promise.all(links.map((url) => request(url))).finally(stop);
  return errorsOfGuest(scene).finally(() => downloads.forEach(({ body }) => body.on('error', () => {}).destroy()));
}

async function afterTimeouts(scene: Scene) {
  const stop = scene.sandbox.laserfiche.intercept(({ call }) =>
    /Entries\/2[123]$/.test(call.path) ? new Promise<never>(() => undefined) : undefined,
  );
  await Promise.all([21, 22, 23].map((id) => scene.client.run(`{ entry(id: "archive:${id}") { name } }`)));
  return errorsOfGuest(scene).finally(stop);
}

/** The trials in which a source, and not the request, is large or slow. */
export const UPSTREAM_TRIALS: Trial[] = [
  { name: 'scanRows, under: a filter', run: (scene) => withRecords(scene, 99_000, SCAN) },
  { name: 'scanRows, under: an order', run: (scene) => withRecords(scene, 99_000, SORT) },
  { name: 'scanRows, over', run: (scene) => withRecords(scene, 5_000_000, SORT), refusal: 'limits.scanRows' },
  { name: 'maxGroups, under', run: (scene) => withRecords(scene, 9900, GROUPS) },
  { name: 'maxGroups, over', run: (scene) => withRecords(scene, 99_000, GROUPS), refusal: 'limits.maxGroups' },
  { name: 'a read beside 256 slow downloads', run: besideSlowDownloads },
  { name: "a read after three of another caller's have timed out", run: afterTimeouts },
];
