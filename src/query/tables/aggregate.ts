import { allFinished } from '../../model/collections.js';
import { NO_WANTS } from '../../model/entry.js';
import { giveWay } from '../../model/give-way.js';
import { allResolved } from '../../model/maybe-promise.js';
import { dayOf } from '../../model/time.js';
import { textOf, type Value } from '../../model/values.js';
import { listPage } from '../list.js';
import { readStream } from '../paging/read-stream.js';
import type { ListQuery } from '../plan.js';
import { valuesOf, wantsFor, type TableColumn } from './cells.js';
import { byKey, sortGroups, type GroupOrder } from './group-order.js';
import { Groups, Totals, type Group, type Measure } from './groups.js';
import { planWhole, scanWhole, type Reader } from './scan.js';

const MONTHS_IN = { MONTH: 1, QUARTER: 3, YEAR: 12 };

export type Period = 'DAY' | keyof typeof MONTHS_IN;

export interface Aggregation {
  groupBy: { column: TableColumn; per?: Period | null }[];
  /** Only what is named here is sure to be in the result. */
  measured: { column: TableColumn; measures: Measure[] }[];
  wantsCount: boolean;
  /** Its ties go by the groups' keys. */
  order: GroupOrder[];
  maxGroups: number;
}

/** The groups of a list, in order. It is whole, or it fails. */
export async function aggregate(query: ListQuery, asked: Aggregation, reader: Reader): Promise<Group[]> {
  // A list is sorted by a column's first value, so its ends say nothing of the others.
  const needsRows = asked.measured.some(
    ({ column, measures }) => column.isMultiValue || measures.includes('sum') || measures.includes('avg'),
  );
  const group = asked.groupBy.length > 0 || needsRows ? undefined : await withoutScan(query, asked, reader);
  return group ? [group] : byScan(query, asked, reader);
}

/** Undefined when the sources cannot count the rows. */
async function withoutScan(query: ListQuery, asked: Aggregation, reader: Reader): Promise<Group | undefined> {
  const count = asked.wantsCount ? await countOf(query, reader) : 0;
  if (count === null) return undefined;
  const totals = asked.measured.map(async ({ column, measures }) => {
    const ends = await allFinished(measures.map((measure) => firstBy(query, column, measure === 'max', reader)));
    const total = new Totals(column);
    for (const value of ends.flat()) total.add(value);
    return total;
  });
  return { key: [], count, totals: await allFinished(totals) };
}

async function countOf(query: ListQuery, reader: Reader): Promise<number | null> {
  const { sources } = await planWhole(query, () => NO_WANTS, reader);
  const pages = sources.flat().map(({ plan, request }) => readStream(plan, { ...request, wantsTotal: true }));
  const counts = (await allFinished(pages)).map(({ matches }) => matches);
  return counts.reduce((sum, count) => (sum === null || count === null ? null : sum + count), 0);
}

async function firstBy(query: ListQuery, column: TableColumn, descending: boolean, reader: Reader): Promise<Value[]> {
  const { lookups, scanRows } = reader;
  const order = [{ target: { field: column.name }, descending }];
  const request = { size: 1, allowPartial: false, wantsTotal: false, wantsOf: wantsFor([column]), scanRows };
  const [first] = (await listPage({ ...query, order }, request, lookups)).items;
  return first ? valuesOf(lookups, first, column) : [];
}

async function byScan(query: ListQuery, asked: Aggregation, reader: Reader): Promise<Group[]> {
  const { groupBy, maxGroups } = asked;
  const by = groupBy.map(({ column }) => column);
  const measured = asked.measured.map(({ column }) => column);
  const columns = [...by, ...measured];
  const groups = new Groups(by, measured, maxGroups);
  await scanWhole(await planWhole(query, wantsFor(columns), reader), {
    purpose: 'total them',
    async visit(rows, { part, source }) {
      for (const { entry } of rows) {
        await giveWay();
        const values = await allResolved(columns.map((column) => valuesOf(reader.lookups, { entry, part }, column)));
        const keys = groupBy.map(({ column, per }, index) =>
          (values[index] ?? []).map((value) => (per ? periodOf(textOf(value), column, per, source.timeZone) : value)),
        );
        groups.add(keys, values.slice(by.length));
      }
    },
  });
  return sortGroups(groups.all(), [...asked.order, ...by.map((column, index) => byKey(column, index))]);
}

/** The period's first day. For an instant that day is written as midnight in UTC, so that all sources share one key. */
function periodOf(value: string, { type }: TableColumn, per: Period, zone: string): string {
  let day = type === 'DATE' ? value : dayOf(value, zone);
  if (per !== 'DAY') {
    const month = Number(day.slice(5, 7));
    day = `${day.slice(0, 4)}-${String(month - ((month - 1) % MONTHS_IN[per])).padStart(2, '0')}-01`;
  }
  return type === 'DATE' ? day : `${day}T00:00:00.000Z`;
}
