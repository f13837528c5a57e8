import { stringify } from 'lossless-json';
import { z } from 'zod';
import { sortedBy, type SortTerm } from '../../common/ordering.js';
import { rowDate } from '../dates.js';
import { invalid } from '../errors.js';
import type { JamioDeviations } from '../settings.js';
import { scalarsOf, valueJson, wholeNumber } from '../values.js';
import { comparable, filterSchema, rowTest, testedColumns, type Filter } from './filter.js';
import type { Selections } from './selections.js';
import type { Table } from './tables.js';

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

export function queryTable(
  table: Table,
  request: CatalogRequest,
  deviations: JamioDeviations,
  selections: Selections,
): object {
  const rows = selectRows(table, request, deviations, selections);
  const size = Math.min(request.PageSize ?? DEFAULT_PAGE_SIZE, deviations.pageCap ?? PAGE_CAP);
  const number = request.PageNumber ?? 1;
  const page = size === NO_PAGING ? rows : rows.slice((number - 1) * size, number * size);
  return {
    Name: table.name,
    ItemList: page.map((row) => rowJson(table, row, deviations)),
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

function selectRows(
  table: Table,
  request: CatalogRequest,
  deviations: JamioDeviations,
  selections: Selections,
): object[] {
  const filters = filtersOf(request);
  const tests = filters.map((filter) => rowTest(filter, table, deviations));
  const ordering = Object.entries(request.OrderingCriteria ?? {}).map(([name, direction]) => ({
    column: table.columns.get(name) ?? invalid(`${name} is not a column of ${table.name} to order by`),
    descending: direction === 'DESC',
  }));
  const terms = (deviations.ignoresOrdering ? [] : ordering).map(({ column, descending }): SortTerm<object> => ({
    descending,
    key: (row) => {
      const [first] = scalarsOf(column.of(row));
      return first === undefined ? undefined : comparable(first, column.type);
    },
  }));
  const matches = (): object[] => table.rows.filter((row) => tests.every((test) => test(row)));
  if (deviations.shufflesTies) return sortedBy(matches(), [...terms, { key: Math.random }]);
  if (tests.length + terms.length === 0) return table.rows;

  const columns = [
    ...filters.flatMap((filter) => testedColumns(filter, table)),
    ...ordering.map(({ column }) => column),
  ];
  const types = columns.map(({ type }) => type);
  const query = stringify([table.name, filters, request.OrderingCriteria, types, deviations]) ?? '';
  return selections.of(query, table.rows, columns, () => sortedBy(matches(), terms));
}

function rowJson(table: Table, row: object, deviations: JamioDeviations): object {
  const cells = [...table.columns].map(
    ([name, column]) => [name, valueJson(column.of(row), column.type, rowDate, deviations)] as const,
  );
  return { ...table.itemOf(row), Fields: Object.fromEntries(cells) };
}
