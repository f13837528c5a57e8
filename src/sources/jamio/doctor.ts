import type { Caller } from '../../model/caller.js';
import { columnsOf, type Catalog } from '../../model/catalog.js';
import type { Checklist } from '../../model/checklist.js';
import { hasCode } from '../../model/errors.js';
import { checkAddress, SIGN_IN_ADVICE } from '../common-checks.js';
import type { Server } from './server.js';
import { CatalogStream } from './catalog-stream.js';
import type { JamioClient } from './client.js';
import { CatalogProbes } from './probes.js';

interface Patient {
  server: Server;
  caller: Caller;
  connect: () => JamioClient;
  checklist: Checklist;
  catalogs: readonly Catalog[];
}

export async function diagnose({ server, caller, connect, checklist, catalogs }: Patient): Promise<boolean> {
  const advice = (error: Error): string =>
    hasCode(error, 'UNAUTHENTICATED')
      ? `${SIGN_IN_ADVICE} Check \`area\` too.`
      : "Check `repository`, and that `url` ends at the API's root, such as /api. If both are right, check `routes.dataCatalog`.";
  const isIn =
    (await checkAddress(server.upstream, server.config.url, caller, checklist)) &&
    (await checklist.check('sign-in and repository', advice, () => readAnything(connect())));
  if (!isIn) return false;

  const client = connect();
  for (const model of server.models) {
    await new CatalogProbes(client, checklist, new CatalogStream(client.api, model)).run();
  }
  for (const catalog of catalogs) {
    for (const part of catalog.parts.filter(({ sourceId, resourceType }) => sourceId === server.id && resourceType)) {
      await new CatalogProbes(client, checklist, client.catalogStream(part, columnsOf(part, catalog))).run();
    }
  }
  return true;
}

/** The catalog of identities is documented, but may be closed to this user. A template's is open, but its route is inferred. */
async function readAnything({ api }: JamioClient): Promise<void> {
  const [model] = api.server.models;
  try {
    await api.send({ method: 'POST', route: 'identityCatalog', json: { PageSize: 1 } });
  } catch (error) {
    if (!model || hasCode(error, 'UNAUTHENTICATED', 'RATE_LIMITED')) throw error;
    await api.send({ method: 'POST', route: 'dataCatalog', json: { ModelUrl: model.catalogUrl, PageSize: 1 } });
  }
}
