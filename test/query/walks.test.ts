import { describe, expect, inject, it } from 'vitest';
import { sharedWorld, type World } from '../harness.js';
import {
  compareItems,
  ChangingLists,
  dice,
  FOLDER_ID,
  isText,
  PROPERTIES,
  type Dice,
  type Item,
  type Key,
} from './changing-lists.js';

const CASES = Number(process.env.PROPERTY_CASES ?? (inject('isThorough') ? 40 : 2));
const SEED = Number(process.env.PROPERTY_SEED ?? 1);

const PAGE = `query ($sources: [ID!], $filter: EntryFilter, $orderBy: [EntryOrder!], $first: Int! = 50, $after: String, $last: Int, $before: String, $offset: Int, $counts: Boolean!) {
  search(sources: $sources, filter: $filter, orderBy: $orderBy, first: $first, after: $after, last: $last, before: $before, offset: $offset) {
    count: totalCount @include(if: $counts) pageInfo { hasNextPage hasPreviousPage } edges { cursor node { id } } } }`;

const KEYS = [
  ...['Amount', 'Amount', 'Day', 'Seen', 'Text', 'Text', 'Text', 'Tags'].map((field) => ({ field })),
  ...['NAME', ...Object.keys(PROPERTIES)].map((by) => ({ by })),
];
const NOT_IN_JAMIO = ['CREATED_BY', 'EXTENSION', 'FILE_SIZE'];
const SINCE = '2026-03-03T07:00:30.5Z';
const FILTERS: [object, (item: Item) => boolean][] = [
  [{}, () => true],
  [{}, () => true],
  [
    { not: { name: { endsWith: '0' } }, and: [{ not: { name: { contains: '*' } } }] },
    ({ name }) => !/\*|0$/.test(name),
  ],
  [{ createdAt: { gt: SINCE } }, ({ createdAt }) => Date.parse(createdAt) > Date.parse(SINCE)],
  [{ fields: [{ name: 'Seen', lte: SINCE }] }, ({ Seen }) => Date.parse(Seen ?? '') <= Date.parse(SINCE)],
];

async function page(world: World, variables: object) {
  const { count, pageInfo, edges } = (await world.data(PAGE, { counts: false, ...variables })).search;
  const rows = edges.map(({ cursor, node }: any) => ({ cursor, id: Number(/\d+$/.exec(node.id)) }));
  return { count, ...pageInfo, rows: rows as { cursor: string; id: number }[] };
}

/** Walks one random list to its end, forwards or backwards, while rows come and go. */
async function walk(world: World, roll: Dice, sources: string[], hasOwnCollation: boolean) {
  const archive = new ChangingLists(world.sandbox, roll, sources);
  for (let count = [95 + roll(10), 250, 420][roll(3)]!; count > 0; count--) archive.add();
  const hasJamio = sources.includes('works');
  const keys = KEYS.filter(({ by }: any) => !hasJamio || !NOT_IN_JAMIO.includes(by));
  // Jamio's own order cannot outlive every change.
  const orderBy = Array.from({ length: [Number(hasJamio), 1, 1, 1, 1, 2, 2, 3][roll(8)]! }, () => ({
    ...keys[roll(keys.length)],
    direction: roll(2) ? 'ASC' : 'DESC',
  })) as Key[];
  const [tests, matches] = FILTERS[roll(FILTERS.length)]!;
  const inFolder = { id: `archive:${FOLDER_ID}`, recursive: roll(3) === 0 };
  const filter = { ...tests, ...(hasJamio ? { or: [{ inFolder }, { template: 'Twin' }] } : { inFolder }) };
  const list = { sources, filter, orderBy };
  const sign = roll(2) ? 1 : -1;
  const compare = (a: Item, b: Item) => compareItems(orderBy, a, b) * sign;
  const listed = () => [...archive.items.values()].filter(matches).sort(compare);
  // In a merged list, text cannot tell whether a new row belongs on a page that has been shown.
  const knowsOrder = !((hasOwnCollation || sources.length > 1) && orderBy.some(isText));
  const story = JSON.stringify({ filter, orderBy, sign });

  const stayed = new Set(listed().map(({ id }) => id));
  const shown: number[] = [];
  for (let last: { item: Item; cursor: string } | undefined, isDone = false; !isDone;) {
    const size = [1 + roll(5), 25, 50, 50, 60 + roll(60), 450][roll(6)]!;
    const offset = sign > 0 && knowsOrder && roll(4) === 0 ? roll(130) : 0;
    const place = sign > 0 ? { first: size, after: last?.cursor, offset } : { last: size, before: last?.cursor };
    // A source whose rows have run out is asked again only for a count.
    const counts = sources.length > 1 || roll(3) === 0;
    const got = await page(world, { ...list, counts, ...place });
    const rows = sign > 0 ? got.rows : got.rows.toReversed();
    const hasMore = sign > 0 ? got.hasNextPage : got.hasPreviousPage;
    const rest = listed().filter((item) => !last || compare(item, last.item) > 0);

    if (got.count !== undefined) expect(got.count, story).toBe(listed().length);
    if (knowsOrder) {
      const wanted = rest.slice(offset, offset + size).map(({ id }) => id);
      expect([rows.map(({ id }) => id), hasMore], story).toEqual([wanted, rest.length > offset + size]);
      for (const { id } of rest.slice(0, offset)) stayed.delete(id);
    } else if (hasMore) expect(rows, story).toHaveLength(size);

    // Any edge's cursor goes on, and also leads back to the rows just before it.
    const taken = hasMore && roll(3) === 0 ? 1 + roll(rows.length) : rows.length;
    const { id, cursor } = rows[taken - 1] ?? {};
    if (taken > 1 && roll(4) === 0) {
      const size = knowsOrder ? taken - 1 : 1000;
      const back = await page(world, {
        ...list,
        ...(sign > 0 ? { last: size, before: cursor } : { first: size, after: cursor }),
      });
      const ids = back.rows.map((row) => row.id);
      const earlier = rows.slice(0, taken - 1).map((row) => row.id);
      if (knowsOrder) expect(sign > 0 ? ids : ids.toReversed(), story).toEqual(earlier);
      else {
        expect(ids, story).toEqual(expect.arrayContaining(earlier));
        expect(
          ids.filter((other) => rows.slice(taken - 1).some((row) => row.id === other)),
          story,
        ).toEqual([]);
      }
    }
    shown.push(...rows.slice(0, taken).map((row) => row.id));
    isDone = !hasMore;
    if (isDone) break;
    last = { item: archive.items.get(id!)!, cursor: cursor! };

    // The cursor's own row may go, and so may a page's worth before it, as in a work queue.
    const ids = [...archive.items.keys()];
    const gone = [[], [id!], shown.slice(-1 - roll(40)), [0, 1, 2].map(() => ids[roll(ids.length)]!)][roll(4)]!;
    for (const one of gone) {
      archive.remove(one);
      stayed.delete(one);
    }
    for (let count = [0, 1, 2, 12][roll(4)]!; count > 0; count--) archive.add();
  }
  expect(shown.length, story).toBe(new Set(shown).size);
  expect(
    [...stayed].filter((id) => !shown.includes(id)),
    story,
  ).toEqual([]);
}

const ARCHIVE = ['archive'];
const laserfiche = (deviations: object) => ({ laserfiche: { deviations } });

describe.each<[string, string[], any, ((sources: any) => void)?]>([
  ['Laserfiche', ARCHIVE, {}],
  ['a Laserfiche that cuts before it sorts', ARCHIVE, laserfiche({ cutsBeforeSorting: true, searchTimes: 'refused' })],
  ['a Laserfiche with its own collation', ARCHIVE, laserfiche({ ignoresPunctuation: true, searchTimes: 'ignored' })],
  ['a Laserfiche that does both', ARCHIVE, laserfiche({ ignoresPunctuation: true, cutsBeforeSorting: true })],
  [
    'API v1 with its quirks',
    ARCHIVE,
    laserfiche({ v1Quirks: true, searchTimes: 'toTheMinute' }),
    ({ archive }) => Object.assign(archive, { api: 'v1', enable: [] }),
  ],
  ['a Jamio that shuffles ties', ['works'], { jamio: { deviations: { shufflesTies: true } } }],
  [
    'a Jamio with short pages and a name column',
    ['works'],
    { jamio: { deviations: { pageCap: 40 } } },
    ({ works }) => (works.templates.Twin.name = 'Title'),
  ],
  ['both sources', ['archive', 'works'], {}],
])('on %s', (name, sources, servers, adjust) => {
  const world = sharedWorld({
    sandbox: { empty: true, ...servers },
    skipsContract: true,
    configure(config, sandbox) {
      ChangingLists.define(config, sandbox);
      adjust?.(config.sources);
    },
  });

  it(`${CASES} random walks give each row once, in order`, { timeout: 20_000 * CASES }, async () => {
    for (let index = 0; index < CASES; index++) {
      const seed = SEED * 1_000_003 + name.length * 7919 + index * 104_729;
      await walk(world, dice(seed), sources, Boolean(servers.laserfiche?.deviations.ignoresPunctuation)).catch(
        (error: Error) => {
          throw Object.assign(error, { message: `Seed ${seed}: ${error.message}` });
        },
      );
    }
    expect(world.sandbox.laserfiche.openSearches()).toBe(0);
  });
});
