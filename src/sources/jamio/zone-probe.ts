import { expect, needs } from '../../model/checklist.js';
import { joinId } from '../../model/ids.js';
import { toInstant, wallClock } from '../../model/time.js';
import type { Api } from './api.js';
import { valueAt } from './places.js';
import { Records } from './records.js';
import type { CatalogRow, Resource } from './wire.js';

const RECORDS_TO_OPEN = 6;
const ZONE_LESS = /^\d{4}-\d\d-\d\dT[\d:.]+$/;
const WITH_OFFSET = /^\d{4}-\d\d-\d\dT[\d:.]+[+-]\d\d:\d\d$/;

/** What the server's clock showed at an instant. */
export interface Reading {
  clock: string;
  instant: string;
}

/** A row shows a date-time without a zone, and its record with one. Failing such a pair, the record's offsets tell. */
export async function clockReadings(api: Api, rows: readonly CatalogRow[]): Promise<Reading[]> {
  const { id: source } = api.server;
  const [paired, alone]: [Reading[], Reading[]] = [[], []];
  for (const row of acrossTheYear(rows)) {
    const record = await new Records(api).read(joinId(source, row.Url));
    if (!record) continue;
    paired.push(...pairsOf(row, record));
    for (const date of [record.Created?.Date, record.LastUpdated?.Date]) {
      if (date && WITH_OFFSET.test(date)) alone.push({ clock: date, instant: date });
    }
  }
  return paired.length > 0 ? paired : alone;
}

export async function checkTimeZone(api: Api, rows: readonly CatalogRow[]): Promise<void> {
  const { timeZone, config } = api.server;
  const readings = await clockReadings(api, rows);
  needs(readings[0], 'date-time with an offset');
  for (const { clock, instant } of readings) {
    const ours = wallClock(toInstant(instant) ?? instant, timeZone);
    const zone = config.timeZone ?? 'UTC, which stands in for a missing `timeZone`';
    expect(
      ours === clock.slice(0, 19),
      `The server shows ${instant} as ${clock.slice(0, 19)}, but that is ${ours} in ${zone}.`,
    );
  }
}

/** Two zones may differ only in summer, so the rows are taken from months far apart. */
function acrossTheYear(rows: readonly CatalogRow[]): CatalogRow[] {
  const byTwoMonths = new Map<number, CatalogRow>();
  for (const row of rows) {
    const [clock] = clocksOf(row).map(([, text]) => text);
    if (clock) byTwoMonths.set(Math.ceil(Number(clock.slice(5, 7)) / 2), row);
  }
  return byTwoMonths.size > 0 ? [...byTwoMonths.values()] : rows.slice(0, RECORDS_TO_OPEN);
}

/** Years before 1970 are left out: .NET writes "no date" as the year 1, and zones then had odd offsets. */
function clocksOf({ Fields }: CatalogRow): [column: string, clock: string][] {
  return Object.entries(Fields ?? {}).filter(
    (cell): cell is [string, string] =>
      typeof cell[1] === 'string' && ZONE_LESS.test(cell[1]) && cell[1] > '1970' && cell[1] < '9999',
  );
}

function pairsOf(row: CatalogRow, record: Resource): Reading[] {
  return clocksOf(row).flatMap(([column, clock]) => {
    const instant = valueAt({ ...record, ...record.Fields }, column);
    return typeof instant === 'string' && toInstant(instant) ? { clock, instant } : [];
  });
}
