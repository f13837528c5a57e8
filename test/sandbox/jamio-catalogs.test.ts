import { describe, expect, it } from 'vitest';
import type { JamioDeviations } from '../../src/sandbox/index.js';
import { jamioAs, sandboxWith, type Answer } from './harness.js';

const MARIO = { Name: 'Mario', Url: '/1/Identity/1', Type: 115 };
const TYPED_MARIO = { $type: 'openwork.Base.NamedReference, openwork.Base', ...MARIO };

async function query(body: object, deviations: JamioDeviations = {}): Promise<Answer> {
  const sandbox = await sandboxWith({ empty: true, jamio: { deviations } });
  const { store } = sandbox.jamio;
  const { catalogUrl } = store.defineModel('Book', {
    Title: 'String',
    Price: 'Decimal',
    Out: 'DateTime',
    Sold: 'Boolean',
    Editor: 'Reference',
    Secret: { type: 'String', inCatalog: false },
  });
  store.addRecord('Book', {
    name: 'a',
    fields: { Title: 'Zebra', Price: '9999999999999.12345', Out: '2026-07-01', Sold: true },
  });
  store.addRecord('Book', {
    name: 'b',
    fields: { Title: 'apple pie', Price: 9, Out: '2026-01-01T11:00:00Z', Sold: false, Editor: MARIO },
  });
  store.addRecord('Book', { name: 'c' });
  return jamioAs(sandbox)('POST Data/Catalog', { ModelUrl: catalogUrl, ...body });
}

function namesIn({ json }: Answer): string {
  return json.ItemList.map((row: { Name: string }) => row.Name).join('');
}

function where(Subject: string, Predicate: string, Complement: unknown, NegatePredicate = false): { Filter: object } {
  return { Filter: { Subject, Predicate, Complement, NegatePredicate } };
}

describe('a catalog', () => {
  it.each<[object, string]>([
    [where('Title', 'EqualsTo', 'ZEBRA'), 'a'],
    [where('Title', 'Contains', 'e p'), 'b'],
    [where('Title', 'BeginsWith', 'z', true), 'bc'],
    [where('Name', 'EqualsTo', 'c'), 'c'],
    [where('Price', 'IsGreaterThan', 9), 'a'],
    [where('Price', 'GreatherThanOrEqual', 9), 'ab'],
    [where('Out', 'IsLessThan', '2026-07-01T00:00:00+02:00'), 'b'],
    [where('Out', 'LessThanOrEqual', '2026-06-30T22:00:00Z'), 'ab'],
    [where('Sold', 'EqualsTo', false), 'b'],
    [where('Editor', 'BeginsWith', 'mar'), 'b'],
    [where('Editor', 'IsReferenceOf', TYPED_MARIO), 'b'],
    [
      {
        Filter: {
          Operator: 'OR',
          Filters: [where('Sold', 'EqualsTo', true).Filter, { Filters: [where('Name', 'EqualsTo', 'c').Filter] }],
        },
      },
      'ac',
    ],
    [{ SimpleFilter: { Sold: false, Price: 9 } }, 'b'],
    [{ OrderingCriteria: { Title: 'ASC' } }, 'cba'],
    [{ OrderingCriteria: { Price: 'DESC' } }, 'abc'],
    [{ PageSize: 2, PageNumber: 2 }, 'c'],
    [{ PageSize: -1 }, 'abc'],
  ])('%j gives %s', async (body, names) => {
    expect(namesIn(await query(body))).toBe(names);
  });

  it.each<[object, string]>([
    [where('Price', 'GreaterThanOrEqual', 1), 'not a predicate'],
    [where('Price', 'Contains', '1'), 'not a predicate'],
    [where('Title', 'IsLessThan', 'a'), 'not a predicate'],
    [where('Sold', 'IsGreaterThan', false), 'not a predicate'],
    [where('Price', 'EqualsTo', '9'), 'must be of type Decimal'],
    [where('Title', 'EqualsTo', null), 'must be of type String'],
    [where('Editor', 'IsReferenceOf', MARIO), '$type'],
    [where('Secret', 'EqualsTo', 'x'), 'not a column'],
    [{ OrderingCriteria: { Name: 'ASC' } }, 'not a column'],
    [{ ...where('Sold', 'EqualsTo', true), SimpleFilter: { Sold: true } }, 'exclude each other'],
  ])('refuses %j', async (body, reason) => {
    expect(await query(body)).toMatchObject({ status: 400, reason: expect.stringContaining(reason) });
  });

  it('writes exact decimals, zone-less dates and typed references', async () => {
    const { text, json } = await query({});
    expect(text).toContain('"Price":9999999999999.12345');
    expect(json.ItemList[1].Fields).toEqual({
      Title: 'apple pie',
      Price: 9,
      Out: '2026-01-01T12:00:00',
      Sold: false,
      Editor: TYPED_MARIO,
    });
  });

  it('follows records that change in place between two pages', async () => {
    const sandbox = await sandboxWith({ empty: true });
    const { store } = sandbox.jamio;
    const fields = { Editor: 'Reference', Tags: { type: 'String', list: true } } as const;
    const { catalogUrl } = store.defineModel('Book', fields, { columns: { Title: 'Name' } });
    const add = (name: string) =>
      store.addRecord('Book', { name, fields: { Editor: { ...MARIO }, Tags: ['x'] } }) as any;
    const [a, b, c] = ['a', 'b', 'c'].map(add);
    const Filters = [where('Editor', 'EqualsTo', 'Mario').Filter, where('Tags', 'EqualsTo', 'x').Filter];
    const body = { ModelUrl: catalogUrl, Filter: { Filters }, OrderingCriteria: { Title: 'DESC' } };
    for (const [change, names] of [
      [() => undefined, 'cba'],
      [() => (a.name = 'z'), 'zcb'],
      [() => (b.fields.Editor.Name = 'Luigi'), 'zc'],
      [() => (c.fields.Tags[0] = 'y'), 'z'],
      [() => add('d'), 'zd'],
      [() => store.records.delete(a.id), 'd'],
    ] as const) {
      change();
      expect(namesIn(await jamioAs(sandbox)('POST Data/Catalog', body))).toBe(names);
    }
  });

  it('caps a page at 500 rows', async () => {
    expect((await query({ PageSize: 501 })).json).toMatchObject({ PageSize: 500, TotalCount: 3 });
  });

  it.each([
    ['Notification/Catalog?Unread=true', 'demo', 1],
    ['Notification/Catalog', 'guest', 0],
    ['Data/Catalog', 'demo', 14],
    ['Data/Catalog', 'guest', 12],
    ['Identity/Catalog?UserName=guest&pageSize=1', 'demo', 1],
  ] as const)('GET %s as %s has %i rows', async (path, user, count) => {
    const sandbox = await sandboxWith();
    expect((await jamioAs(sandbox, sandbox.users[user])(`GET ${path}`)).json.TotalCount).toBe(count);
  });
});

describe('a catalog that deviates', () => {
  it.each<[JamioDeviations, object, string]>([
    [{ caseSensitiveText: true }, where('Title', 'EqualsTo', 'ZEBRA'), ''],
    [{ negationDropsBlanks: true }, where('Title', 'BeginsWith', 'z', true), 'b'],
    [{ ignoresOrdering: true }, { OrderingCriteria: { Title: 'ASC' } }, 'abc'],
    [{ pageCap: 1 }, {}, 'a'],
  ])('%o', async (deviations, body, names) => {
    expect(namesIn(await query(body, deviations))).toBe(names);
  });

  it('shuffles ties', async () => {
    const call = jamioAs(await sandboxWith({ entries: 100, jamio: { deviations: { shufflesTies: true } } }));
    expect(namesIn(await call('GET Data/Catalog'))).not.toBe(namesIn(await call('GET Data/Catalog')));
  });

  it('moves its route', async () => {
    const call = jamioAs(await sandboxWith({ jamio: { deviations: { movedCatalog: true } } }));
    expect([(await call('POST Data/Catalog', {})).status, (await call('POST Data/List', {})).status]).toEqual([
      404, 200,
    ]);
  });
});
