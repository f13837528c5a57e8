import fc from 'fast-check';
import type { Sandbox } from '../../src/index.js';

// The same records in both back ends, and what a filter and an order mean, written as plainly as possible.

export const TEXTS = [
  ...[
    'Acme',
    'ACME ltd',
    'acme',
    'b',
    'AxB',
    'A*B',
    'A?B',
    '*',
    '?',
    '[draft]',
    'd',
    '12" pipe',
    'C:\\temp\\',
    'a\\"b',
  ],
  ...[
    '{LF:ID=1}',
    'x & y',
    'x | y',
    'PO-0042',
    'PO',
    'più',
    'PIÙ tardi',
    'piu',
    '日本',
    '日本語',
    '100%',
    'a_b',
    '“q”',
  ],
];
export const AMOUNTS = ['-5', '0', '0.1', '10', '1250.5', '9999999999999.12345', '9999999999999.12346'];
export const COUNTS = [0, 1, 2, 10, 3_000_000_000];
export const DAYS = ['2025-12-31', '2026-01-02', '2026-02-01', '2026-03-29', '2026-03-30'];
export const INSTANTS = [
  '2026-01-01T23:30:00Z',
  '2026-01-02T00:00:00Z',
  '2026-01-02T12:00:01Z',
  '2026-03-29T01:00:00Z',
  '2026-07-04T22:15:00Z',
];

export const COLUMNS = {
  Text: 'text',
  Tags: 'text',
  Amount: 'decimal',
  Count: 'integer',
  Day: 'date',
  Seen: 'dateTime',
};
export type ColumnName = keyof typeof COLUMNS;

export interface TwinRecord {
  serial: number;
  name: string;
  createdAt: string;
  fields: Record<ColumnName, (string | number)[]>;
}

const some = <T>(values: T[], maxLength = 1) =>
  fc.oneof(
    { arbitrary: fc.constant([]), weight: 1 },
    { arbitrary: fc.uniqueArray(fc.constantFrom(...values), { minLength: 1, maxLength }), weight: 4 },
  );

/** More than a simple search returns, so that both short and long lists occur. */
export const RECORDS: TwinRecord[] = fc
  .sample(
    fc.record({
      name: fc.constantFrom(...TEXTS.filter((text) => !text.includes('\\'))),
      createdAt: fc.constantFrom(...INSTANTS),
      fields: fc.record({
        Text: some(TEXTS),
        Tags: some(TEXTS, 2),
        Amount: some(AMOUNTS),
        Count: some(COUNTS),
        Day: some(DAYS),
        Seen: some(INSTANTS),
      }),
    }),
    { seed: 1, numRuns: 120, unbiased: true },
  )
  .map((record, index) => ({ ...record, serial: index + 1 }));

export function loadTwins(config: any, { laserfiche, jamio }: Sandbox) {
  const { store } = laserfiche;
  const types = {
    Text: 'String',
    Tags: 'String',
    Amount: 'Number',
    Count: 'LongInteger',
    Day: 'Date',
    Seen: 'DateTime',
  } as const;
  for (const [name, type] of Object.entries(types)) store.defineField(name, type, { multiValue: name === 'Tags' });
  store.defineTemplate('Twin', Object.keys(types));
  const { url, catalogUrl } = jamio.store.defineModel('Twin', {
    ...{ Text: 'String', Amount: 'Decimal', Count: 'Integer', Day: 'DateTime', Seen: 'DateTime', Made: 'DateTime' },
    Tags: { type: 'String', list: true },
  });

  for (const { serial, name, createdAt, fields } of RECORDS) {
    const Seen = fields.Seen.map((instant) => String(instant).replace('Z', ''));
    store.addDocument({ id: 1000 + serial, name, created: createdAt, template: 'Twin', fields: { ...fields, Seen } });
    const firsts = Object.fromEntries(Object.entries(fields).map(([key, values]) => [key, values[0]]));
    jamio.store.addRecord('Twin', {
      id: String(serial).padStart(32, '0'),
      name,
      fields: { ...firsts, Tags: fields.Tags, Made: createdAt },
    });
  }

  const fields = { ...COLUMNS, Tags: { type: 'text', multiValue: true }, Made: 'dateTime' };
  config.sources.works.templates = { Twin: { model: url, catalog: catalogUrl, fields, createdAt: 'Made' } };
  const [archive, works] = ['archive', 'works'].map((source) => ({ source, template: 'Twin' }));
  const catalog = (...from: object[]) => ({ columns: COLUMNS, from });
  config.catalogs = { archive: catalog(archive), works: catalog(works), both: catalog(archive, works) };
}

const collator = new Intl.Collator('en', { sensitivity: 'accent' });

function compare(type: string, a: any, b: any): number {
  if (type === 'text') return collator.compare(a, b);
  const scaled = (number: any) => {
    const [whole, fraction = ''] = String(number).split('.');
    return BigInt(whole + fraction.padEnd(5, '0'));
  };
  const [left, right] = type === 'decimal' || type === 'integer' ? [scaled(a), scaled(b)] : [a, b];
  return left < right ? -1 : Number(left > right);
}

function passes(type: string, values: any[], tests: Record<string, any>): boolean {
  const lower = (text: string) => text.toLowerCase();
  const equals = (a: any, b: any) => (type === 'text' ? lower(a) === lower(b) : compare(type, a, b) === 0);
  const operators: Record<string, (value: any, operand: any) => boolean> = {
    eq: equals,
    in: (value, operands) => operands.some((operand: any) => equals(value, operand)),
    gt: (value, operand) => compare(type, value, operand) > 0,
    gte: (value, operand) => compare(type, value, operand) >= 0,
    lt: (value, operand) => compare(type, value, operand) < 0,
    lte: (value, operand) => compare(type, value, operand) <= 0,
    contains: (value, operand) => lower(value).includes(lower(operand)),
    startsWith: (value, operand) => lower(value).startsWith(lower(operand)),
    endsWith: (value, operand) => lower(value).endsWith(lower(operand)),
  };
  return Object.entries(tests).every(([operator, operand]) =>
    operator === 'isBlank'
      ? (values.length === 0) === operand
      : values.some((value) => operators[operator]!(value, operand)),
  );
}

export function matches(record: TwinRecord, filter: any): boolean {
  const { and = [], or, not, name, createdAt, fields = [] } = filter;
  return (
    and.every((inner: any) => matches(record, inner)) &&
    (!or || or.some((inner: any) => matches(record, inner))) &&
    (!not || !matches(record, not)) &&
    (!name || passes('text', [record.name], name)) &&
    (!createdAt || passes('dateTime', [record.createdAt], createdAt)) &&
    fields.every(({ name: column, ...tests }: { name: ColumnName }) =>
      passes(COLUMNS[column], record.fields[column], tests),
    )
  );
}

export function compareRecords(orderBy: any[], a: TwinRecord, b: TwinRecord): number {
  for (const { by, field, direction } of orderBy) {
    const [left, right] = [a, b].map((record) =>
      by ? record[by === 'NAME' ? 'name' : 'createdAt'] : record.fields[field as ColumnName][0],
    );
    const type = by ? (by === 'NAME' ? 'text' : 'dateTime') : COLUMNS[field as ColumnName];
    const isBlank = left === undefined || right === undefined;
    const difference = isBlank
      ? Number(left === undefined) - Number(right === undefined)
      : compare(type, left, right) * (direction === 'DESC' ? -1 : 1);
    if (difference !== 0) return difference;
  }
  return 0;
}
