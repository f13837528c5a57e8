import type * as Official from '@laserfiche/lf-repository-api-client-v2';
import { build } from 'esbuild';
import { mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { SAMPLE_IDS, startSandbox, type Sandbox } from '../../src/sandbox/index.js';

const ids = SAMPLE_IDS.laserfiche;
const repositoryId = 'Archive';

let official: typeof Official;
let client: Official.IRepositoryApiClient;
let sandbox: Sandbox;

/** The client's core package has imports without extensions, which Node does not load. */
async function loadOfficialClient(): Promise<typeof Official> {
  const directory = await mkdtemp(join(tmpdir(), 'official-client-'));
  const outfile = join(directory, 'client.cjs');
  try {
    const stdin = {
      contents: "export * from '@laserfiche/lf-repository-api-client-v2'",
      resolveDir: import.meta.dirname,
    };
    await build({ stdin, outfile, bundle: true, platform: 'node', logLevel: 'error' });
    return createRequire(import.meta.url)(outfile);
  } finally {
    await rm(directory, { recursive: true });
  }
}

function clientFor(username: string, password: string): Official.IRepositoryApiClient {
  return official.RepositoryApiClient.createFromUsernamePassword(
    repositoryId,
    username,
    password,
    sandbox.laserfiche.url,
  );
}

async function finished(taskId: string | undefined): Promise<Official.TaskProgress | undefined> {
  return (await client.tasksClient.listTasks({ repositoryId, taskIds: [taskId!] })).value?.[0];
}

beforeAll(async () => {
  [official, sandbox] = await Promise.all([loadOfficialClient(), startSandbox()]);
  client = clientFor('demo', 'demo');
});
afterAll(() => sandbox.close());

describe("Laserfiche's own client", () => {
  it('reads an entry as its subtype, with fields, tags and links', async () => {
    const target = { repositoryId, entryId: ids.invoice };
    const entry = await client.entriesClient.getEntry(target);
    expect(entry).toBeInstanceOf(official.Document);
    expect(entry).toMatchObject({ templateName: 'Invoice', pageCount: 2, creationTime: new Date('2024-03-04T09:30Z') });
    expect((await client.entriesClient.listFields(target)).value).toContainEqual(
      expect.objectContaining({ name: 'Keywords', values: ['office', 'PO-0042'] }),
    );
    expect((await client.entriesClient.listTags(target)).value?.map(({ name }) => name)).toEqual([
      'Reviewed',
      'Urgent',
    ]);
    expect((await client.entriesClient.listLinks(target)).value).toMatchObject([{ targetId: ids.notes }]);
  });

  it('finds an entry by path, and lists definitions', async () => {
    const { entry } = await client.entriesClient.getEntryByPath({ repositoryId, fullPath: '\\Q3 "old"' });
    expect(entry?.id).toBe(ids.oldQuarter);
    const { value } = await client.templateDefinitionsClient.listTemplateDefinitions({ repositoryId });
    expect(value?.map(({ name }) => name)).toEqual(['Invoice', 'Contract', 'Letter', 'Shipment']);
  });

  it('follows next links through a large folder', async () => {
    const pageSizes: number[] = [];
    const callback = async (page: Official.EntryCollectionResponse): Promise<boolean> =>
      pageSizes.push(page.value!.length) > 0;
    await client.entriesClient.listEntriesForEach({ repositoryId, entryId: ids.invoices, maxPageSize: 80, callback });
    expect(pageSizes).toEqual([80, 80, 22]);
  });

  it('runs both kinds of search', async () => {
    const searchCommand = '{[Invoice]:[Keywords]="PO-0042"}';
    const simple = await client.simpleSearchesClient.searchEntry({
      repositoryId,
      request: new official.SearchEntryRequest({ searchCommand }),
    });
    expect(simple.value).toMatchObject([{ id: ids.invoice }]);

    const request = new official.StartSearchEntryRequest({ searchCommand });
    const { taskId } = await client.searchesClient.startSearchEntry({ repositoryId, request });
    expect((await finished(taskId))?.status).toBe('Completed');
    expect((await client.searchesClient.listSearchResults({ repositoryId, taskId: taskId! })).value).toMatchObject([
      { id: ids.invoice },
    ]);
    await client.tasksClient.cancelTasks({ repositoryId, taskIds: [taskId!] });
    expect(sandbox.laserfiche.openSearches()).toBe(0);
  });

  it('imports, updates, exports and deletes a document', async () => {
    const { id } = await client.entriesClient.importEntry({
      repositoryId,
      entryId: ids.inbox,
      file: { fileName: 'offer.pdf', data: new Blob(['first']) },
      request: official.ImportEntryRequest.fromJS({
        name: 'Offer',
        metadata: { templateName: 'Letter', fields: [{ name: 'Sender', values: ['Acme'] }] },
      }),
    });
    const target = { repositoryId, entryId: id! };
    await client.entriesClient.updateDocument({
      ...target,
      file: { fileName: 'offer.pdf', data: new Blob(['second']) },
    });
    const link = await client.entriesClient.exportEntry({
      ...target,
      request: official.ExportEntryRequest.fromJS({ part: 'Edoc' }),
    });
    expect(await (await fetch(link.value!)).text()).toBe('second');
    expect(sandbox.laserfiche.store.entry(id!).fields.Sender).toEqual(['Acme']);

    const { taskId } = await client.entriesClient.startDeleteEntry(target);
    expect((await finished(taskId))?.status).toBe('Completed');
    await expect(client.entriesClient.getEntry(target)).rejects.toMatchObject({
      status: 404,
      problemDetails: { errorCode: 9001 },
    });
  });

  it('reads rights, and exports pages as a PDF', async () => {
    const target = { repositoryId, entryId: ids.scan };
    const guest = clientFor('guest', 'guest');
    expect((await client.accessControlClient.getEntryRights(target)).rights).toContain('WriteMetadata');
    expect(await guest.accessControlClient.getSessionRights({ repositoryId })).toMatchObject({ isReadOnly: true });
    const request = official.ExportEntryRequest.fromJS({ part: 'Image', imageOptions: { format: 'PDF' } });
    const link = await client.entriesClient.exportEntry({ ...target, request, pageRange: '2-3' });
    expect(await (await fetch(link.value!)).text()).toMatch(/^%PDF.*\/Count 2/s);
  });

  it('reads the choices of dynamic fields', async () => {
    const request = official.ListDynamicFieldValuesRequest.fromJS({ templateId: 4, fieldValues: { Country: 'Italy' } });
    expect(await client.entriesClient.listDynamicFieldValues({ repositoryId, entryId: ids.root, request })).toEqual({
      Country: ['Italy', 'Germany'],
      City: ['Milan', 'Turin'],
    });
  });

  it('reads the context hits of a row', async () => {
    const request = new official.StartSearchEntryRequest({ searchCommand: '"cherry trees"' });
    const { taskId } = await client.searchesClient.startSearchEntry({ repositoryId, request });
    await finished(taskId);
    const hits = await client.searchesClient.listSearchContextHits({ repositoryId, taskId: taskId!, rowNumber: 1 });
    expect(hits.value).toMatchObject([{ pageNumber: 1, highlight1Offset: 32, highlight1Length: 12 }]);
    await client.tasksClient.cancelTasks({ repositoryId, taskIds: [taskId!] });
  });

  it('signs in again when its token has expired', async () => {
    await client.entriesClient.getEntry({ repositoryId, entryId: ids.root });
    sandbox.laserfiche.expireTokens();
    expect((await client.entriesClient.getEntry({ repositoryId, entryId: ids.root })).fullPath).toBe('\\');
  });

  it('reports a wrong password', async () => {
    const call = clientFor('demo', 'wrong').entriesClient.getEntry({ repositoryId, entryId: ids.root });
    await expect(call).rejects.toMatchObject({ status: 401, problemDetails: { errorCode: 9010 } });
  });
});
