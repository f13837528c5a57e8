import { describe, expect, it } from 'vitest';
import { sharedWorld, startWorld, type Client } from '../harness.js';
import { ownId, range } from './samples.js';

const world = sharedWorld({ sandbox: { entries: 600 } });

const PAGE = `query ($filter: EntryFilter, $sources: [ID!], $orderBy: [EntryOrder!], $first: Int! = 1000, $after: String, $allowPartial: Boolean! = false) {
  search(filter: $filter, sources: $sources, orderBy: $orderBy, first: $first, after: $after, allowPartial: $allowPartial) {
    totalCount failures { source code } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } edges { cursor node { id } } } }`;

async function page(client: Client, variables: object) {
  const { edges, pageInfo, ...rest } = (await client.data(PAGE, variables)).search;
  return {
    ...rest,
    ...pageInfo,
    ids: edges.map(({ node }: any) => node.id) as string[],
    cursors: edges.map(({ cursor }: any) => cursor),
  };
}

describe('a cursor', () => {
  it.each([
    [[]],
    [[{ by: 'CREATED_AT', direction: 'DESC' }]],
    [[{ by: 'NAME' }]],
    [[{ field: 'Scadenza' }, { field: 'Due Date' }]],
  ])('of any edge continues on another replica, in the order %j', async (orderBy) => {
    const [all, replica] = await Promise.all([page(world, { orderBy }), world.replica()]);
    expect(new Set(all.ids).size).toBe(all.totalCount);
    for (const index of [0, 1, 99, 100, 150, 423, 640, all.ids.length - 30, all.ids.length - 2, all.ids.length - 1]) {
      const next = await page(replica, { orderBy, first: 7, after: all.cursors[index] });
      expect(next, `after row ${index}`).toMatchObject({
        ids: all.ids.slice(index + 1, index + 8),
        hasPreviousPage: true,
        hasNextPage: index + 8 < all.ids.length,
      });
    }
  });

  it.each([{ filter: { tag: 'Urgent' } }, { orderBy: [{ by: 'NAME' }] }, { sources: ['archive'] }])(
    'from another query is refused: %j',
    async (change) => {
      const { endCursor: after } = await page(world, { first: 1 });
      expect(await world.error(PAGE, { ...change, after })).toMatchObject({
        code: 'BAD_USER_INPUT',
        message: expect.stringContaining('another query'),
      });
    },
  );

  it('that is made up or edited is refused', async () => {
    const orderBy = [{ field: 'Amount' }];
    const [digest, streams] = JSON.parse(
      Buffer.from((await page(world, { orderBy, first: 1 })).endCursor, 'base64url').toString(),
    );
    streams[0][3][1] = ['not a number'];
    for (const after of ['nonsense', Buffer.from(JSON.stringify([digest, streams])).toString('base64url')]) {
      expect(await world.error(PAGE, { orderBy, after })).toMatchObject({ code: 'BAD_USER_INPUT' });
    }
  });

  it('is not needed for a count', async () => {
    expect(await page(world, { filter: { template: 'Letter' }, first: 0 })).toMatchObject({
      ids: [],
      totalCount: 120,
      hasNextPage: true,
      endCursor: null,
    });
  });
});

describe('the arguments of a page', () => {
  const ids = (args: string) => `{ search(${args}) { nodes { id } pageInfo { hasNextPage hasPreviousPage } } }`;

  it.each([
    ['first: 3, last: 3', 'first cannot go with last'],
    ['last: 3, after: "x"', 'after cannot go with last'],
    ['before: "x", offset: 1', 'offset cannot go with before'],
    ['last: -1', 'last expects a number from 0'],
    ['last: 1001', 'last is at most 1000'],
    ['offset: -1', 'offset expects a number of at least 0'],
    ['last: 1, before: "x"', '`before` expects a cursor'],
  ])('(%s) are refused', async (args, message) => {
    expect((await world.error(ids(args))).message).toContain(message);
  });

  it('reach any part of a list from both sources', async () => {
    const all = (await world.data(ids('first: 1000'))).search.nodes;
    const part = async (args: string) => (await world.data(ids(args))).search;
    const flags = (hasPreviousPage: boolean, hasNextPage: boolean) => ({ hasPreviousPage, hasNextPage });
    expect(await part('last: 300')).toEqual({ nodes: all.slice(-300), pageInfo: flags(true, false) });
    expect(await part('last: 1000')).toEqual({ nodes: all, pageInfo: flags(false, false) });
    expect(await part('offset: 620, first: 9')).toEqual({ nodes: all.slice(620, 629), pageInfo: flags(true, true) });
    expect(await part('offset: 5000')).toEqual({ nodes: [], pageInfo: flags(true, false) });
  });
});

describe('with allowPartial', () => {
  it('a failed source is named, and keeps its position', async () => {
    const variables = { orderBy: [{ by: 'CREATED_AT' }], filter: { name: { contains: '-00' } }, allowPartial: true };
    const all = await page(world, variables);
    const first = await page(world, { ...variables, first: 20 });

    const restore = world.sandbox.jamio.intercept(() => ({ status: 500, json: { ErrorCode: 'ERR_Down' } }));
    expect(await world.error(PAGE, { ...variables, allowPartial: false })).toMatchObject({
      code: 'SOURCE_ERROR',
      source: 'works',
    });
    const second = await page(world, { ...variables, first: 20, after: first.endCursor });
    restore();
    expect(second).toMatchObject({ failures: [{ source: 'works', code: 'SOURCE_ERROR' }], totalCount: null });

    const rest = await page(world, { ...variables, after: second.endCursor });
    expect([...first.ids, ...second.ids, ...rest.ids].sort()).toEqual(all.ids.sort());
  });

  it('a source that refuses the filter is a failure, but bad input is still an error', async () => {
    expect((await page(world, { filter: { text: { words: ['maple'] } }, allowPartial: true })).failures).toEqual([
      { source: 'works', code: 'UNSUPPORTED' },
    ]);
    expect(
      await world.error(PAGE, { filter: { fields: [{ name: 'Amount', eq: 'x' }] }, allowPartial: true }),
    ).toMatchObject({ code: 'BAD_USER_INPUT' });
  });
});

describe('a walk through a list that changes', () => {
  it.each([
    ['archive', [], 3],
    ['archive', [{ by: 'CREATED_AT' }], 40],
    ['works', [{ field: 'Importo' }], 3],
    ['works', [{ field: 'Importo' }], 40],
    ['works', [{ by: 'NAME' }], 40],
  ])('of %s by %j misses nothing when the last %i rows are deleted', async (source, orderBy, deleted) => {
    const own = await startWorld({ sandbox: { entries: 600 } });
    const variables = { sources: [source], filter: { kinds: ['DOCUMENT'] }, orderBy };
    const all = await page(own, variables);
    for (const id of all.ids.slice(60 - deleted, 60).map(ownId)) {
      if (source === 'works') own.sandbox.jamio.store.records.delete(id);
      else own.sandbox.laserfiche.store.remove(Number(id));
    }
    expect((await page(own, { ...variables, after: all.cursors[59] })).ids).toEqual(all.ids.slice(60));
  });

  it('repeats nothing when rows are added before the cursor', async () => {
    const own = await startWorld({ sandbox: { entries: 600 } });
    const variables = { orderBy: [{ by: 'CREATED_AT' }] };
    const all = await page(own, variables);
    for (const index of range(200)) {
      own.sandbox.laserfiche.store.addDocument({ name: `Early ${index}`, created: '2001-01-01T00:00:00Z' });
      own.sandbox.jamio.store.addRecord('Fattura', { name: 'Early', fields: { Creata: '2001-01-01' } });
    }
    expect((await page(own, { ...variables, first: 20, after: all.cursors[299] })).ids).toEqual(
      all.ids.slice(300, 320),
    );
  });

  it("is told so when Jamio's own order has lost its place", async () => {
    const own = await startWorld();
    const { ids, endCursor: after } = await page(own, { sources: ['works'], first: 5 });
    const following = (await page(own, { sources: ['works'], first: 2, after })).ids;
    own.sandbox.jamio.store.records.delete(ownId(ids[4]!));
    expect((await page(own, { sources: ['works'], first: 2, after })).ids).toEqual(following);
    own.sandbox.jamio.store.records.delete(ownId(following[0]!));
    expect(await own.error(PAGE, { sources: ['works'], after })).toMatchObject({
      code: 'CONFLICT',
      message: expect.stringContaining('Start again'),
    });
  });
});

describe('a source that does not keep an order', () => {
  it.each([
    ['laserfiche', { ignoresOrderBy: true }, { sources: ['archive'], orderBy: [{ by: 'CREATED_AT' }] }],
    ['jamio', { ignoresOrdering: true }, { sources: ['works'], orderBy: [{ field: 'Importo' }] }],
    ['jamio', { shufflesTies: true, pageCap: 50 }, { sources: ['works'] }],
  ])('is an error: %s with %j', async (server, deviations, variables) => {
    const own = await startWorld({ sandbox: { entries: 2000, [server]: { deviations } } });
    expect(await own.error(PAGE, variables)).toMatchObject({ code: 'SOURCE_ERROR' });
  });
});
