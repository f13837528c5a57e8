import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, inject, it, onTestFinished } from 'vitest';
import { range } from '../end-to-end/samples.js';
import { GUEST, sharedWorld, startWorld, type World } from '../harness.js';

const PAGE = `query ($sources: [ID!] = ["archive"], $filter: EntryFilter, $orderBy: [EntryOrder!], $first: Int! = 50, $after: String,
  $last: Int, $before: String, $offset: Int, $counts: Boolean! = false) {
  search(sources: $sources, filter: $filter, orderBy: $orderBy, first: $first, after: $after, last: $last, before: $before, offset: $offset) {
    totalCount @include(if: $counts) pageInfo { hasNextPage startCursor endCursor } nodes { id } } }`;

async function page(world: World, variables: object, headers?: Record<string, string>) {
  let data: any;
  const { archive, works } = await world.callsDuring(async () => (data = await world.data(PAGE, variables, headers)));
  const { nodes, pageInfo, totalCount } = data.search;
  const ids = nodes.map(({ id }: any) => Number(/\d+$/.exec(id))) as number[];
  return { ids, totalCount, ...pageInfo, calls: archive.length + works.length };
}

/** Signs in and loads the definitions, so that they are not counted. */
const warm = (world: World) => page(world, { filter: { template: 'Invoice', fields: [{ name: 'Amount', eq: 0 }] } });

async function replicaWith(world: World, change: (config: any) => void) {
  const { config } = world;
  change((world.config = structuredClone(config)));
  return world.replica().finally(() => (world.config = config));
}

const idsOf = (entries: { id: number }[]) => entries.map(({ id }) => id);

describe.each(['even', 'skewed', 'followsId', 'ties', 'blanks'] as const)(
  'invoices that are spread as %s',
  (distribution) => {
    const isThorough = inject('isThorough');
    const world = sharedWorld({
      sandbox: {
        entries: isThorough ? 12_000 : 1200,
        distribution,
        laserfiche: { deviations: { cutsBeforeSorting: true } },
      },
      configure: (config) => (config.limits.scanRows = 100),
      skipsContract: true,
    });
    const orders = ['Amount', 'Due Date', 'Vendor'].flatMap((field) =>
      ['ASC', 'DESC'].map((direction) => ({ field, direction })),
    );

    it.each(orders.filter((_, index) => isThorough || index % 3 === distribution.length % 3))(
      'take few calls by $field $direction',
      async (key) => {
        await warm(world);
        const list = { filter: { template: 'Invoice' }, orderBy: [key] };
        const [first, again] = [await page(world, list), await page(world, list)];
        const pages = [again];
        while (pages.length < 7) pages.push(await page(world, { ...list, after: pages.at(-1).endCursor }));
        const skipped = await page(world, { ...list, offset: 300 });

        expect(first.calls).toBeLessThanOrEqual(15);
        expect(again.calls).toBeLessThanOrEqual(5);
        expect(pages.slice(1).reduce((sum, { calls }) => sum + calls, 0) / 6).toBeLessThanOrEqual(4);
        expect(skipped.calls).toBeLessThanOrEqual(35);
        expect([again.ids, skipped.ids]).toEqual([first.ids, pages[6].ids]);
        if (key.field === 'Vendor') return;
        const valueOf = ({ fields }: any) =>
          (key.field === 'Amount' ? Number : Date.parse)(fields[key.field][0] ?? 'blank');
        const sign = key.direction === 'ASC' ? 1 : -1;
        const invoices = world.sandbox.laserfiche.store.entries().filter(({ template }) => template === 'Invoice');
        const filled = invoices
          .filter((entry) => !isNaN(valueOf(entry)))
          .sort((a, b) => sign * (valueOf(a) - valueOf(b)) || a.id - b.id);
        const wanted = idsOf([...filled, ...invoices.filter((entry) => isNaN(valueOf(entry)))]);
        expect(pages.flatMap(({ ids }) => ids)).toEqual(wanted.slice(0, 350));
      },
    );
  },
);

describe('a large repository with a call budget', () => {
  const NOW = Date.parse('2099-12-01T22:00:00Z');
  const ago = (minutes: number) => new Date(NOW - minutes * 60_000).toISOString().replace('.000', '');
  const world = sharedWorld({
    sandbox: { entries: 1000 },
    skipsContract: true,
    configure(config, { laserfiche: { store } }) {
      config.sources.archive.callsPerMinute = 100_000;
      store.addFolder({ id: 9000, name: 'Queue' });
      for (const index of range(5500)) {
        const modified = index < 5200 ? ago(1200) : ago(index === 5300 ? 1 : 3000);
        store.addDocument({ id: 10_000 + index, parentId: 9000, name: `Job ${10_000 + index}`, modified });
      }
      for (const [id, name] of [
        [9100, 'Plans [old]'],
        [9200, 'Y2 "rough"'],
        [9300, 'Plans (old)'],
      ] as const) {
        store.addFolder({ id, name });
        store.addFolder({ id: id + 1, parentId: id, name: 'Queue' });
        store.addFolder({ id: id + 2, parentId: id + 1, name: 'Deep' });
        for (const parentId of [id, id + 1, id + 2]) store.addDocument({ id: parentId + 10, parentId, name: 'Plan' });
      }
    },
  });
  const queue = { inFolder: { id: 'archive:9000', recursive: false } };

  it('finds and counts what has changed since an instant', async () => {
    await warm(world);
    const recent = await page(world, { filter: { modifiedAt: { gt: ago(5) } }, counts: true });
    expect(recent).toMatchObject({ ids: [15_300], totalCount: 1 });
    const many = await page(world, { filter: { modifiedAt: { gt: ago(1500).replace('Z', '.25Z') } }, counts: true });
    expect(many.totalCount).toBe(5201);
    expect(Math.max(recent.calls, many.calls)).toBeLessThanOrEqual(8);
  });

  it('counts by whole days and their edges, where times are not sent', async () => {
    const own = await replicaWith(world, (config) => (config.sources.archive.evaluateInGateway = ['times']));
    const gte = '2025-06-04T12:00:00Z';
    const wanted = world.sandbox.laserfiche.store.entries().filter(({ created }) => created >= gte).length;
    const { archive } = await world.callsDuring(async () => {
      expect((await own.data(PAGE, { filter: { createdAt: { gte } }, counts: true })).search.totalCount).toBe(wanted);
    });
    expect(archive.length).toBeLessThanOrEqual(7);
  });

  it.each(['DESC', 'ASC'])('reads only up to a bound in %s order, where times are not sent', async (direction) => {
    const own = await replicaWith(world, (config) => (config.sources.archive.evaluateInGateway = ['times']));
    const list = { filter: { modifiedAt: { gt: ago(5) } }, orderBy: [{ by: 'MODIFIED_AT', direction }] };
    const { archive } = await world.callsDuring(async () => {
      expect((await own.data(PAGE, list)).search.nodes).toEqual([{ id: 'archive:15300' }]);
    });
    expect(archive.length).toBeLessThanOrEqual(direction === 'DESC' ? 6 : 16);
  });

  it.each([9100, 9200])('searches below folder %i, whose path cannot be written, at its own cost', async (id) => {
    const inFolder = { id: `archive:${id}`, recursive: true };
    const below = await page(world, { filter: { inFolder }, counts: true });
    expect(below).toMatchObject({ ids: [id + 1, id + 2, id + 10, id + 11, id + 12], totalCount: 5 });
    expect(below.calls).toBeLessThanOrEqual(14);
    const direct = await page(world, {
      filter: { inFolder: { id: `archive:${id + 1}`, recursive: false }, kinds: ['DOCUMENT'] },
    });
    expect([direct.ids, direct.calls <= 7]).toEqual([[id + 11], true]);
  });

  it('refuses a scan as soon as it knows the size', async () => {
    const variables = { filter: queue, orderBy: [{ field: 'Keywords' }] };
    const { archive } = await world.callsDuring(async () => {
      expect(await world.error(PAGE, variables)).toMatchObject({
        code: 'SCAN_LIMIT',
        message: expect.stringContaining('more than 5000 rows'),
      });
    });
    expect(archive.length).toBeLessThanOrEqual(3);

    const tight = await replicaWith(world, (config) => {
      config.sources.archive.callsPerMinute = 40;
      config.limits.scanRows = 6000;
    });
    const refused = await world.callsDuring(async () => {
      expect((await tight.error(PAGE, variables)).message).toMatch(/Try again in/);
    });
    expect(refused.archive.length).toBeLessThanOrEqual(5);
  });

  it('refuses a recheck whose own search finds more than the scan limit', async () => {
    const filter = { or: [{ laserfiche: { id: { gt: 0 } } }, { name: { contains: '?' } }] };
    expect(await world.error(PAGE, { filter })).toMatchObject({ code: 'SCAN_LIMIT' });
  });

  it('skips rows in the source where that sorts them, and else only so many', async () => {
    const deep = await page(world, {
      filter: queue,
      orderBy: [{ by: 'NAME', direction: 'DESC' }],
      offset: 5400,
      first: 2,
    });
    expect([deep.ids, deep.calls]).toEqual([[10_099, 10_098], 2]);
    const byField = { orderBy: [{ field: 'Amount' }], offset: 10_001 };
    expect((await page(world, byField)).ids).toEqual([]);
    for (const index of range(4000))
      world.sandbox.laserfiche.store.addDocument({ id: 20_000 + index, name: 'More', modified: ago(9000) });
    expect(await world.error(PAGE, byField)).toMatchObject({
      code: 'SCAN_LIMIT',
      message: expect.stringContaining('at most 10000'),
    });
  });

  it.each([
    [[], 11],
    [[{ by: 'NAME' }], 11],
    [[{ by: 'NAME' }], 200],
  ])('goes on in a work queue by %j when %i rows of a page have left it', async (orderBy, count) => {
    const first = await page(world, { filter: queue, orderBy, first: 200, offset: 1000 });
    const wanted = await page(world, { filter: queue, orderBy, first: 200, after: first.endCursor });
    const { store } = world.sandbox.laserfiche;
    for (const id of first.ids.slice(0, count)) store.move(store.entry(id), 1);
    const next = await page(world, { filter: queue, orderBy, first: 200, after: first.endCursor });
    expect([next.ids, next.calls <= 5]).toEqual([wanted.ids, true]);
  });

  it("keeps one user's hints from another", async () => {
    const list = { filter: { template: 'Invoice' }, orderBy: [{ field: 'Vendor', direction: 'DESC' }], first: 100 };
    await page(world, list);
    world.sandbox.laserfiche.clearCalls();
    const { endCursor } = await page(world, list, GUEST);
    const sent = JSON.stringify(world.sandbox.laserfiche.calls.map(({ body }) => body));
    expect(sent + Buffer.from(endCursor, 'base64url').toString()).not.toContain('Zenith');
  });
});

describe('a server whose ranges cannot be trusted', () => {
  it.each([
    ['refuses them', () => ({ status: 400, json: { title: 'No such operator.' } })],
    ['finds nothing in them', () => ({ status: 200, json: { value: [] } })],
  ])('and %s has a short list read whole', async (_, reply) => {
    const world = await startWorld({ skipsContract: true });
    const list = { filter: { template: 'Invoice' }, orderBy: [{ field: 'Vendor' }] };
    const wanted = await page(world, { ...list, first: 1000 });
    world.sandbox.laserfiche.intercept(({ call }) =>
      /\[Vendor\][<>]/.test((call.body as any)?.searchCommand) ? reply() : undefined,
    );
    const first = await page(world, list);
    const second = await page(world, { ...list, after: first.endCursor });
    expect([...first.ids, ...second.ids]).toEqual(wanted.ids.slice(0, 100));
  });
});

it('a date-time field is paged without loss where clocks change', async () => {
  const world = await startWorld({
    sandbox: { empty: true },
    configure(config, { laserfiche: { store } }) {
      config.sources.archive.timeZone = 'Europe/Rome';
      store.defineField('Seen', 'DateTime');
      for (const index of range(360)) {
        const clock = new Date(Date.UTC(2026, index % 2 ? 2 : 9, index % 2 ? 29 : 25, 1, (index * 7) % 180));
        store.addDocument({ id: 100 + index, name: 'Note', fields: { Seen: clock.toISOString().slice(0, 19) } });
      }
    },
  });
  const ids = [];
  for (let last; last?.hasNextPage ?? true; ids.push(...last.ids)) {
    last = await page(world, { orderBy: [{ field: 'Seen' }], first: 40, after: last?.endCursor });
  }
  expect(ids.toSorted((a, b) => a - b)).toEqual(range(360, 100));
});

describe.each([{}, { shufflesTies: true }])('a large Jamio catalog with %j', (deviations) => {
  const vendorOf = (serial: number) => (serial % 50 ? `Vendor ${serial % 3}` : null);
  const SERIALS = range(5400, 1);
  const world = sharedWorld({
    sandbox: { empty: true, jamio: { deviations } },
    configure(config, { jamio: { store } }) {
      const { url, catalogUrl } = store.defineModel('Bill', { Vendor: 'String' });
      config.sources.works.templates = { Bill: { model: url, catalog: catalogUrl, fields: { Vendor: 'text' } } };
      for (const serial of SERIALS.toReversed()) {
        store.addRecord('Bill', {
          id: String(serial).padStart(32, '0'),
          name: `B${99_999 - serial}`,
          fields: { Vendor: vendorOf(serial) },
        });
      }
    },
  });
  const list = { sources: ['works'], orderBy: [{ field: 'Vendor' }] };
  const wanted = ['Vendor 0', 'Vendor 1', 'Vendor 2', null].flatMap((vendor) =>
    SERIALS.filter((serial) => vendorOf(serial) === vendor),
  );

  it('is paged through long runs of ties, both ways', async () => {
    const first = await page(world, { ...list, first: 1000 });
    const second = await page(world, { ...list, first: 1000, after: first.endCursor });
    const last = await page(world, { ...list, last: 200 });
    const before = await page(world, { ...list, last: 50, before: last.startCursor });
    expect([...first.ids, ...second.ids]).toEqual(wanted.slice(0, 2000));
    expect([...before.ids, ...last.ids]).toEqual(wanted.slice(-250));
    expect(before.calls).toBeLessThanOrEqual(5);
  });

  it('is scanned for only a few aliases of a request at a time', async () => {
    let [open, most] = [0, 0];
    const stop = world.sandbox.jamio.intercept(async ({ call }) => {
      if (!call.path.endsWith('/Catalog')) return;
      most = Math.max(most, ++open);
      await sleep(20);
      open--;
      return { status: 200, json: { TotalCount: 0, ItemList: [] } };
    });
    onTestFinished(stop);
    const alias = (index: number) =>
      `a${index}: search(sources: ["works"], filter: { name: { endsWith: "${index}" } }) { totalCount }`;
    expect(Object.keys(await world.data(`{ ${range(20).map(alias).join(' ')} }`))).toHaveLength(20);
    expect(most).toBeLessThanOrEqual(4);
  });

  it('does not end at a stray blank among the values', async () => {
    const ItemList = range(1200).map((serial) => ({
      Name: 'x',
      Url: `/0/Data/${serial}`,
      Fields: { Vendor: serial < 5 || serial === 700 ? null : `V${1000 + serial}` },
    }));
    const stop = world.sandbox.jamio.intercept(({ call }) => {
      const { PageSize, PageNumber } = call.body as any;
      const size = Math.min(PageSize < 0 ? 100 : PageSize, 100);
      const rows = ItemList.slice((PageNumber - 1) * size, PageNumber * size);
      return PageSize ? { status: 200, json: { TotalCount: 1200, ItemList: rows } } : undefined;
    });
    onTestFinished(stop);
    expect(await world.error(PAGE, { ...list, last: 600 })).toMatchObject({ code: 'SOURCE_ERROR' });
  });

  it('refuses a run that is longer than the scan limit', async () => {
    const own = await replicaWith(world, (config) => (config.limits.scanRows = 1500));
    expect(await own.error(PAGE, list)).toMatchObject({ code: 'SCAN_LIMIT', message: expect.stringContaining('tie') });
  });

  it.skipIf('shufflesTies' in deviations)('is read in pages where one reply would be too large', async () => {
    const own = await replicaWith(world, (config) => (config.limits.maxReplyBytes = 160_000));
    const { nodes } = (await own.data(PAGE, { ...list, first: 2 })).search;
    expect(nodes.map(({ id }: any) => Number(/\d+$/.exec(id)))).toEqual(wanted.slice(0, 2));
  });

  it('is scanned past 5,000 rows, if its pages hold together', async () => {
    const byName = { sources: ['works'], orderBy: [{ by: 'NAME' }], first: 3, counts: true };
    if ('shufflesTies' in deviations) expect(await world.error(PAGE, byName)).toMatchObject({ code: 'SOURCE_ERROR' });
    else expect(await page(world, byName)).toMatchObject({ ids: [5400, 5399, 5398], totalCount: 5400 });
  });
});
