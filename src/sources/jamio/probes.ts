import { expect, needs, type Checklist } from '../../model/checklist.js';
import type { Entry } from '../../model/entry.js';
import { quote } from '../../model/errors.js';
import { localIdOf } from '../../model/ids.js';
import { findNamed, sameName, suggest } from '../../model/names.js';
import { readableCells } from '../../model/unreadable.js';
import { compareValues, filled, isReference, textOf, type Value } from '../../model/values.js';
import { checkAssumptions } from '../common-checks.js';
import type { Server } from './server.js';
import type { CatalogStream } from './catalog-stream.js';
import type { JamioClient } from './client.js';
import { rowsToEntries } from './entries.js';
import { filterOf } from './filter.js';
import { idFormsWith } from './ids.js';
import type { Model, ModelField } from './models.js';
import { placeOf } from './places.js';
import { Records } from './records.js';
import { columnNames, showsName, suggestFields } from './suggest-fields.js';
import { fromValue } from './values.js';
import type { CatalogPage } from './wire.js';
import { checkTimeZone } from './zone-probe.js';

const SAMPLE_SIZE = 100;
const RECORDS_TO_OPEN = 10;

const reroute = (route: string): string =>
  `Find the route on your server's help pages, and set it as \`routes.${route}\`.`;

/** Compares one catalog with what the configuration says of it, and with what the gateway assumes of every catalog. */
export class CatalogProbes {
  private readonly server: Server;
  private page: CatalogPage = { ItemList: [], TotalCount: 0 };
  private rows: Entry[] = [];

  constructor(
    private readonly client: JamioClient,
    private readonly checklist: Checklist,
    private readonly stream: CatalogStream,
  ) {
    this.server = client.api.server;
  }

  run(): Promise<void> {
    return this.stream.model ? this.runForModel(this.stream.model) : this.runForResources();
  }

  private async runForResources(): Promise<void> {
    if (!(await this.sample('columns', reroute('resourceCatalog')))) return;
    const isReadable = await this.check('read by id', reroute('readResource'), () =>
      this.expectReadable(needs(this.rows[0], 'row').id),
    );
    if (isReadable) await this.timeZone();
  }

  private async runForModel(model: Model): Promise<void> {
    if (
      !(await this.sample('fields', `Check the template's \`catalog\`. If that is right: ${reroute('dataCatalog')}`))
    ) {
      return;
    }
    await this.check('name column', "Correct the template's `name`, or leave it out.", () =>
      Promise.resolve(this.nameColumn(model)),
    );
    await this.check('model and fields', "Correct the template's `model` and `fields`.", () => this.record(model));
    await this.timeZone();
    await this.check('new record (not stored)', reroute('newData'), async () => {
      await this.client.api.send({ route: 'newData', values: { modelUrl: model.modelUrl } });
    });
    await this.check('download', reroute('downloadAttachment'), () => this.download());
    await this.check('references', reroute('readResource'), () => {
      const references = this.rows.flatMap(({ fields }) => fields.flatMap(({ cells }) => cells)).filter(isReference);
      return this.expectReadable(
        needs(
          references.find(({ id }) => !id.includes(':/0/') && idFormsWith([]).isEntry(localIdOf(id))),
          'reference',
        ).id,
      );
    });
    const assumptions = [
      ['text', `${this.stream.name}: text tests ignore case`, () => this.letterCase()],
      ['negation', `${this.stream.name}: negation includes blanks`, () => this.negation()],
      ['ordering', `${this.stream.name}: ordering`, () => this.ordering()],
    ] as const;
    await checkAssumptions(this.checklist, this.server.config.evaluateInGateway, assumptions);
  }

  private async timeZone(): Promise<void> {
    const advice = "Set this source's `timeZone` to the server's, such as Europe/Rome.";
    await this.check('time zone', advice, () => checkTimeZone(this.client.api, this.page.ItemList));
  }

  private async sample(key: string, routeAdvice: string): Promise<boolean> {
    const isListed = await this.check('catalog', routeAdvice, async () => {
      this.page = await this.fetch({ PageSize: SAMPLE_SIZE });
      const { ItemList: rows, TotalCount } = this.page;
      return rows.length > 0
        ? `${TotalCount} rows. The first ${rows.length} suggest:\n${suggestFields(key, rows)}`
        : 'No rows.';
    });
    const advice = `Correct \`${key}\` from the suggestion above.${key === 'fields' ? ' Give a field that is no column `inCatalog: false`.' : ''}`;
    return isListed && this.check('columns', advice, () => Promise.resolve(this.columns()));
  }

  private columns(): void {
    const { ItemList: rows } = this.page;
    needs(rows[0], 'row');
    const known = columnNames(rows);
    const { fields, createdAt, modifiedAt } = this.stream.listed;
    const missing = [...new Set([...fields, createdAt, modifiedAt].map((field) => field?.column))].flatMap((column) =>
      column && !known.some((name) => sameName(name, column)) ? column : [],
    );
    expect(
      missing.length === 0,
      missing.map((column) => `There is no column "${column}".${suggest(column, known, 1)}`).join(' '),
    );
    this.rows = rowsToEntries(rows, this.stream.listed, null, this.server);
    for (const row of this.rows) row.fields.forEach(readableCells);
  }

  private nameColumn({ nameColumn }: Model): string | undefined {
    const { ItemList: rows } = this.page;
    needs(rows[0], 'row');
    const known = columnNames(rows);
    if (nameColumn === undefined) {
      const column = known.find((name) => rows.every((row) => showsName(row, name)));
      return column
        ? `"${column}" holds the names of the first ${rows.length} rows. If it always does, set the template's \`name: ${column}\`, so that Jamio sorts by name.`
        : 'There is none, so a sort by name reads the whole list.';
    }
    expect(known.includes(nameColumn), `There is no column "${nameColumn}".${suggest(nameColumn, known, 1)}`);
    const other = rows.find((row) => !showsName(row, nameColumn));
    expect(!other, `The record ${quote(other?.Name)} has ${quote(other?.Fields?.[nameColumn])} in "${nameColumn}".`);
    return undefined;
  }

  private async record(model: Model): Promise<string | undefined> {
    const { modelUrl, fields } = model;
    const { id } = needs(this.rows[0], 'row');
    const record = await new Records(this.client.api).read(id);
    expect(record, `${id} is listed, but cannot be read.`);
    const actual = record.ModelReference?.Url ?? '';
    expect(sameName(actual, modelUrl), `Its records have the model ${actual || '(none)'}, and not ${modelUrl}.`);
    const known = Object.keys(record.Fields ?? {}).filter((name) => name !== '$type');
    const unplaced = fields.filter((field) => placeOf(field, model, record.Fields).in === 'unknown');
    const missing = unplaced.filter(({ column }) => column === undefined).map(({ name }) => name);
    expect(missing.length === 0, `${id} has no field ${missing.join(', ')}. It has ${known.join(', ')}.`);
    (await this.client.wholeEntry(id))?.fields.forEach(readableCells);
    if (unplaced.length === 0) return undefined;
    const names = unplaced.map(({ name }) => name).join(', ');
    return `Only the catalog has ${names}: reading that by id costs a second call, and it cannot be written. The record has ${known.join(', ')}.`;
  }

  private async download(): Promise<void> {
    for (const row of this.rows.slice(0, RECORDS_TO_OPEN)) {
      const [file] = await this.client.files.list(row);
      if (!file) continue;
      const { body, size } = await this.client.files.download(file.id);
      body.destroy();
      return expect(
        size === undefined || file.size === null || size === file.size,
        `${file.id} has ${file.size} bytes, but ${size} came.`,
      );
    }
    needs(undefined, 'attachment');
  }

  private async letterCase(): Promise<void> {
    const { field, values } = this.column(
      ({ type }, all) => type === 'TEXT' && all.some((value) => /[a-z]/i.test(textOf(value))),
      'text column',
    );
    const text = values.map(textOf).find((value) => /[a-z]/i.test(value)) ?? '';
    const swapped = text.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
    expect((await this.count(field, swapped, false)) > 0, `"${swapped}" does not find "${text}".`);
  }

  private async negation(): Promise<void> {
    const isComparable = ({ type }: ModelField): boolean =>
      ['TEXT', 'INTEGER', 'DECIMAL', 'BOOLEAN', 'DATE'].includes(type);
    const { field, values } = this.column(
      (one, all) => isComparable(one) && all.length > 0 && all.length < this.rows.length,
      'column with blanks',
    );
    const value = needs(values[0], 'value');
    const both = (await this.count(field, value, false)) + (await this.count(field, value, true));
    const { TotalCount } = await this.fetch({ PageSize: 1 });
    expect(both === TotalCount, `A test on ${field.name} and its negation find ${both} of ${TotalCount} rows.`);
  }

  private async ordering(): Promise<void> {
    const isOrdered = ({ type }: ModelField): boolean => ['INTEGER', 'DECIMAL', 'DATE', 'DATE_TIME'].includes(type);
    const { field } = this.column(
      (one, all) => isOrdered(one) && new Set(all).size > 1,
      'column of different numbers or dates',
    );
    for (const [direction, sign] of [
      ['ASC', 1],
      ['DESC', -1],
    ] as const) {
      const { ItemList } = await this.fetch({
        PageSize: SAMPLE_SIZE,
        OrderingCriteria: { [field.column ?? '']: direction },
      });
      const values = valuesOf(rowsToEntries(ItemList, this.stream.listed, null, this.server), field);
      const isInOrder = values.every(
        (value, index) => sign * compareValues(values[index - 1] ?? value, value, field.type) <= 0,
      );
      expect(isInOrder, `Rows did not come in the order of ${field.name} ${direction}.`);
    }
    const { ItemList: again } = await this.fetch({ PageSize: SAMPLE_SIZE });
    expect(
      again.every(({ Url }, index) => Url === this.page.ItemList[index]?.Url),
      'The same request gave its rows in another order.',
    );
  }

  private column(
    fits: (field: ModelField, values: Value[]) => boolean,
    what: string,
  ): { field: ModelField; values: Value[] } {
    const columns = this.stream.listed.fields.filter(({ column, isMultiValue }) => column && !isMultiValue);
    return needs(
      columns
        .map((field) => ({ field, values: valuesOf(this.rows, field) }))
        .find(({ field, values }) => fits(field, values)),
      what,
    );
  }

  private async count({ column = '', type }: ModelField, value: Value, negated: boolean): Promise<number> {
    const leaf = {
      Subject: column,
      Predicate: 'EqualsTo',
      Complement: fromValue(value, type, this.server.config.timeZone),
    };
    return (await this.fetch({ PageSize: 1, Filter: filterOf({ kind: 'leaf', leaf, negated }) })).TotalCount;
  }

  private async expectReadable(id: string): Promise<void> {
    const [entry] = await this.client.entries([id]);
    if (entry instanceof Error) throw entry;
    expect(entry, `${id} was not found.`);
  }

  private fetch(body: object): Promise<CatalogPage> {
    return this.stream.fetch({ ...(this.stream.prepare(true, []).sent() as object), PageNumber: 1, ...body });
  }

  private check(check: string, advice: string, run: () => Promise<string | void>): Promise<boolean> {
    return this.checklist.check(`${this.stream.name}: ${check}`, advice, run);
  }
}

function valuesOf(rows: readonly Entry[], { name }: ModelField): Value[] {
  return rows.flatMap(({ fields }) => filled(findNamed(fields, name)?.cells ?? []));
}
