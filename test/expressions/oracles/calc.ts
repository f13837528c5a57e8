import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { COLUMNS } from './data.js';

type Text = fc.Arbitrary<string>;

const oneOf = (...choices: string[]) => fc.constantFrom(...choices);
const quoted = (...choices: string[]) => oneOf(...choices.map((text) => `"${text.replaceAll('"', '""')}"`));
const between = (min: number, max: number, divisor = 1) => fc.integer({ min, max }).map((n) => String(n / divisor));
const call = (name: string, ...args: Text[]) => fc.tuple(...args).map((all) => `${name}(${all.join(';')})`);

const number = fc.oneof(between(-9, 9), between(-99_999, 999_999, 100), between(-999, 9999, 1000));
const text = quoted('', 'Laserfiche', 'Invoice 2026-114', 'a*b?c', 'Été à Paris', ' two  gaps ');
const column = oneOf('Amounts', 'Counts', 'Mixed');
const values = fc
  .array(fc.oneof(column, oneOf('Kinds'), number), { minLength: 1, maxLength: 3 })
  .map((all) => all.join(';'));
const criterion = fc.oneof(
  between(0, 3),
  quoted('>1', '<=2', '<>2', 'tool', '<>tool', 'tool*', 'p?rt', 'a~*', '>p', '<>'),
);
// Left out, as Calc and Excel disagree on them: a point with no digit after it, and fractions.
const numberFormat = quoted(
  ...['0', '0.00', '#,##0', '#,##0.00', '$#,##0.00', '000000', '0%', '0.0%', '0.00E+00', '#.0#', '0.0,', '0.0 "kg"'],
  ...['#,##0.00;(#,##0.00)', '0;-0;"nil"', '[>100]"many";[<0]"few";0', '000-000', '@', ''],
);
const dateFormat = quoted(
  ...['yyyy-mm-dd', 'MM/DD/YYYY', 'm/d/yy', 'd-mmm-yy', 'mmmm d, yyyy', 'dddd', 'ddd dd', 'mmm yyyy', 'yyyymmdd'],
  ...['hh:mm', 'h:mm:ss AM/PM', 'yyyy-mm-dd hh:mm:ss', 'mm:ss'],
);

const FORMULAS: Text[] = [
  call('LEN', fc.oneof(text, number)),
  call('MID', text, between(0, 12), between(-1, 12)),
  call('SEARCH', quoted('e', 'É', 'I*e', 'a?', '~*', '?c', 'F', '2*1', 'zz', '*a'), text, between(1, 4)),
  call('SUMIF', column, criterion),
  call('SUMIF', fc.oneof(column, oneOf('Kinds')), criterion, column),
  call('PRODUCT', values),
  call('POWER', number, fc.oneof(between(-3, 4), oneOf('0.5', '1.5'))),
  call('SQRT', number),
  call('INT', number),
  call(
    'IFERROR',
    fc.oneof(
      call('SQRT', number),
      between(-1, 1).map((n) => `1/${n}`),
      call('VALUE', text),
    ),
    quoted('none'),
  ),
  call('ISBLANK', fc.oneof(oneOf('Nothing'), text, between(0, 1))),
  call('CHOOSE', between(0, 9, 2), text, number, oneOf('1/0')),
  call('COUNTA', values),
  call('AVERAGEA', values),
  call('MEDIAN', values),
  call('TEXT', number, numberFormat),
  call('TEXT', number, numberFormat),
  call('TEXT', between(36_000 * 64, 50_000 * 64, 64), dateFormat),
  call('TEXT', between(36_000 * 64, 50_000 * 64, 64), dateFormat),
];

const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const row = (cells: string) => `<table:table-row>${cells}</table:table-row>`;

function cellOf(value: string | number | null | undefined) {
  if (typeof value === 'number') return `<table:table-cell office:value-type="float" office:value="${value}"/>`;
  return value
    ? `<table:table-cell office:value-type="string"><text:p>${value}</text:p></table:table-cell>`
    : '<table:table-cell/>';
}

function spreadsheetOf(formulas: string[]) {
  const columns = Object.entries(COLUMNS);
  const namespaces = ['office', 'table', 'text'].map(
    (name) => `xmlns:${name}="urn:oasis:names:tc:opendocument:xmlns:${name}:1.0"`,
  );
  const data = COLUMNS.Amounts!.map((_, index) => row(columns.map(([, cells]) => cellOf(cells[index])).join('')));
  const withRanges = (formula: string) =>
    columns.reduce(
      (text, [name, { length }], index) =>
        text.replaceAll(name, `[Data.${'ABCDE'[index]}1:.${'ABCDE'[index]}${length}]`),
      formula,
    );
  return `<?xml version="1.0" encoding="UTF-8"?>
    <office:document ${namespaces.join(' ')} xmlns:of="urn:oasis:names:tc:opendocument:xmlns:of:1.2"
      office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
    <office:body><office:spreadsheet>
      <table:calculation-settings table:case-sensitive="false" table:use-regular-expressions="false" table:use-wildcards="true"/>
      <table:table table:name="Data">${data.join('')}</table:table>
      <table:table table:name="Cases">
        ${formulas.map((formula) => row(`<table:table-cell table:formula="of:=${escaped(withRanges(formula))}"/>`)).join('')}
      </table:table>
    </office:spreadsheet></office:body></office:document>`;
}

function answerIn(cell: string) {
  const attribute = (name: string) => new RegExp(` ${name}="([^"]*)"`).exec(cell)?.[1];
  const type = attribute('calcext:value-type');
  if (type === 'error') return null;
  if (type === 'boolean') return attribute('office:boolean-value') === 'true';
  if (type === 'float') return Number(attribute('office:value'));
  return (attribute('office:string-value') ?? '').replace(/&(\w+);/g, (_, name) => ENTITIES[name]!);
}

export function calcCases(count: number, seed: number, folder: string) {
  const formulas = [
    ...new Set(FORMULAS.flatMap((kind) => fc.sample(kind, { seed: seed++, numRuns: count, unbiased: true }))),
  ];
  const file = join(folder, 'cases.fods');
  writeFileSync(file, spreadsheetOf(formulas));
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile'))}`;
  execFileSync('soffice', [profile, '--headless', '--convert-to', 'fods', '--outdir', join(folder, 'out'), file], {
    env: { ...process.env, LC_ALL: 'en_US.UTF-8' },
    stdio: 'ignore',
  });
  const cells = readFileSync(join(folder, 'out/cases.fods'), 'utf8').match(
    /<table:table-cell [^>]*table:formula=[^>]*>/g,
  )!;
  if (cells.length !== formulas.length) throw new Error(`Calc answered ${cells.length} of ${formulas.length} cases.`);
  return formulas.map((formula, index) => [formula, answerIn(cells[index]!)]);
}
