import { describe, expect, it, onTestFinished } from 'vitest';
import { skippableClock } from '../clock.js';
import { ownId, range, record } from '../end-to-end/samples.js';
import { sharedWorld, smallWorld, type World } from '../harness.js';
import { addInvoice, BATCH, fieldsOf, hasRedis, holdReply, setting, sharedRedis, UPDATE } from './scene.js';
import { lagSearches } from './stale-search.js';

const invoicesIn = (world: World, count: number) => range(count).map(() => addInvoice(world.sandbox));
const taxing = (invoices: { id: string }[], tax = 1) => ({
  items: invoices.map(({ id }) => setting(id, { Tax: tax })),
});
const codesOf = (results: any[]) => results.map(({ code }) => code);

describe('updateEntries', () => {
  const redis = sharedRedis();
  const world = sharedWorld({
    sandbox: { entries: 0 },
    configure: (config) => (config.redis = redis.url || undefined),
  });

  it('changes 50 documents in at most 60 calls, also straight after other writes to them', async () => {
    const invoices = invoicesIn(world, 50);
    for (const tax of [1, 2]) {
      const items = invoices.map(({ id }) => setting(id, { Tax: tax, Status: 'Paid' }, { addTags: ['Reviewed'] }));
      const { archive } = await world.callsDuring(async () => {
        const { results } = await world.data(BATCH, { items });
        expect(results.map(({ id, entry }: any) => [id, entry.field.value])).toEqual(
          invoices.map(({ id }) => [id, `10${tax}`]),
        );
      });
      expect(archive.length).toBeLessThanOrEqual(tax === 1 ? 60 : 53);
      for (const { stored } of invoices)
        expect(stored).toMatchObject({ fields: { Amount: [`10${tax}`] }, tags: ['Reviewed'] });
      await world.data(UPDATE, setting(invoices[0]!.id, { Vendor: 'Other' }));
    }
  });

  it("gives each item its own outcome, and applies one entry's items in order", async () => {
    const [a, b, c] = invoicesIn(world, 3) as any[];
    const locked = addInvoice(world.sandbox, { lockedBy: 'mario' });
    const { results } = await world.data(BATCH, {
      items: [
        setting(a.id, { Net: 5 }),
        setting('archive:999999', { Net: 5 }),
        setting(record(1), { Fornitore: 'Batch' }),
        setting(b.id, { Net: 'five' }),
        setting('nonsense', { Net: 5 }),
        setting(c.id, { Net: 5 }, { expect: fieldsOf({ Net: 99 }) }),
        setting(locked.id, { Net: 5 }),
        setting(a.id, { Tax: 6, Keywords: ['x', 'y'] }, { expect: fieldsOf({ Net: 5 }) }),
        { id: b.id, input: { addLinks: [{ label: 'Supersedes', entry: c.id }] } },
        setting('archive:6', { Notes: 'folder' }),
      ],
    });
    const refused = [null, 'NOT_FOUND', null, 'BAD_USER_INPUT', 'BAD_USER_INPUT', 'CONFLICT', 'LOCKED'];
    expect(codesOf(results)).toEqual([...refused, null, null, null]);
    expect([a, b, c].map(({ stored }) => stored.fields.Amount)).toEqual([['11'], ['120'], ['120']]);
    expect(world.sandbox.jamio.store.record(ownId(record(1))).fields.Fornitore).toBe('Batch');
    expect((await world.data(BATCH, { items: [] })).results).toEqual([]);
  });

  it.each([{ fields: fieldsOf({ Tax: 1 }) }, { addTags: ['Urgent'] }])('notices that %j was dropped', async (input) => {
    const invoices = invoicesIn(world, 3);
    const { id } = invoices[1]!.stored;
    const json = { id, name: 'x', entryType: 'Document' };
    const isDropped = (path: string) => path.endsWith(`/${id}/Document`);
    onTestFinished(
      world.sandbox.laserfiche.intercept(({ call }) => (isDropped(call.path) ? { status: 200, json } : undefined)),
    );
    const { results } = await world.data(BATCH, { items: invoices.map(({ id }) => ({ id, input })) });
    expect(codesOf(results)).toEqual([null, 'PARTIAL_WRITE', null]);
  });

  it.each(hasRedis ? ['this', 'another'] : ['this'])(
    'sees a write on %s replica that searches do not show yet',
    async (which) => {
      const invoices = invoicesIn(world, 3);
      const writer = which === 'this' ? world : await world.replica();
      onTestFinished(lagSearches(world.sandbox));
      await writer.data(UPDATE, setting(invoices[0]!.id, { Net: 5000 }));
      await writer.data(`mutation { removeTemplate(id: "${invoices[1]!.id}") { id } }`);
      const { results } = await world.data(BATCH, taxing(invoices));
      expect(results.map(({ entry }: any) => entry.field?.value)).toEqual(['5001', undefined, '101']);
      expect(invoices.map(({ stored }) => stored.fields.Amount)).toEqual([['5001'], undefined, ['101']]);
    },
  );

  it('never takes an expected value from a search', async () => {
    const invoices = invoicesIn(world, 2);
    onTestFinished(lagSearches(world.sandbox));
    invoices[0]!.stored.fields = { ...invoices[0]!.stored.fields, Net: ['7'] };
    const items = invoices.map(({ id }) => setting(id, { Net: 1 }, { expect: fieldsOf({ Net: 100 }) }));
    expect(codesOf((await world.data(BATCH, { items })).results)).toEqual(['CONFLICT', null]);
  });

  it('writes the others while one entry is busy', async () => {
    const invoices = invoicesIn(world, 3);
    const held = holdReply(world.sandbox.laserfiche, /PATCH/);
    const single = world.data(UPDATE, setting(invoices[0]!.id, { Net: 5000 }));
    await held.arrived;
    const batch = world.data(BATCH, taxing(invoices));
    await expect.poll(() => invoices.map(({ stored }) => stored.fields.Tax![0])).toEqual(['20', '1', '1']);
    held.release();
    await Promise.all([single, batch]);
    expect(invoices[0]!.stored.fields.Amount).toEqual(['5001']);
  });

  it('works for a caller who may not search', async () => {
    const invoices = invoicesIn(world, 2);
    onTestFinished(
      world.sandbox.laserfiche.intercept(({ call }) => (/Search/.test(call.path) ? { status: 403 } : undefined)),
    );
    expect(codesOf((await world.data(BATCH, taxing(invoices))).results)).toEqual([null, null]);
  });
});

describe('a batch that lacks calls', () => {
  it.each([
    ['TOO_LARGE', (config: any) => (config.limits.maxUpstreamCalls = 15)],
    ['RATE_LIMITED', (config: any) => ((config.sources.archive.callsPerMinute = 15), (config.limits.batchSeconds = 5))],
  ])('leaves the items that get %s untouched', async (refusal, configure) => {
    const world = await smallWorld({ configure });
    const invoices = invoicesIn(world, 20);
    const { results } = await world.data(BATCH, taxing(invoices));
    expect(new Set(codesOf(results))).toEqual(new Set([null, refusal]));
    expect(invoices.map(({ stored }) => stored.fields.Tax![0])).toEqual(
      codesOf(results).map((code) => (code ? '20' : '1')),
    );
    expect(world.sandbox.laserfiche.calls.length).toBeLessThanOrEqual(15);
  });

  it("waits for the next minute's", async () => {
    const world = await smallWorld({ configure: (config) => (config.sources.archive.callsPerMinute = 20) });
    const invoices = invoicesIn(world, 20);
    const clock = skippableClock();
    const batch = world.data(BATCH, taxing(invoices));
    await expect.poll(() => world.logs.some((line) => line.includes('"updateEntries"'))).toBe(true);
    expect(world.sandbox.laserfiche.calls.length).toBeLessThanOrEqual(20);
    clock.skip(63_000);
    expect(codesOf((await batch).results)).toEqual(Array(20).fill(null));
  });
});
