import { z } from 'zod';
import { sortedBy, type SortTerm } from '../../common/ordering.js';
import { rowDate } from '../dates.js';
import { invalid } from '../errors.js';
import type { JamioDeviations } from '../settings.js';
import { valueJson, wholeNumber } from '../values.js';
import { comparable, filterSchema, rowTest, type Filter } from './filter.js';
import type { Row, Table } from './tables.js';

const DEFAULT_PAGE_SIZE = 50;
const PAGE_CAP = 500;
const NO_PAGING = -1;

export const catalogRequest = z.object({
  ModelUrl: z.string().nullish(),
  PageSize: wholeNumber.refine((size) => size > 0 || size === NO_PAGING).nullish(),
  PageNumber: wholeNumber.refine((number) => number > 0).nullish(),
  OrderingCriteria: z.record(z.string(), z.enum(['ASC', 'DESC'])).nullish(),
  SimpleFilter: z.record(z.string(), z.unknown()).nullish(),
  Filter: filterSchema.nullish(),
});

type CatalogRequest = z.infer<typeof catalogRequest>;

export function queryTable(table: Table, request: CatalogRequest, deviations: JamioDeviations): object {
  const tests = filtersOf(request).map((filter) => rowTest(filter, table, deviations));
  const matches = table.rows.filter((row) => tests.every((test) => test(row)));
  const rows = sortedBy(matches, orderTerms(table, request, deviations));
  const size = Math.min(request.PageSize ?? DEFAULT_PAGE_SIZE, deviations.pageCap ?? PAGE_CAP);
  const number = request.PageNumber ?? 1;
  const page = size === NO_PAGING ? rows : rows.slice((number - 1) * size, number * size);
  return {
    Name: table.name,
    ItemList: page.map((row) => rowJson(table, row)),
    TotalCount: rows.length,
    PageNumber: number,
    PageSize: size,
  };
}

function filtersOf({ Filter, SimpleFilter }: CatalogRequest): Filter[] {
  if (Filter && SimpleFilter) invalid('Filter and SimpleFilter exclude each other');
  if (Filter) return [Filter];
  return Object.entries(SimpleFilter ?? {}).map(([Subject, Complement]) => ({
    Subject,
    Predicate: 'EqualsTo',
    Complement,
  }));
}

function orderTerms(table: Table, { OrderingCriteria }: CatalogRequest, deviations: JamioDeviations): SortTerm<Row>[] {
  const terms = Object.entries(OrderingCriteria ?? {}).map(([column, direction]): SortTerm<Row> => {
    const type = table.columns.get(column) ?? invalid(`${column} is not a column of ${table.name} to order by`);
    return {
      descending: direction === 'DESC',
      key: (row) => {
        const [first] = [row.fields[column] ?? []].flat();
        return first === undefined ? undefined : comparable(first, type);
      },
    };
  });
  return [...(deviations.ignoresOrdering ? [] : terms), ...(deviations.shufflesTies ? [{ key: Math.random }] : [])];
}

function rowJson({ columns }: Table, { item, fields }: Row): object {
  const cells = [...columns].map(([name, type]) => [name, valueJson(fields[name] ?? null, type, rowDate)] as const);
  return { ...item, Fields: Object.fromEntries(cells) };
}
