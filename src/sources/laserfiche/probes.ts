import { expect, needs, type Checklist } from '../../model/checklist.js';
import { NO_WANTS, type Entry, type Wants } from '../../model/entry.js';
import { findNamed } from '../../model/names.js';
import type { Bound } from '../../model/stream.js';
import { addDays } from '../../model/time.js';
import { compareValues, type Cell, type FieldType } from '../../model/values.js';
import { checkAssumptions } from '../common-checks.js';
import type { LaserficheClient } from './client.js';
import { DateProbes } from './date-probes.js';
import { entryNumber, ROOT } from './ids.js';
import { sampleOf } from './sample.js';
import { and, commandOf, EVERYTHING, or, without, type Clause } from './search/command.js';
import { slashDay } from './search/days.js';
import { simpleSearch } from './search/listing.js';
import { Projection } from './search/projection.js';
import { bracketed } from './search/text.js';

const SAMPLE_SIZE = 50;
const GAVE_UP = 'The server gave the search up, with an error or at its time limit.';
const DATES = 'dates as YYYY-MM-DD';

/** Tries what the vendor's documents leave open on entries whose properties are known, and compares. */
export class Probes {
  private sample: Entry[] = [];

  constructor(
    private readonly client: LaserficheClient,
    private readonly checklist: Checklist,
  ) {}

  async run(): Promise<void> {
    const { checklist, client } = this;
    const { config } = client.api.server;
    const canSearch = await checklist.check('search', 'Give the account the right to search.', async () => {
      const found = await sampleOf(client, EVERYTHING, SAMPLE_SIZE + 1);
      this.sample = found.filter(({ id }) => entryNumber(id) !== ROOT).slice(0, SAMPLE_SIZE);
    });
    if (!canSearch) return;

    await checklist.check(
      'many ids in one search',
      'Nothing to change: ids will be read one by one, which takes more calls.',
      () => this.ids(),
    );
    await checklist.check('async search', 'Give the account the right to run and close searches.', () =>
      this.asyncSearch(),
    );
    const assumptions = [
      ['quotes', 'escaped quotes and brackets', () => this.escaping()],
      ['negation', 'negation', () => this.negation()],
      ['blanks', 'blank fields', () => this.blanks()],
      ['dates', DATES, () => this.dates()],
      ['times', 'times of day', () => this.times()],
      ['ordering', 'sort keys', () => this.sortKeys()],
      ['ranges', 'ranges of a field', () => this.ranges()],
    ] as const;
    await checkAssumptions(checklist, config.evaluateInGateway, assumptions);
    const otherOrder = config.dateOrder === 'day-first' ? 'month-first' : 'day-first';
    await checklist.check(
      `dates with slashes, ${config.dateOrder}`,
      `Set this source's \`dateOrder\` to ${otherOrder}.`,
      () => this.slashDates(),
    );
  }

  private async ids(): Promise<void> {
    needs(this.sample[1], 'two entries');
    await this.expectFinds(withIds(this.sample), this.sample);
  }

  private async asyncSearch(): Promise<void> {
    const entry = needs(this.sample[0], 'entry');
    const query = this.client.catalogStream().prepare({ kind: 'leaf', leaf: withIds([entry]), negated: false }, []);
    const reader = query.open(NO_WANTS, Infinity);
    const { entries } = await reader.read(0, 1, 0).finally(() => reader.close());
    expect(entries[0]?.id === entry.id, `It did not find ${entry.id}.`);
  }

  private async escaping(): Promise<void> {
    const entry = needs(this.sample[0], 'entry');
    await this.expectFinds(or(['{LF:Name="ecm-gateway \\" doctor", Type=DFS}', withIds([entry])]), [entry]);
    const quoted = this.sample.find(({ name }) => /^[^*?[\]\\]*"[^*?[\]\\]*$/.test(name));
    if (quoted) {
      await this.expectFinds(and([`{LF:Name="${quoted.name.replaceAll('"', '\\"')}", Type=DFS}`, withIds([quoted])]), [
        quoted,
      ]);
    }
    const awkward = (await this.client.definitions.fields([])).find(
      ({ name }) => /[[\]"]/.test(name) && bracketed(name),
    );
    if (awkward) await this.search(and([`{[]:${bracketed(awkward.name)}="*"}`, withIds([entry])]));
  }

  private async negation(): Promise<void> {
    const [removed, ...kept] = this.sample;
    needs(kept[0], 'two entries');
    await this.expectFinds(without(withIds(this.sample), withIds([needs(removed, 'entry')])), kept);
  }

  /** `="*"` has to find just the entries that have a value, whatever the field's type. */
  private async blanks(): Promise<void> {
    const definitions = (await this.client.definitions.fields([]))
      .filter(({ name }) => bracketed(name) === `[${name}]`)
      .slice(0, 10);
    needs(this.sample[0], 'entry');
    const rows = await this.search(withIds(this.sample), {
      ...NO_WANTS,
      fieldNames: definitions.map(({ name }) => name),
    });
    const having = (name: string): Entry[] =>
      rows.filter(({ fields }) => findNamed(fields, name)?.cells.length || findNamed(fields, name)?.isCut);
    const oneOfEachType = new Map(
      definitions.filter(({ name }) => having(name).length > 0).map(({ type, name }) => [type, name]),
    );
    needs([...oneOfEachType][0], 'field with a value');
    for (const name of oneOfEachType.values()) {
      await this.expectFinds(and([`{[]:[${name}]="*"}`, withIds(rows)]), having(name));
    }
  }

  private async dates(): Promise<void> {
    await this.dateProbes().asIso(await this.client.definitions.fields([]));
    const entry = await this.expectMonthAndDayInPlace((day) => day);
    const day = entry.createdAt?.slice(0, 10) ?? '';
    await this.expectFinds(createdBetween(entry, addDays(day, -1), addDays(day, 2)), [entry]);
    await this.expectFinds(createdBetween(entry, addDays(day, 2), addDays(day, 400)), []);
    if (this.client.api.server.isV1) return;

    // In another zone than UTC, the entry nearest to midnight would be found on another day.
    const byClock = this.sample
      .filter(({ createdAt }) => createdAt)
      .sort((a, b) => clockOf(a).localeCompare(clockOf(b)));
    const edges = [...new Set([...byClock.slice(0, 1), ...byClock.slice(-1)])];
    await this.expectFinds(or(edges.map(onItsOwnDay)), edges);
  }

  private async slashDates(): Promise<void> {
    await this.dateProbes().withSlashes();
    await this.expectMonthAndDayInPlace((day) => slashDay(day, this.client.api.server.config));
  }

  private async expectMonthAndDayInPlace(write: (day: string) => string): Promise<Entry> {
    const entry = needs(
      this.sample.find(({ createdAt }) => /^\d+-(0[2-9]|10)-/.test(createdAt ?? '')),
      'entry from February to October',
    );
    const year = entry.createdAt?.slice(0, 4);
    // With month and day swapped, this range is empty.
    await this.expectFinds(createdBetween(entry, write(`${year}-01-12`), write(`${year}-12-01`)), [entry]);
    return entry;
  }

  private dateProbes(): DateProbes {
    const { api, definitions } = this.client;
    return new DateProbes(api.server.config, async (command) => {
      const { entries, ranOutOfTime } = await simpleSearch(await Projection.of(api, definitions, NO_WANTS), command);
      expect(!ranOutOfTime, GAVE_UP);
      return entries.length > 0;
    });
  }

  private async times(): Promise<void> {
    const { evaluateInGateway } = this.client.api.server.config;
    const datesFail = this.checklist.findings.some(({ check, outcome }) => check === DATES && outcome === 'failed');
    if (datesFail || evaluateInGateway.includes('dates')) return;
    const times = this.client.catalogStream().timesOf({ property: 'createdAt', type: 'DATE_TIME' }, 'LF:Created');
    const support = needs(await times.probe(), 'two entries with a time of day');
    expect(support !== 'none', 'It does not read YYYY-MM-DD HH:MM:SS, so the gateway will search by whole days.');
  }

  /** The two sides of a value have to hold each entry that has a value, once. */
  private async ranges(): Promise<void> {
    const { ranges } = this.client.catalogStream();
    const definitions = (await this.client.definitions.fields([]))
      .filter(({ isMultiValue, type }) => !isMultiValue && (type === 'TEXT' || type === 'DECIMAL'))
      .slice(0, 10);
    const rows = await this.search(withIds(this.sample), {
      ...NO_WANTS,
      fieldNames: definitions.map(({ name }) => name),
    });
    const tried = new Set<FieldType>();
    for (const field of definitions) {
      const valueOf = ({ fields }: Entry): Cell => findNamed(fields, field.name)?.cells[0] ?? null;
      const having = rows.filter((row) => valueOf(row) !== null);
      const middle = having[Math.floor(having.length / 2)];
      if (!middle || tried.has(field.type)) continue;
      const bound = valueOf(middle) as Bound;
      const comparisons = (await ranges?.cutsOf({ field, type: field.type }))?.comparisons;
      const [upTo, above] = [comparisons?.compare('lte', bound), comparisons?.compare('gt', bound)];
      if (!upTo || !above) continue;

      tried.add(field.type);
      const low = new Set((await this.search(and([commandOf(upTo), withIds(having)]))).map(({ id }) => id));
      const isLow = (row: Entry): boolean => compareValues(valueOf(row) ?? bound, bound, field.type) <= 0;
      const isRight =
        low.has(middle.id) && (!comparisons?.isExact || having.every((row) => isLow(row) === low.has(row.id)));
      expect(isRight, `${commandOf(upTo)} did not find the entries whose value is up to that.`);
      await this.expectFinds(
        and([commandOf(above), withIds(having)]),
        having.filter(({ id }) => !low.has(id)),
      );
    }
    needs([...tried][0], 'field with a value');
  }

  private async sortKeys(): Promise<void> {
    needs(this.sample[1], 'two entries');
    const keys: Record<string, (entry: Entry) => string | number | null | undefined> = {
      name: ({ name }) => name,
      creationTime: ({ createdAt }) => createdAt && Date.parse(createdAt),
      lastModifiedTime: ({ modifiedAt }) => modifiedAt && Date.parse(modifiedAt),
      creator: ({ createdBy }) => createdBy,
      templateName: ({ templateName }) => templateName,
      extension: ({ file }) => file?.extension,
      pageCount: ({ pageCount }) => pageCount,
      [this.client.api.server.dialect.fileSizeProperty]: ({ file }) => file?.size,
    };
    const wants = { ...NO_WANTS, documentDetails: true, history: true };
    for (const [key, valueOf] of Object.entries(keys)) {
      const sorted = async (direction: string): Promise<(string | number)[]> =>
        (await this.search(withIds(this.sample), wants, `${key} ${direction},id asc`))
          .flatMap((entry) => valueOf(entry) ?? [])
          .map((value) => (typeof value === 'string' ? value.toLowerCase() : value));
      const down = await sorted('desc');
      // The order of text is the server's own, so names are only seen to turn round, and other text to keep together.
      const up = key === 'name' ? await sorted('asc') : down.toReversed();
      const isMirrored = up[0] === down.at(-1) && down[0] === up.at(-1);
      const isInOrder =
        key === 'name' ||
        down.every((value, index) => {
          const previous = down[index - 1] ?? value;
          return typeof value === 'string'
            ? value === previous || down.indexOf(value) === index
            : value <= Number(previous);
        });
      expect(isMirrored && isInOrder, `Rows did not come in the order of ${key}.`);
    }
  }

  private async expectFinds(command: Clause, wanted: readonly Entry[]): Promise<void> {
    const found = new Set((await this.search(command)).map(({ id }) => id));
    const shown = command.length > 120 ? `${command.slice(0, 120)}…` : command;
    const isRight = found.size === wanted.length && wanted.every(({ id }) => found.has(id));
    expect(isRight, `${shown} should find ${wanted.length} known entries, but found ${found.size}, or others.`);
  }

  private async search(command: Clause, wants: Wants = NO_WANTS, $orderby?: string): Promise<Entry[]> {
    const { api, definitions } = this.client;
    const projection = await Projection.of(api, definitions, wants, $orderby ? { $orderby } : undefined);
    const { entries, ranOutOfTime } = await simpleSearch(projection, command);
    expect(!ranOutOfTime, GAVE_UP);
    return entries;
  }
}

function onItsOwnDay(entry: Entry): Clause {
  const day = entry.createdAt?.slice(0, 10) ?? '';
  return createdBetween(entry, day, addDays(day, 1));
}

function createdBetween(entry: Entry, from?: string, to?: string): Clause {
  return and([`{LF:Created>="${from}"}`, `{LF:Created<"${to}"}`, withIds([entry])]);
}

function clockOf({ createdAt }: Entry): string {
  return createdAt?.slice(11) ?? '';
}

function withIds(entries: readonly Entry[]): Clause {
  return or(entries.map(({ id }) => `{LF:ID=${entryNumber(id)}}`));
}
