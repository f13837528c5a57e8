import { allOf, negate } from '../../model/condition.js';
import type { Comparisons, Cuts, RangeSearch, Sorting, Stream } from '../../model/stream.js';
import type { LeveledKey } from '../plan.js';
import { Axis } from './axis.js';
import { Contradiction } from './errors.js';
import { byFullScan } from './full-scan.js';
import { RangeWalk } from './ranges.js';
import type { Reading, Section, Stretches } from './reading.js';
import { bySourceOrder } from './source-order.js';

/**
 * The rows of one stream that follow the cursor, in order, by the cheapest way that the source allows:
 *
 * - `source-order.ts`, where the source sorts; with `tie-runs.ts`, where it sorts by the first key only.
 * - `ranges.ts`, where it cannot sort by the key but can search a range of it.
 * - `full-scan.ts`, where it can do neither.
 *
 * A way may split the list into sections that tie on its key, and then each section gets a way of its own. So for
 * `[Vendor, NAME]` the vendors are read by ranges, a vendor with 9,000 rows in the source's order of names, and then
 * the rows without a vendor in that order too.
 */
export async function* rowsInOrder(reading: Reading): Stretches {
  const { work, plan, request, hints } = reading;
  const { mark } = request.position;
  const section: Section = { condition: work.send, level: 0, mark, trail: [] };
  if (work.sorting !== 'none') return yield* bySourceOrder(reading, section, work.sorting);
  const { ranges } = plan.stream;
  if (!ranges) return yield* byFullScan(reading, section);

  const isNarrowed = mark?.isSourceOrder || mark?.bands.length;
  const mayBeShort = hints.length === 0 && !isNarrowed && (!mark || (mark.total ?? Infinity) <= ranges.glanceRows);
  if (mayBeShort) {
    const look: Parameters<Reading['glance']>[0] = (wants) => ranges.glance(work.send, wants, false);
    const { rows, isWhole } = await reading.glance(look, work.keys[0]?.level ?? 0);
    if (isWhole) {
      reading.known.rows = rows;
      yield { rows: reading.sortedAfter(rows, mark), trail: [], total: rows.length };
      return;
    }
    section.sample = rows;
  }
  reading.known.isLong = true;
  yield* bySections(reading, section, ranges);
}

function bySections(reading: Reading, section: Section, search: RangeSearch<unknown>): Stretches {
  const keys = reading.keysOf(section);
  const [lead] = keys;
  if (!lead) return byIds(reading, section, search);
  const sorting = reading.plan.stream.sorting(keys);
  return sorting === 'none'
    ? valuesThenBlanks(reading, section, search, lead)
    : bySourceOrder(reading, section, sorting);
}

async function* byIds(reading: Reading, section: Section, search: RangeSearch<unknown>): Stretches {
  const comparisons = await search.byId();
  yield* comparisons ? byRanges(reading, section, search, comparisons) : byFullScan(reading, section);
}

/** The rows that have a value for the key and those that have none are two searches, as a source may put blanks anywhere. */
async function* valuesThenBlanks(
  reading: Reading,
  section: Section,
  search: RangeSearch<unknown>,
  lead: LeveledKey,
): Stretches {
  const { condition, mark, trail } = section;
  const { isBackward } = reading.ordering;
  const cuts = await search.cutsOf(lead.subject);
  const startsInBlanks = mark ? mark.key[lead.level] === null : isBackward;
  const filled = { ...section, level: lead.level, condition: allOf([condition, cuts?.filled ?? true]) };
  const values = cuts && valuesOf(reading, { ...filled, mark: startsInBlanks ? undefined : mark }, search, cuts);
  if (!values) return yield* byFullScan(reading, section);

  const blank = { condition: allOf([condition, negate(cuts.filled)]), level: lead.level + 1, trail };
  const blanks = blank.condition && bySections(reading, { ...blank, mark: startsInBlanks ? mark : undefined }, search);
  const parts = startsInBlanks === isBackward ? [startsInBlanks, !startsInBlanks] : [startsInBlanks];
  for (const isBlank of parts) {
    for await (const stretch of (isBlank ? blanks : values) || []) {
      if (stretch.rows.some(({ key }) => (key[lead.level] === null) !== isBlank)) {
        throw new Contradiction(reading.plan.source.id, 'did not tell the rows that have a value from the blank ones');
      }
      yield stretch;
    }
  }
}

/** Undefined when there is no better way than to read them all. */
function valuesOf(
  reading: Reading,
  section: Section,
  search: RangeSearch<unknown>,
  cuts: Cuts<unknown>,
): Stretches | undefined {
  const way = wayForValues(reading.plan.stream, reading.keysOf(section), cuts);
  if (way?.ranges) return byRanges(reading, section, search, way.ranges);
  // The sample was of the blanks too, and so says nothing of how many rows are left without them.
  return way && bySourceOrder(reading, { ...section, sample: undefined }, way.sorting);
}

type Way = { ranges: Comparisons<unknown> } | { ranges?: undefined; sorting: Exclude<Sorting, 'none'> };

/** How to read the rows that have a value for the first key, short of reading them all. */
export function wayForValues(
  stream: Stream,
  keys: readonly LeveledKey[],
  { comparisons }: Cuts<unknown>,
): Way | undefined {
  const sorting = stream.sorting(keys, true);
  if (comparisons && sorting !== 'total') return { ranges: comparisons };
  return sorting === 'none' ? undefined : { sorting };
}

function byRanges(
  reading: Reading,
  section: Section,
  search: RangeSearch<unknown>,
  by: Comparisons<unknown>,
): Stretches {
  const [key] = reading.keysOf(section);
  const { keys, isBackward } = reading.ordering;
  const inRun = (run: Section): Stretches => bySections(reading, run, search);
  const level = key?.level ?? keys.length;
  return new RangeWalk(reading, { ...section, level }, search, new Axis(by, key, isBackward), inRun).read();
}
