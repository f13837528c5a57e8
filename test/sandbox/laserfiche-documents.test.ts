import { describe, expect, it } from 'vitest';
import { SAMPLE_IDS } from '../../src/sandbox/index.js';
import { archive, clientOf, multipart, type Client } from './harness.js';

const ids = SAMPLE_IDS.laserfiche;
const IMPORT = `POST Entries/${ids.inbox}/Folder/Import`;
const CONTRACT = `Entries/${ids.contract}/Document`;

type Part = Parameters<typeof multipart>[1];
const file = (name: string, content = 'bytes'): Part => ['file', name, content];
const image = (name = 'page.png'): Part => ['imageFiles', name, 'pixels'];

async function uploadParts(call: Client, parts: string[]): Promise<{ uploadId: string; partETags: unknown[] }> {
  const request = { numberOfParts: parts.length, fileName: 'large.bin', mimeType: 'application/octet-stream' };
  const { uploadId, urls } = (await call('POST Entries/CreateMultipartUploadUrls', request)).json;
  const answers = await Promise.all(
    parts.map((part, index) => clientOf(urls[index])(`PUT ${urls[index]}`, Buffer.from(part))),
  );
  return { uploadId, partETags: answers.map(({ headers }) => headers.get('etag')) };
}

describe('an import', () => {
  it.each<[string, object, Part[], object]>([
    ['a file', {}, [file('più 日本.pdf')], { extension: 'pdf', electronicDocumentSize: 5, pageCount: 0 }],
    ['a text file as pages', {}, [file('a.txt')], { isElectronicDocument: false, pageCount: 1 }],
    ['an image as the file', { importAsElectronicDocument: true }, [file('a.png')], { extension: 'png', pageCount: 0 }],
    ['a file and images', {}, [image(), file('a.pdf'), image()], { isElectronicDocument: true, pageCount: 2 }],
    ['an empty document', {}, [file('a.pdf', '')], { isElectronicDocument: false, pageCount: 0 }],
    [
      'only generated pages',
      { pdfOptions: { generatePages: true, keepPdfAfterImport: false } },
      [file('a.pdf')],
      { isElectronicDocument: false, pageCount: 1 },
    ],
  ])('stores %s', async (_, options, parts, json) => {
    const { call } = await archive();
    expect(await call(IMPORT, multipart({ name: 'New', ...options }, ...parts))).toMatchObject({ status: 201, json });
  });

  it.each<[string, number, object, Part[]]>([
    ['a page-making file beside images', 400, {}, [file('a.png'), image()]],
    ['eleven images', 400, {}, Array(11).fill(image())],
    ['a GIF among the images', 400, {}, [image('a.gif')]],
    ['a file over the limit', 413, {}, [file('a.pdf', 'too many bytes')]],
    ['an unknown template', 404, { metadata: { templateName: 'None' } }, []],
    ['a missing required field', 400, { metadata: { templateName: 'Contract' } }, []],
    ['an unknown property', 400, { template: 'Invoice' }, []],
  ])('refuses %s, and stores nothing', async (_, status, options, parts) => {
    const { call, store } = await archive({ laserfiche: { maxImportBytes: 10 } });
    expect((await call(IMPORT, multipart({ name: 'New', ...options }, ...parts))).status).toBe(status);
    expect(store.children(ids.inbox)).toEqual([]);
  });

  it('renames on a clash only when asked to', async () => {
    const { call } = await archive();
    await call(IMPORT, multipart({ name: 'New' }));
    expect((await call(IMPORT, multipart({ name: 'NEW' }))).status).toBe(409);
    expect((await call(IMPORT, multipart({ name: 'New', autoRename: true }))).json.name).toBe('New (2)');
  });

  it.each([
    [{}, ['Acme']],
    [{ importDropsFields: true }, []],
  ])('sets fields (deviations %o)', async (deviations, expected) => {
    const { call, store } = await archive({ laserfiche: { deviations } });
    const metadata = { templateName: 'Invoice', fields: [{ name: 'Vendor', values: ['Acme'] }] };
    const { json } = await call(IMPORT, multipart({ name: 'New', metadata }));
    expect(store.entry(json.id).fields.Vendor).toEqual(expected);
  });

  it.each([
    [201, '12.5', []],
    [409, 'twelve', [{ statusCode: 400 }]],
  ])('answers %i on v1 for the amount %s, and keeps the entry', async (status, value, exceptions) => {
    const { call, store } = await archive({}, 'v1');
    const request = { template: 'Invoice', metadata: { fields: { Amount: { values: [{ value, position: 1 }] } } } };
    const answer = await call(
      `POST Entries/${ids.inbox}/New`,
      multipart(request, ['electronicDocument', 'a.pdf', 'bytes']),
    );
    expect(answer).toMatchObject({ status, json: { operations: { setFields: { exceptions } } } });
    expect(store.fileBytes(answer.json.operations.entryCreate.entryId)).toEqual(Buffer.from('bytes'));
  });
});

describe('an update', () => {
  it('replaces the file and adds to everything else', async () => {
    const { call, store } = await archive();
    const metadata = { fields: [{ name: 'Status', values: ['Paid'] }], tags: ['Confidential'] };
    await call('PATCH Entries/20/Document', multipart({ metadata }, file('a.pdf'), image()));
    expect(store.fileBytes(20)).toEqual(Buffer.from('bytes'));
    expect(store.entry(20)).toMatchObject({
      fields: { Status: ['Paid'], Vendor: ['Acme Supplies'] },
      tags: ['Reviewed', 'Urgent', 'Confidential'],
      pages: { length: 3 },
    });
  });

  it.each<[string, number, number, Part[]]>([
    ['nothing', 400, ids.invoice, []],
    ['an empty file', 400, ids.invoice, [file('a.pdf', '')]],
    ["another user's check-out", 423, ids.checkedOutContract, [file('a.pdf')]],
  ])('refuses %s', async (_, status, id, parts) => {
    const { call } = await archive();
    expect((await call(`PATCH Entries/${id}/Document`, multipart({}, ...parts))).status).toBe(status);
  });

  it('removes the file and keeps the pages', async () => {
    const { call } = await archive();
    expect((await call('DELETE Entries/20/Document/Edoc')).json).toMatchObject({
      isElectronicDocument: false,
      pageCount: 2,
    });
  });
});

describe('version control', () => {
  it('makes a version of an update outside a check-out', async () => {
    const { call } = await archive();
    expect((await call(`PATCH ${CONTRACT}`, multipart({}, file('a.pdf')))).json.currentVersion).toBe(3);
  });

  it.each([
    ['CheckIn', 3, 'second'],
    ['UndoCheckOut', 2, '%PDF-1'],
  ])('ends a check-out with %s', async (action, currentVersion, start) => {
    const { call, store } = await archive();
    await call(`POST ${CONTRACT}/CheckOut`, {});
    await call(`PATCH ${CONTRACT}`, multipart({}, file('a.pdf', 'first')));
    await call(`PATCH ${CONTRACT}`, multipart({}, file('a.pdf', 'second')));
    expect((await call(`POST ${CONTRACT}/${action}`)).json).toMatchObject({
      currentVersion,
      isCheckedOut: false,
      isLocked: false,
    });
    expect(store.fileBytes(ids.contract)?.toString('latin1', 0, 6)).toBe(start);
  });

  it.each([
    [ids.invoice, 'CheckOut', 400],
    [ids.contract, 'CheckIn', 409],
    [ids.checkedOutContract, 'CheckOut', 423],
    [ids.checkedOutContract, 'UndoCheckOut', 409],
  ])('on entry %i refuses %s', async (id, action, status) => {
    const { call } = await archive();
    expect((await call(`POST Entries/${id}/Document/${action}`)).status).toBe(status);
  });
});

describe('a chunked upload', () => {
  const small = { laserfiche: { minChunkBytes: 4 } };

  it('is assembled by a task', async () => {
    const { call, store } = await archive(small);
    await call(`${IMPORT}UploadedParts`, { ...(await uploadParts(call, ['abcd', 'efghi', 'j'])), name: 'Large' });
    const [task] = (await call('GET Tasks')).json.value;
    expect(store.fileBytes(task.result.entryId)?.toString()).toBe('abcdefghij');
  });

  it('fails when a part before the last is too small', async () => {
    const { call } = await archive(small);
    await call(`${IMPORT}UploadedParts`, { ...(await uploadParts(call, ['abc', 'defg'])), name: 'Large' });
    expect((await call('GET Tasks')).json.value).toMatchObject([{ status: 'Failed' }]);
  });

  it('makes a version for the file and another for the metadata, unless the caller checks out', async () => {
    const { call, store } = await archive(small);
    await call(`POST ${CONTRACT}/UpdateUploadedParts`, {
      ...(await uploadParts(call, ['new'])),
      metadata: { tags: ['Urgent'] },
    });
    expect(store.entry(ids.contract).versions).toHaveLength(4);
  });

  it('takes no token at a storage URL', async () => {
    const { call } = await archive();
    const { urls } = (
      await call('POST Entries/CreateMultipartUploadUrls', { numberOfParts: 1, fileName: 'a', mimeType: 'a/b' })
    ).json;
    expect((await call(`PUT ${urls[0]}`, Buffer.from('bytes'))).status).toBe(400);
  });
});
