import { expect, needs, type Checklist } from '../../model/checklist.js';
import { NO_WANTS, type Entry, type Wants } from '../../model/entry.js';
import { findNamed } from '../../model/names.js';
import { addDays } from '../../model/time.js';
import { checkAssumptions } from '../common-checks.js';
import type { LaserficheClient } from './client.js';
import { entryNumber, ROOT } from './ids.js';
import { and, EVERYTHING, or, without, type Clause } from './search/command.js';
import { Projection, simpleSearch } from './search/listing.js';
import { bracketed } from './search/text.js';

const SAMPLE_SIZE = 50;

/** Tries what the vendor's documents leave open on entries whose properties are known, and compares. */
export class Probes {
  private sample: Entry[] = [];

  constructor(
    private readonly client: LaserficheClient,
    private readonly checklist: Checklist,
  ) {}

  async run(): Promise<void> {
    const { checklist, client } = this;
    const { config, capabilities } = client.api.server;
    const canSearch = await checklist.check('search', 'Give the account the right to search.', async () => {
      const found = await this.search(EVERYTHING, { ...NO_WANTS, documentDetails: true });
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
      ['dates', 'dates as YYYY-MM-DD', () => this.dates()],
      ['ordering', 'sort keys', () => this.sortKeys()],
    ] as const;
    await checkAssumptions(checklist, config.evaluateInGateway, assumptions);
    if (capabilities.includes('PAGES')) {
      const advice = 'This server lacks the Cloud routes: check `hosting`, and take them out of `enable`.';
      await checklist.check('pages', advice, async () => {
        await client.pages.list(
          needs(
            this.sample.find(({ pageCount }) => pageCount),
            'document with pages',
          ),
          1,
          1,
        );
      });
    }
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
    const entry = needs(
      this.sample.find(({ createdAt }) => /^\d+-(0[2-9]|10)-/.test(createdAt ?? '')),
      'entry from February to October',
    );
    const day = entry.createdAt?.slice(0, 10) ?? '';
    const between = (from?: string, to?: string): Clause =>
      and([`{LF:Created>="${from}"}`, `{LF:Created<"${to}"}`, withIds([entry])]);
    // With month and day swapped, this range is empty.
    await this.expectFinds(between(`${day.slice(0, 4)}-01-12`, `${day.slice(0, 4)}-12-01`), [entry]);
    await this.expectFinds(between(addDays(day, -1), addDays(day, 2)), [entry]);
    await this.expectFinds(between(addDays(day, 2), addDays(day, 400)), []);
  }

  private async sortKeys(): Promise<void> {
    needs(this.sample[1], 'two entries');
    const keys = { name: 'name', creationTime: 'createdAt', lastModifiedTime: 'modifiedAt' } as const;
    for (const [key, property] of Object.entries(keys)) {
      const sorted = async (direction: string): Promise<string[]> =>
        (await this.search(withIds(this.sample), NO_WANTS, `${key} ${direction},id asc`)).map((entry) =>
          (entry[property] ?? '').toLowerCase(),
        );
      const [up, down] = [await sorted('asc'), await sorted('desc')];
      const isMirrored = up[0] === down.at(-1) && down[0] === up.at(-1);
      const isInOrder = property === 'name' || up.every((time, index) => time >= (up[index - 1] ?? time));
      expect(isMirrored && isInOrder, `Rows did not come in the order of ${key}.`);
    }
  }

  private async expectFinds(command: Clause, wanted: readonly Entry[]): Promise<void> {
    const found = new Set((await this.search(command)).map(({ id }) => id));
    const shown = command.length > 120 ? `${command.slice(0, 120)}…` : command;
    const isRight = found.size === wanted.length && wanted.every(({ id }) => found.has(id));
    expect(isRight, `${shown} should find ${wanted.length} known entries, but found ${found.size}, or others.`);
  }

  private async search(command: Clause, wants: Wants = NO_WANTS, orderBy?: string): Promise<Entry[]> {
    const { api, definitions } = this.client;
    return (await simpleSearch(await Projection.of(api, definitions, wants, orderBy), command)).entries;
  }
}

function withIds(entries: readonly Entry[]): Clause {
  return or(entries.map(({ id }) => `{LF:ID=${entryNumber(id)}}`));
}
