import { describe, expect, it } from 'vitest';
import {
  compileFormulaSet,
  compilePattern,
  type FormulaSetInput,
  type FormulaSetting,
} from '../../src/expressions/index.js';
import type { Field } from '../../src/model/entry.js';
import type { FieldDefinition } from '../../src/model/template.js';
import type { Cell, FieldType } from '../../src/model/values.js';
import { field, NOW, refusal } from './harness.js';

function definition(name: string, type: FieldType, more: Partial<FieldDefinition> = {}): FieldDefinition {
  return { name, type, isRequired: false, isMultiValue: false, ...more };
}

const LINE = { isMultiValue: true, group: 'Lines' };
const DEFINITIONS = [
  definition('Net', 'DECIMAL'),
  definition('Tax', 'DECIMAL', { range: { min: '0', max: '99999', decimals: 2 } }),
  definition('Total', 'DECIMAL'),
  definition('Qty', 'INTEGER', LINE),
  definition('Price', 'DECIMAL', LINE),
  definition('Line', 'DECIMAL', LINE),
  definition('Words', 'TEXT', { isMultiValue: true }),
];

function apply(
  formulas: Record<string, FormulaSetting>,
  fields: Field[],
  definitions = DEFINITIONS,
  more: Partial<FormulaSetInput> = {},
): Record<string, readonly Cell[]> {
  const computed = compileFormulaSet(formulas).apply({
    definitions,
    fields,
    timeZone: 'Europe/Rome',
    now: NOW,
    ...more,
  });
  return Object.fromEntries(computed.map(({ name, cells }) => [name, cells]));
}

describe('compiling a set', () => {
  it('orders the targets and lists the inputs', () => {
    const set = compileFormulaSet({ Total: '=SUM(FIELD("Net","tax"))', Tax: '=FIELD("Net")*22%' });
    expect(set.targets).toEqual(['Tax', 'Total']);
    expect(set.inputNames).toEqual(['Net']);
    expect(set.formulaOf('TAX')).toBe('=FIELD("Net")*22%');
    expect(set.formulaOf('Net')).toBeUndefined();
  });

  it.each<[Record<string, string>, string]>([
    [{ X: '=A', A: '=FIELD("b")', B: '=A+1' }, 'The formula of "A" is part of a cycle: "A" -> "B" -> "A".'],
    [{ A: '=FIELD("A")' }, '"A" -> "A"'],
    [{ A: '=SUMM(1)' }, 'The formula of "A": Unknown function "SUMM" at position 2.'],
    [{ A: '=FIELD("B"&1)' }, 'cannot be checked for cycles'],
    [{ A: '=1', a: '=2' }, 'has two formulas'],
  ])('refuses %j', (formulas, message) => {
    expect(refusal(() => compileFormulaSet(formulas)).message).toContain(message);
  });
});

describe('applying a set', () => {
  const invoice = { total: '=Net+Tax', Tax: '=Net*22%' };

  it('feeds each formula the rounded results of those before it', () => {
    const fields = [field('Net', 'DECIMAL', '10.55'), field('Tax', 'DECIMAL', '999')];
    expect(apply(invoice, fields)).toEqual({ Tax: ['2.32'], Total: ['12.87'] });
  });

  it('reads what FIXED stored', () => {
    const formulas = { Shown: '=FIXED(FIELD("Net"),2)', Total: '=SUM(FIELD("Shown","Tax"))' };
    const fields = [field('Net', 'DECIMAL', '1234.5'), field('Tax', 'DECIMAL', '10')];
    expect(apply(formulas, fields, [...DEFINITIONS, definition('Shown', 'TEXT')])).toEqual({
      Shown: ['1,234.50'],
      Total: ['1244.5'],
    });
  });

  it('blanks old results once their inputs are blank', () => {
    expect(apply(invoice, [field('Tax', 'DECIMAL', '2'), field('Total', 'DECIMAL', '12')])).toEqual({
      Tax: [],
      Total: [],
    });
  });

  it('fills a multi-value field from an array', () => {
    expect(apply({ Words: '=SPLIT("a,,b,",",")' }, [])).toEqual({ Words: ['a', null, 'b'] });
  });

  it.each<[FieldType, string, Cell[]]>([
    ['TEXT', '=1.50*2', ['3']],
    ['TEXT', '=SPLIT("Text.Split.Up", ".")', ['Text,Split,Up']],
    ['TEXT', '=""', []],
    ['INTEGER', '=2.5', [3]],
    ['INTEGER', '=-0.2', [0]],
    ['DECIMAL', '=1/3', ['0.333333333333333']],
    ['DECIMAL', '=FIXED(1234.5)', ['1234.5']],
    ['BOOLEAN', '=1>2', [false]],
    ['DATE', '=DATE(1985,12,2)+0.9', ['1985-12-02']],
    ['DATE', '=TODAY()', ['2026-01-03']],
    ['DATE_TIME', '=NOW()', ['2026-01-02T23:30:42.000Z']],
    ['DATE_TIME', '=DATE(2026,7,1)+1/3', ['2026-07-01T06:00:00.000Z']],
    ['DATE_TIME', '="2026-10-25T01:30:00Z"', ['2026-10-25T01:30:00.000Z']],
    ['TIME', '=NOW()', ['00:30:42']],
    ['REFERENCE', '="works:"&7', [{ id: 'works:7', name: '' }]],
  ])('converts to %s from %s', (type, formula, cells) => {
    expect(apply({ Out: formula }, [], [definition('Out', type)])).toEqual({ Out: cells });
  });

  it.each<[Record<string, string>, string]>([
    [{ Total: '=1/0' }, 'The formula of "Total": "/" at position 3: Division by zero.'],
    [{ Total: '="a"' }, 'The formula of "Total": Expected a number'],
    [{ Total: '=[1,2]' }, 'Expected one value, but the result has 2.'],
    [{ Total: '=FIELD("Nett")' }, 'Nearest: "Net"'],
    [{ Totl: '=1' }, 'The formula of "Totl": The template has no such field. Nearest: "Total"'],
  ])('fails on %j', (formulas, message) => {
    expect(refusal(() => apply(formulas, [])).message).toContain(message);
  });
});

describe('a target in a group', () => {
  const lines = [field('Qty', 'INTEGER', 2, null, 6, 2), field('Price', 'DECIMAL', '1.5', null, '0.1')];

  it.each<[string, Cell[]]>([
    ['=INDEX(FIELD("Qty"),ROW())*INDEX(FIELD("Price"),ROW())', ['3', null, '0.6', '0']],
    ['=Qty*Price', ['3', null, '0.6', '0']],
    ['=Price/Qty', ['0.75', null, '0.0166666666666667', '0']],
    ['=Qty/SUM(Qty)', ['0.2', null, '0.6', '0.2']],
    ['=IF(Qty>2,Price,Qty)', ['2', null, '0.1', '2']],
    ['=ROW()*10+COLUMN()', ['13', '23', '33', '43']],
  ])('computes %s row by row', (formula, cells) => {
    expect(apply({ Line: formula }, lines)).toEqual({ Line: cells });
  });

  it('gives its rows to a total outside the group', () => {
    expect(apply({ Total: '=SUM(Line)+ROW()', Line: '=Qty*Price' }, lines).Total).toEqual(['3.6']);
  });

  it('does not spread the one value of a column over the other rows', () => {
    const fields = [field('Qty', 'INTEGER', 2), field('Price', 'DECIMAL', '3', '4')];
    expect(apply({ Total: '=SUM(Qty*Price)', Net: '=COUNTIF(Qty,"")' }, fields)).toEqual({ Total: ['6'], Net: ['1'] });
  });

  it('drops the results of removed rows', () => {
    const fields = [field('Qty', 'INTEGER', 5), field('Line', 'DECIMAL', '1', '2', '3')];
    expect(apply({ Line: '=ROW()' }, fields)).toEqual({ Line: ['1'] });
  });

  it('handles thousands of rows', () => {
    const column = Array.from({ length: 5000 }, () => 2);
    const fields = [field('Qty', 'INTEGER', ...column), field('Price', 'INTEGER', ...column)];
    expect(apply({ Line: '=Qty*Price', Total: '=SUM(Line)' }, fields).Total).toEqual(['20000']);
  });
});

describe('a formula that is not read-only', () => {
  const formulas = { Tax: { formula: '=Net*22%', readOnly: false }, Total: { formula: '=Net+Tax' } };
  const net = (value: string) => field('Net', 'DECIMAL', value);
  const tax = field('Tax', 'DECIMAL', '5');

  it('says so', () => {
    const set = compileFormulaSet(formulas);
    expect(['tax', 'Total', 'Net'].map(set.isReadOnly)).toEqual([false, true, false]);
  });

  it.each<[string, Field[], Partial<FormulaSetInput>, object]>([
    ['runs when no value is supplied', [net('100')], {}, { Tax: ['22'], Total: ['122'] }],
    ['gives way to a supplied value', [net('100'), tax], { supplied: ['tax'] }, { Total: ['105'] }],
    ['keeps that value while its inputs stay', [net('100'), tax], { stored: [net('100'), tax] }, { Total: ['105'] }],
    ['runs again once they change', [net('200'), tax], { stored: [net('100'), tax] }, { Tax: ['44'], Total: ['244'] }],
    [
      'gives way to a pattern',
      [net('100')],
      { patterns: [{ name: 'Tax', pattern: compilePattern('%(Net)') }] },
      { Tax: ['100'], Total: ['200'] },
    ],
  ])('%s', (_, fields, more, expected) => {
    expect(apply(formulas, fields, DEFINITIONS, more)).toEqual(expected);
  });
});

describe('a field filled from a pattern', () => {
  function fill(patterns: Record<string, string>, fields: Field[], formulas = {}, definitions = DEFINITIONS) {
    const compiled = Object.entries(patterns).map(([name, text]) => ({ name, pattern: compilePattern(text) }));
    return apply(formulas, fields, definitions, { patterns: compiled });
  }

  it('feeds formulas, and reads their results', () => {
    const patterns = { Words: 'Total %(Total#"C"#)', Net: '%(Note#<[\\d,.]+>#)' };
    expect(fill(patterns, [field('Note', 'TEXT', 'Pay 1,200.50 now')], { Total: '=Net*2' })).toEqual({
      Net: ['1200.5'],
      Total: ['2401'],
      Words: ['Total $2,401.00'],
    });
  });

  it('reads its own stored value, and takes every value of a lone token', () => {
    expect(fill({ Words: '%(Words#@ToUpper@#)' }, [field('Words', 'TEXT', 'a', 'b')])).toEqual({ Words: ['A', 'B'] });
  });

  it.each<[FieldType, string, Cell[]]>([
    ['DATE', '%(Date)', ['2026-01-03']],
    ['DATE', '%(DateTime)', ['2026-01-03']],
    ['DATE_TIME', '%(DateTime)', ['2026-01-02T23:30:42.000Z']],
    ['TIME', '%(Time)', ['00:30:42']],
    ['INTEGER', '%(Date#"yyyy"#)', [2026]],
    ['BOOLEAN', 'TRUE', [true]],
    ['DECIMAL', '%(Date#<x>#)', []],
  ])('converts to %s from %s', (type, pattern, cells) => {
    expect(fill({ Out: pattern }, [], {}, [definition('Out', type)])).toEqual({ Out: cells });
  });

  it.each<[FieldType, string, string]>([
    ['INTEGER', '2.5', 'The pattern of "Out": The field expects a whole number'],
    ['DECIMAL', '%(Date)', 'expects a number'],
    ['DECIMAL', '35,27', 'expects a number'],
    ['DATE', '5', 'expects a date'],
  ])('refuses for %s the text of %s', (type, pattern, message) => {
    expect(refusal(() => fill({ Out: pattern }, [], {}, [definition('Out', type)])).message).toContain(message);
  });

  it('is refused in a cycle', () => {
    expect(refusal(() => fill({ Net: '%(Total)' }, [], { Total: '=Net' })).message).toContain(
      '"Net" -> "Total" -> "Net"',
    );
  });
});
