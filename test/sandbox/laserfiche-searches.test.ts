import { afterEach, describe, expect, it, vi } from 'vitest';
import { archive, idsIn, signedIn } from './harness.js';

const invoices = { searchCommand: '{[Invoice]}' };

afterEach(() => void vi.useRealTimers());

describe('a simple search', () => {
  it('stops at 100 rows with a 206, and leaves their paths null', async () => {
    const { call } = await archive({ entries: 300 });
    const answer = await call('POST SimpleSearches', invoices);
    expect([answer.status, idsIn(answer).length]).toEqual([206, 100]);
    expect(answer.json.value[0]).toMatchObject({ fullPath: null, folderPath: null });
  });

  it('is 204 on v1 when it finds nothing', async () => {
    const { call } = await archive({}, 'v1');
    expect((await call('POST SimpleSearches', { searchCommand: 'nothing' })).status).toBe(204);
  });

  it('can be too long', async () => {
    const { call } = await archive({ laserfiche: { maxSearchLength: 5 } });
    expect((await call('POST SimpleSearches', invoices)).status).toBe(413);
  });
});

describe('an asynchronous search', () => {
  it('is polled, paged and closed', async () => {
    const { call, sandbox } = await archive({ entries: 300, laserfiche: { taskMs: 20 } });
    const { taskId } = (await call('POST Searches/SearchAsync', invoices)).json;
    expect((await call(`GET Tasks?taskIds=${taskId}`)).json.value).toMatchObject([{ status: 'Completed' }]);
    expect(idsIn(await call(`GET Searches/${taskId}/Results?$skip=150`))).toHaveLength(32);
    expect(sandbox.laserfiche.openSearches()).toBe(1);
    expect((await call(`DELETE Tasks?taskIds=${taskId}`)).json.value).toMatchObject([{ result: true }]);
    expect((await call(`GET Searches/${taskId}/Results`)).status).toBe(404);
  });

  it("holds one of its user's two slots until it is closed or expires", async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const { call, sandbox } = await archive();
    await call('POST Searches/SearchAsync', invoices);
    await call('POST Searches/SearchAsync', invoices);
    expect((await call('POST Searches/SearchAsync', invoices)).status).toBe(429);
    expect((await call('POST SimpleSearches', invoices)).status).toBe(429);
    const guest = await signedIn(sandbox, 'v2', sandbox.users.guest);
    expect((await guest('POST SimpleSearches', invoices)).status).toBe(200);
    vi.advanceTimersByTime(5 * 60_000);
    expect((await call('POST SimpleSearches', invoices)).status).toBe(200);
  });

  it('reports a syntax error through its task', async () => {
    const { call } = await archive();
    await call('POST Searches/SearchAsync', { searchCommand: '{' });
    expect((await call('GET Tasks')).json.value).toMatchObject([{ status: 'Failed', errors: [{ errorCode: 9084 }] }]);
  });

  it.each([
    [202, 'InProgress', 'acme', 60_000],
    [201, 'Completed', 'acme', 0],
    [200, 'Failed', '{', 0],
  ])('answers %i on v1 when it is %s', async (status, state, searchCommand, taskMs) => {
    const { call } = await archive({ laserfiche: { taskMs } }, 'v1');
    const { token } = (await call('POST Searches', { searchCommand })).json;
    expect(await call(`GET Searches/${token}`)).toMatchObject({ status, json: { status: state } });
    expect((await call(`DELETE Searches/${token}`)).json).toEqual({ value: true });
  });

  it('refuses paging options on a quirky v1', async () => {
    const { call } = await archive({ laserfiche: { deviations: { v1Quirks: true } } }, 'v1');
    const { token } = (await call('POST Searches', invoices)).json;
    expect((await call(`GET Searches/${token}/Results?$skip=1`)).status).toBe(400);
    expect((await call('POST SimpleSearches?$top=1', invoices)).status).toBe(400);
    expect(idsIn(await call(`GET Searches/${token}/Results`))).toEqual([20, 21]);
  });
});

describe('order and precision', () => {
  it('sorts by a key of the folder browser, with rows that lack it first', async () => {
    const { call } = await archive();
    const searchCommand = '{LF:ID=2} | {LF:ID=20} | {LF:ID=25} | {LF:ID=26}';
    expect(idsIn(await call('POST SimpleSearches?$orderby=pageCount', { searchCommand }))).toEqual([2, 26, 20, 25]);
  });

  it.each([
    [false, ['a c', 'ab']],
    [true, ['ab', 'a c']],
  ])('with ignoresPunctuation %s sorts %j', async (ignoresPunctuation, names) => {
    const { call, sandbox } = await archive({ laserfiche: { deviations: { ignoresPunctuation } } });
    for (const name of names) sandbox.laserfiche.store.addFolder({ name, parentId: 6 });
    const { json } = await call('GET Entries/6/Folder/Children?$orderby=name');
    expect(json.value.map(({ name }: any) => name)).toEqual(names);
  });

  it.each([
    [false, 1149],
    [true, 1099],
  ])('with cutsBeforeSorting %s starts at id %i', async (cutsBeforeSorting, id) => {
    const { call } = await archive({ entries: 150, laserfiche: { deviations: { cutsBeforeSorting } } });
    const searchCommand = '{LF:ID>=1000}';
    expect(idsIn(await call('POST SimpleSearches?$orderby=id desc', { searchCommand }))[0]).toBe(id);
  });

  it.each([
    [undefined, '14:00:30', { value: [] }],
    ['toTheMinute', '14:00:30', { value: [{ id: 22 }] }],
    ['toTheMinute', '09:00:00', { value: [] }],
    ['ignored', '09:00:00', { value: [{ id: 22 }] }],
    ['refused', '14:00:00', { status: 400 }],
  ] as const)('with searchTimes %s reads %s', async (searchTimes, time, json) => {
    const { call } = await archive({ laserfiche: { deviations: { searchTimes } } });
    expect(
      (await call('POST SimpleSearches', { searchCommand: `{LF:Modified="2024-06-10 ${time}"}` })).json,
    ).toMatchObject(json);
  });
});
