import { describe, expect, it } from 'vitest';
import { SAMPLE_IDS } from '../../src/sandbox/index.js';
import { archive, clientOf, idsIn, signedIn } from './harness.js';

const ids = SAMPLE_IDS.laserfiche;
const INVOICES = `Entries/${ids.invoices}/Folder/Children`;
const V1_INVOICES = `Entries/${ids.invoices}/Laserfiche.Repository.Folder/children`;
const V1_FILE = `Entries/${ids.notes}/Laserfiche.Repository.Document/edoc`;

describe('reading', () => {
  it.each<[string, string, unknown]>([
    ['v2', '../../Repositories', { value: [{ id: 'Archive' }] }],
    ['v1', '../../Repositories', [{ repoId: 'Archive' }]],
    ['v2', 'Entries/1?includeChildInfo=true', { fullPath: '\\', templateId: 0, childInfo: { shortcutCount: 1 } }],
    ['v2', 'Entries/8', { entryType: 'RecordSeries' }],
    ['v2', 'Entries/24', { checkedOutBy: 'ACME\\mario', isCheckedOutByAnotherUser: true, currentVersion: 1 }],
    ['v2', 'Entries/29', { entryType: 'Shortcut', targetId: 20, targetType: 'Document' }],
    ['v1', 'Entries/26', { elecDocumentSize: 25, mimeType: 'text/plain', folderPath: '\\Correspondence' }],
    ['v2', 'Entries/ByPath?fullPath=%5Crecords%5CLedgers', { entry: { id: 9 } }],
    ['v1', 'Entries/ByPath?fullPath=%5CInbox%5Cnone&fallbackToClosestAncestor=true', { ancestorEntry: { id: 6 } }],
    ['v2', 'Entries/20/Fields?$skip=10', { value: [{ name: 'Quantity', groupId: 1, values: ['40', '2'] }] }],
    [
      'v1',
      'Entries/20/fields?$skip=4&$top=1',
      { value: [{ fieldName: 'Amount', values: [{ value: 1250.5, position: 1 }] }] },
    ],
    ['v2', 'Entries/20/Tags?$orderby=name desc', { value: [{ name: 'Urgent' }, { name: 'Reviewed' }] }],
    ['v2', 'Entries/23/Links', { value: [{ sourceId: 22, targetLabel: 'Superseded by' }] }],
    ['v1', 'Entries/23/links', { value: [{ sourceId: 22, linkTypeId: 1 }] }],
    ['v2', 'Entries/25/Document/Pages?pageRange=1-2', { value: [{ hasText: true }, { hasText: false }] }],
    ['v2', 'Entries/20/Document/Pages/2/Text', { text: 'Terms and conditions of sale.' }],
    ['v2', 'FieldDefinitions/8', { name: 'Status', fieldType: 'List' }],
    ['v1', 'TemplateDefinitions?templateName=Letter', { value: [{ id: 3, fieldCount: 3 }] }],
    ['v2', 'TemplateDefinitions/1/FieldDefinitions?$skip=10', { value: [{ groupName: 'Lines' }] }],
    ['v1', 'TemplateDefinitions/Fields?templateName=Contract&$top=1', { value: [{ isRequired: true }] }],
    ['v2', 'TagDefinitions?$top=0&$count=true', { '@odata.count': 3 }],
    ['v1', 'LinkDefinitions/1', { sourceLabel: 'Supersedes' }],
    ['v2', 'AuditReasons?$skip=2', { value: [{ auditEventType: 'ExportDocument' }] }],
    ['v1', 'AuditReasons', { exportDocument: [{ id: 3 }] }],
  ])('%s %s', async (api, path, json) => {
    const { call } = await archive({}, api);
    expect(await call(`GET ${path}`)).toMatchObject({ status: 200, json });
  });

  it.each([
    ['Entries/999', 404, 9001],
    ['../Other/Entries/1', 404, 9018],
    ['TemplateDefinitions?templateName=None', 404, 204],
    ['Entries/20/Folder/Children', 400, undefined],
    [`${INVOICES}?$top=151`, 400, undefined],
    [`${INVOICES}?$filter=x`, 400, undefined],
    [`${INVOICES}?$orderby=Vendor`, 400, undefined],
    [`${INVOICES}?$select=colour`, 400, undefined],
    [`${INVOICES}?${'fields=Net&'.repeat(11)}`, 400, undefined],
  ])('refuses %s with %i', async (path, status, errorCode) => {
    const { call } = await archive();
    const { json } = await call(`GET ${path}`);
    expect([json.status, json.errorCode]).toEqual([status, errorCode]);
  });

  it('hides restricted entries from the guest, who cannot write', async () => {
    const { sandbox } = await archive();
    const call = await signedIn(sandbox, 'v2', sandbox.users.guest);
    expect((await call(`GET Entries/${ids.salaries}`)).json).toMatchObject({ status: 403, errorCode: 9013 });
    expect(idsIn(await call('GET Entries/1/Folder/Children'))).not.toContain(ids.humanResources);
    expect(idsIn(await call('POST SimpleSearches', { searchCommand: '{LF:ID=32} | {LF:ID=20}' }))).toEqual([20]);
    expect((await call('DELETE Entries/20')).status).toBe(403);
  });
});

describe('a listing', () => {
  it('comes in pages of 150, or of the preferred size', async () => {
    const { call } = await archive({ entries: 300 });
    const first = await call(`GET ${INVOICES}?$count=true`);
    const second = await call(`GET ${first.json['@odata.nextLink']}`);
    expect([first.json['@odata.count'], idsIn(first).length, idsIn(second).length]).toEqual([182, 150, 32]);
    expect(second.json).not.toHaveProperty(['@odata.nextLink']);
    expect(idsIn(await call(`GET ${INVOICES}`, undefined, { prefer: 'odata.maxpagesize=7' }))).toHaveLength(7);
  });

  it('has subtype properties only through $select, which replaces the default row', async () => {
    const { call } = await archive();
    expect((await call(`GET ${INVOICES}`)).json.value[0]).not.toHaveProperty('pageCount');
    const { json } = await call(`GET ${INVOICES}?$select=pageCount,targetId`);
    expect(json.value[0]).toEqual({
      id: 20,
      name: 'INV-0001 Acme Supplies',
      entryType: 'Document',
      rowNumber: 1,
      pageCount: 2,
    });
  });

  it('inlines only the first value of a field', async () => {
    const { call } = await archive();
    expect((await call(`GET ${INVOICES}?fields=Keywords&fields=Notes`)).json.value[0].fields).toMatchObject([
      { values: ['office'], hasMoreValues: true },
      { values: [], hasMoreValues: false },
    ]);
  });

  it.each([
    [{}, [4, 3, 5, 2]],
    [{ ignoresOrderBy: true }, [2, 3, 4, 5]],
  ])('orders names without regard to case (deviations %o)', async (deviations, expected) => {
    const { call, store } = await archive({ empty: true, laserfiche: { deviations } });
    for (const name of ['b', 'á', 'a', 'B']) store.addFolder({ name });
    expect(idsIn(await call('GET Entries/1/Folder/Children?$orderby=name asc,id desc'))).toEqual(expected);
  });

  it('counts only the page on a quirky v1', async () => {
    const { call } = await archive({ laserfiche: { deviations: { v1Quirks: true } } }, 'v1');
    expect((await call(`GET ${V1_INVOICES}?$count=true&$top=1`)).json['@odata.count']).toBe(1);
  });
});

describe('downloading', () => {
  it('gives a link that works once, and only without a token', async () => {
    const { call, sandbox, store } = await archive();
    const anonymous = clientOf(sandbox.laserfiche.url);
    const link = `GET ${(await call(`POST Entries/${ids.report}/Export`, { part: 'Edoc' })).json.value}`;
    expect((await call(link)).status).toBe(400);
    const { bytes, headers } = await anonymous(link);
    expect(bytes).toEqual(store.fileBytes(ids.report));
    expect(headers.get('content-disposition')).toContain(encodeURIComponent('relazione più 日本.pdf'));
    expect(await anonymous(link)).toMatchObject({ status: 404, text: '' });
  });

  it('can demand an audit reason', async () => {
    const { call } = await archive({ laserfiche: { requireAuditReason: true } });
    expect((await call('POST Entries/20/Export', { part: 'Text' })).status).toBe(400);
    expect((await call('POST Entries/20/Export', { part: 'Text', auditReasonId: 3 })).status).toBe(200);
    expect((await call('DELETE Entries/20', { auditReasonId: 3 })).status).toBe(400);
  });

  it('streams a file on v1, whole or in part', async () => {
    const { call } = await archive({}, 'v1');
    expect((await call(`GET ${V1_FILE}`)).text).toBe('Call the bank on Monday.\n');
    expect((await call(`HEAD ${V1_FILE}`)).headers.get('content-length')).toBe('25');
    expect(await call(`GET ${V1_FILE}`, undefined, { range: 'bytes=9-12' })).toMatchObject({
      status: 206,
      text: 'bank',
    });
  });

  it('serves a page as a PNG', async () => {
    const { call } = await archive();
    expect((await call('GET Entries/20/Document/Pages/1/Image')).bytes.toString('latin1', 1, 4)).toBe('PNG');
  });
});
