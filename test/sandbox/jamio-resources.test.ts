import { describe, expect, it } from 'vitest';
import { SAMPLE_IDS } from '../../src/sandbox/index.js';
import { clientOf, jamioAs, multipart, sandboxWith } from './harness.js';

const ids = SAMPLE_IDS.jamio;
const REPOSITORY = '0123456789ABCDEF0123456789ABCDEF';
const ModelReference = { Url: `/${REPOSITORY}/Model/AAAA0000AAAA0000AAAA0000AAAA0000` };
const $type = 'openwork.Information.FieldDictionary, openwork.Base';
const INVOICE = `Data/${ids.invoice}`;

describe('a session', () => {
  it('is opened, used and closed', async () => {
    const { jamio, users } = await sandboxWith();
    const login = { IdentityRepositoryName: 'acme', UserName: users.mario.username, Password: users.mario.password };
    const call = clientOf(jamio.url, { Token: (await clientOf(jamio.url)('POST Session', login)).json.Token });
    expect((await call('GET Session/current')).json.IdentityReference.Name).toBe('Mario Rossi');
    expect(jamio.openSessions()).toBe(1);
    await call('DELETE Session/current');
    expect([(await call(`GET ${INVOICE}`)).status, jamio.openSessions()]).toEqual([401, 0]);
  });

  it.each([
    { username: 'demo', password: 'wrong' },
    { username: 'locked', password: 'locked' },
    { username: '', password: '' },
  ])('is refused to %o', async (user) => {
    expect((await jamioAs(await sandboxWith(), user)(`GET ${INVOICE}`)).status).toBe(401);
  });
});

describe('a record', () => {
  it('is read with or without its repository, with 7-digit dates', async () => {
    const call = jamioAs(await sandboxWith());
    const { json } = await call(`GET ${INVOICE}`);
    expect(json).toMatchObject({
      Fields: { $type, Importo: 1830.75, Scadenza: '2024-04-30T00:00:00.0000000+02:00' },
      Created: { Date: '2024-03-05T10:15:30.4524544+01:00' },
    });
    expect((await call(`GET ${REPOSITORY}/${INVOICE}`)).json).toEqual(json);
    expect((await call(`GET ${'F'.repeat(32)}/${INVOICE}`)).status).toBe(404);
  });

  it('is created from a draft, and deleted', async () => {
    const call = jamioAs(await sandboxWith());
    const draft = (await call(`GET Data/New?modelUrl=${ModelReference.Url}`)).json;
    const body = JSON.stringify({ ...draft, Name: 'New' }).replace('"Importo":null', '"Importo":9999999999999.12345');
    const location = (await call('POST Data', body, { 'content-type': 'application/json' })).headers.get('location');
    expect((await call(`GET ${location}`)).text).toContain('"Importo":9999999999999.12345');
    await call(`DELETE ${location}`);
    expect((await call(`GET ${location}`)).status).toBe(404);
  });

  it('survives a round trip, and loses what a PUT omits', async () => {
    const sandbox = await sandboxWith();
    const call = jamioAs(sandbox);
    const record = sandbox.jamio.store.record(ids.invoice);
    const before = structuredClone({ fields: record.fields, properties: record.properties });
    expect((await call(`PUT ${INVOICE}`, (await call(`GET ${INVOICE}`)).json)).status).toBe(204);
    expect(record).toMatchObject(before);
    await call(`PUT ${INVOICE}`, { Name: 'A', ModelReference, Fields: { $type, Pagata: true } });
    expect([record.fields.Pagata, record.fields.Importo, record.properties]).toEqual([true, null, {}]);
  });

  it.each([
    [{ Fornitore: 'A' }, 'Fields must begin with "$type"'],
    [{ Fornitore: 'A', $type }, 'Fields must begin with "$type"'],
    [{ $type, Responsabile: { Url: '/0/Identity/0' } }, 'Responsabile must begin with "$type"'],
    [
      { $type, Colore: 1, Scadenza: '31/12/2026' },
      'Colore is not a field of Fattura - Scadenza must be of type DateTime',
    ],
    [{ $type, Note: 'one' }, 'Note must be a list'],
  ])('refuses %j, with the details in the reason phrase alone', async (Fields, reason) => {
    const answer = await jamioAs(await sandboxWith())('POST Data', { Name: 'A', ModelReference, Fields });
    expect(answer.reason).toContain(reason);
    expect(answer.json).toEqual({
      ErrorCode: 'ERR_ValidationFailed',
      ErrorMessage: 'Validazione della risorsa fallita.',
    });
  });

  it.each([
    ['guest', `GET Data/${ids.restrictedInvoice}`, 403],
    ['guest', `DELETE ${INVOICE}`, 403],
    ['guest', `GET Notification/${ids.notification}`, 403],
    ['demo', `GET Notification/${ids.notification}`, 200],
    ['demo', 'GET 0/Identity/0', 200],
    ['demo', `DELETE Data/${ids.frozenInvoice}`, 409],
  ] as const)('as %s, %s is %i', async (user, route, status) => {
    const sandbox = await sandboxWith();
    expect((await jamioAs(sandbox, sandbox.users[user])(route)).status).toBe(status);
  });
});

describe('an attachment', () => {
  it('is uploaded, downloaded and removed', async () => {
    const call = jamioAs(await sandboxWith());
    const location = (await call(`POST ${INVOICE}/Attachment`, multipart(null, ['any', 'a.txt', 'bytes']))).headers.get(
      'location',
    );
    expect((await call(`GET ${location}`)).text).toBe('bytes');
    await call(`DELETE ${location}`);
    expect((await call(`GET ${INVOICE}/Attachment/Info`)).json).toMatchObject([{ FileName: 'fattura.pdf' }]);
  });

  it.each([
    ['più 日本.pdf', 'più 日本.pdf'],
    ['a"b\n:c.txt', 'a_b__c.txt'],
    ['NUL.txt', 'NUL_.txt'],
    [' ', 'No_Name'],
  ])('named %j is stored as %s', async (given, FileName) => {
    const call = jamioAs(await sandboxWith());
    await call(
      `POST ${INVOICE}/Attachment?fileName=${encodeURIComponent(given)}`,
      multipart(null, ['file', 'x', 'bytes']),
    );
    expect((await call(`GET ${INVOICE}/Attachment/Info`)).json[1]).toMatchObject({ FileName, FileLength: 5 });
  });

  it('can be on a moved route', async () => {
    const sandbox = await sandboxWith({ jamio: { deviations: { movedDownload: true } } });
    const route = `GET ${INVOICE}/Attachment/${sandbox.jamio.store.record(ids.invoice).attachments[0]?.id}`;
    const call = jamioAs(sandbox);
    expect([(await call(route)).status, (await call(`${route}/Content`)).status]).toEqual([404, 200]);
  });
});

describe('an event', () => {
  it('is published only for a known model, and needs $type as a message', async () => {
    const sandbox = await sandboxWith();
    const call = jamioAs(sandbox);
    const event = { ModelReference: { Url: sandbox.jamio.store.defineEvent('Ping') }, Fields: { $type, Count: 2 } };
    expect((await call('POST Event/Custom', event)).json).toEqual({ ResponseValue: true });
    expect((await call('POST Event/Custom', { ModelReference })).json).toEqual({ ResponseValue: false });
    expect((await call('POST Event/Message', event)).status).toBe(400);
    expect(sandbox.jamio.store.events).toEqual([{ name: 'Ping', fields: { Count: 2 }, by: 'demo' }]);
  });
});
