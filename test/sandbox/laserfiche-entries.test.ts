import { describe, expect, it } from 'vitest';
import { SAMPLE_IDS } from '../../src/sandbox/index.js';
import { archive } from './harness.js';

const ids = SAMPLE_IDS.laserfiche;

describe('field values', () => {
  it.each([
    ['Amount', '9999999999999.12345', '9999999999999.12345'],
    ['Due Date', '2026-03-12', '2026-03-12T00:00:00'],
    ['Barcode', '3999999999', '3999999999'],
    ['Status', 'paid', 'Paid'],
    ['Pickup Time', '08:05', '08:05:00'],
  ])('%s takes %s', async (name, value, stored) => {
    const { call } = await archive();
    const { json } = await call('PUT Entries/28/Fields', { fields: [{ name, values: [value] }] });
    expect(json.value).toMatchObject([{ name, values: [stored] }]);
  });

  it.each([
    ['Amount', ['1.123456']],
    ['Amount', [12]],
    ['Quantity', ['65000']],
    ['Received', ['2026-03-12T10:00:00Z']],
    ['Due Date', ['2026-02-30']],
    ['Status', ['Lost']],
    ['Vendor', ['x'.repeat(101)]],
    ['Vendor', ['one', 'two']],
    ['Colour', ['red']],
  ])('%s refuses %j', async (name, values) => {
    const { call } = await archive();
    expect((await call('PUT Entries/28/Fields', { fields: [{ name, values }] })).status).toBe(400);
  });

  it('come back from v1 as exact JSON numbers', async () => {
    const { call } = await archive({}, 'v1');
    const { text } = await call('PUT Entries/28/fields', {
      Amount: { values: [{ value: '9999999999999.12345', position: 1 }] },
    });
    expect(text).toContain('"value":9999999999999.12345');
  });
});

describe('a PUT replaces', () => {
  it("all fields, blanking the template's", async () => {
    const { call, store } = await archive();
    const { id } = store.addDocument({ name: 'A', template: 'Letter', fields: { Sender: 'Acme', Notes: 'Keep' } });
    await call(`PUT Entries/${id}/Fields`, { fields: [{ name: 'Subject', values: ['Hello'] }] });
    expect(store.entry(id).fields).toEqual({ Sender: [], Subject: ['Hello'], Received: [] });
  });

  it('all tags and all links', async () => {
    const { call, store } = await archive();
    await call('PUT Entries/20/Tags', { tags: ['confidential'] });
    await call('PUT Entries/20/Links', { links: [{ linkDefinitionId: 1, otherEntryId: 21, isSource: false }] });
    expect(store.entry(20).tags).toEqual(['Confidential']);
    expect(store.linksOf(20)).toMatchObject([{ sourceId: 21, targetId: 20 }]);
  });

  it.each([
    [{}, []],
    [{ templateKeepsCommonValues: true }, ['2026-01-01T10:00:00']],
  ])('the template and its values, but no other field (deviations %o)', async (deviations, Received) => {
    const { call, store } = await archive({ laserfiche: { deviations } });
    const fields = { Vendor: 'Acme', Received: '2026-01-01T10:00:00', Notes: 'Keep' };
    const { id } = store.addDocument({ name: 'A', template: 'Invoice', fields });
    await call(`PUT Entries/${id}/Template`, {
      templateName: 'Letter',
      fields: [{ name: 'Notes', values: ['Ignored'] }],
    });
    expect(store.entry(id).fields).toEqual({ Sender: [], Subject: [], Received, Notes: ['Keep'] });
    await call(`DELETE Entries/${id}/Template`);
    expect(store.entry(id).fields).toEqual({ Notes: ['Keep'] });
  });
});

describe('the folder tree', () => {
  it('takes new folders, moves and renames', async () => {
    const { call } = await archive();
    const folder = (await call(`POST Entries/${ids.inbox}/Folder/Children`, { name: 'May', entryType: 'Folder' })).json;
    expect((await call('PATCH Entries/20', { parentId: folder.id, name: 'Moved' })).json.fullPath).toBe(
      '\\Inbox\\May\\Moved',
    );
    expect((await call(`PATCH Entries/${ids.inbox}`, { parentId: folder.id })).status).toBe(400);
    expect((await call(`PATCH Entries/${ids.inbox}`, { name: 'contracts' })).status).toBe(409);
  });

  it('copies a folder with its contents in a task', async () => {
    const { call, store } = await archive({}, 'v1');
    const { token } = (
      await call('POST Entries/1/Laserfiche.Repository.Folder/CopyAsync?autoRename=true', {
        name: 'Contracts',
        sourceId: ids.contracts,
      })
    ).json;
    const { entryId } = (await call(`GET Tasks/${token}`)).json;
    expect([store.entry(entryId).name, store.children(entryId).length]).toEqual(['Contracts (2)', 3]);
  });

  it.each([
    ['a folder', ids.invoices, { status: 'Completed' }, false],
    ['a folder with a held record', ids.recordSeries, { status: 'Failed', errors: [{ errorCode: 9013 }] }, true],
    ['a locked document', ids.checkedOutContract, { status: 'Failed', errors: [{ errorCode: 9014 }] }, true],
  ])('accepts the deletion of %s, and tells the outcome in the task', async (_, id, task, remains) => {
    const { call, store } = await archive();
    expect((await call(`DELETE Entries/${id}`)).status).toBe(202);
    expect((await call('GET Tasks')).json.value).toMatchObject([task]);
    expect(store.find(id) !== undefined).toBe(remains);
  });

  it('needs a body to delete on a quirky v1', async () => {
    const { call } = await archive({ laserfiche: { deviations: { v1Quirks: true } } }, 'v1');
    expect((await call('DELETE Entries/20')).status).toBe(415);
    expect((await call('DELETE Entries/20', {})).status).toBe(201);
  });
});
