import { describe, expect, it } from 'vitest';
import { compileFormulaSet, type Json } from '../../src/expressions/index.js';
import type { Field } from '../../src/model/entry.js';
import { evaluate, field, NOW } from './harness.js';

describe("the examples of Laserfiche's formula reference", () => {
  it.each<[string, Json]>([
    ['=ABS(3)', 3],
    ['=ABS(-3)', 3],
    ['=ABS(a)', null],
    ['=ADD(3, 3)', 6],
    ['=ADD_MONTHS(DATE(2015, 8, 11), 4)', 42349],
    ['=AND(true, false)', false],
    ['=AVERAGE(3, 4, 5, 6)', 4.5],
    ['=AVERAGEIF([1, 2, 3], ">2")', 3],
    ['=AVG(3, 4, 5, 6)', 4.5],
    ['=CEILING(10.1, 2)', 12],
    ['=CONCATENATE("a", "b", "c")', 'abc'],
    ['=CONCATENATE(CHAR(76), "aserfiche")', 'Laserfiche'],
    ['=COUNT(3, 2, 7, 4, 6)', 5],
    ['=COUNTIF([1, 4, 6], ">1")', 2],
    ['=DATE(1985, 12, 2)', 31383],
    ['=DATEDIF(DATE(2017, 1, 2), DATE(2017, 1, 14), "M")', 0],
    ['=DATEDIF(DATE(2017, 1, 2), DATE(2017, 1, 14), "D")', 12],
    ['=DATEVALUE("2017-1-14")', 42749],
    ['=DAY(TODAY())', 2],
    ['=DAY(DATE(1985, 12, 2))', 2],
    ['=DIV(SUB(4,2), 2)', 1],
    ['=EDATE(DATE(2017,1,2), 1)', 42768],
    ['=EOMONTH(DATE(2017,1,2), 1)', 42794],
    ['=EOMONTH(DATE(2017,1,2), -1)', 42735],
    ['=FIND("type", "prototype", 1)', 6],
    ['=FIXED(3.141592, 3)', '3.142'],
    ['=FLOOR(11.9, 3)', 9],
    ['=GT(2, 2)', false],
    ['=GTE(2, 2)', true],
    ['=IF(11>10,"Accepted","Denied")', 'Accepted'],
    ['=IF(11<10,"Accepted","Denied")', 'Denied'],
    ['=JOIN("", ["L", "a", "s", "e", "r"])', 'Laser'],
    ['=LEFT("Laserfiche", 2)', 'La'],
    ['=LOWER("POLICY")', 'policy'],
    ['=LT(2, 2)', false],
    ['=LTE(2, 2)', true],
    ['=MAX(1, 2, 4, 1, 2)', 4],
    ['=MINUS(1)', -1],
    ['=MINUS(-1)', 1],
    ['=MOD(33, 24)', 9],
    ['=MONTH(DATE(2017, 1, 20))', 1],
    ['=MULT(3, 4)', 12],
    ['=NEQ(2, 2)', false],
    ['=NETWORKDAYS(DATE(2017, 1, 6), DATE(2017, 1, 14))', 6],
    ['=NETWORKDAYS(DATE(2022,10,17),DATE(2022,10,23),[DATE(2022,10,19),DATE(2022,10,20)])', 3],
    ['=NETWORKDAYS(DATE(2022,10,17),DATE(2022,10,23),[DATE(2022,10,19),DATE(2022,10,20)],[0,0,0,0,0,0,0])', 5],
    ['=NOT(false)', true],
    ['=SECOND(NOW())', 42],
    ['=OR(TRUE, FALSE, TRUE)', true],
    ['=PROPER("laserfiche")', 'Laserfiche'],
    ['=PROPER("laserfiche forms")', 'Laserfiche Forms'],
    ['=REPLACE("Laserfiche", 6, 5, "fish")', 'Laserfish'],
    ['=RIGHT("Laserfiche", 5)', 'fiche'],
    ['=ROUND(543.21, 0)', 543],
    ['=ROUNDDOWN(567.79, 0)', 567],
    ['=ROUNDUP(543.21, 0)', 544],
    ['=ROW()=0', true],
    ['=SPLIT("Text.Split.Up", ".")', ['Text', 'Split', 'Up']],
    ['=SUB(3, 2)', 1],
    [
      '=SUBSTITUTE("Employees: Susan Marks, Paul Smith, Eric Marks", "Marks", "Johnson", 1)',
      'Employees: Susan Johnson, Paul Smith, Eric Marks',
    ],
    [
      '=SUBSTITUTE("Employees: Susan Marks, Paul Smith, Eric Marks", "Marks", "Johnson", 2)',
      'Employees: Susan Marks, Paul Smith, Eric Johnson',
    ],
    ['=TEXT(ABS(3-5))', '2'],
    ['=TRIM(" Paul ")', 'Paul'],
    ['=TRUNC(33.333, 2)', 33.33],
    ['=UPPER("ucsd")', 'UCSD'],
    ['=VALUE("12:00:00")', 0.5],
    ['=VALUE("1")', 1],
    ['=VALUE("1/16/2017")', 42751],
    ['=WEEKDAY("4/15/2016", 3)', 4],
    ['=WEEKNUM(DATE(2017, 1, 8))', 2],
    ['=WEEKNUM(DATE(2017, 1, 8), 2)', 1],
    ['=WORKDAY(DATE(2017, 2, 16), 1)', 42783],
    ['=DATE(2017,2,16)', 42782],
    ['=YEAR(DATE(2017,1,16))', 2017],
    ['=SUM(1, 2, 3)', 6],
    ['=SUMIFS([1,1,3], [3,2,3], ">2", [4,5,6], "<6")', 1],
  ])('%s is %j', (formula, expected) => {
    expect(evaluate(formula)).toEqual(expected);
  });

  it('picks the third item of a column', () => {
    expect(evaluate('=INDEX(Table.Column_1, 3)', [field('Column 1', 'TEXT', 'a', 'b', 'c', 'd')])).toBe('c');
  });

  it('sums two text fields', () => {
    const fields = [field('Single Line 1', 'TEXT', '2'), field('Single_Line_2', 'TEXT', '3.5')];
    expect(evaluate('=SUM(VALUE(Single_Line_1), VALUE(Single_Line_2))', fields)).toBe(5.5);
  });

  it.each([
    [[], [], [], null],
    [[], [2], [], 2],
    [[1], [2], [4], 7],
  ])('totals %j, %j and %j as %j', (one, two, three, expected) => {
    const fields = [
      field('One', 'INTEGER', ...one),
      field('Two', 'INTEGER', ...two),
      field('Three', 'INTEGER', ...three),
    ];
    expect(evaluate('=SUM(FIELD("One", "Two","Three"))', fields)).toBe(expected);
  });

  it.each([
    [[], [], null],
    [['Marks'], [], 'Marks, '],
    [[], ['Susan'], ', Susan'],
    [['Marks'], ['Susan'], 'Marks, Susan'],
  ])('joins the names %j and %j as %j', (last, first, expected) => {
    const fields = [field('Last Name', 'TEXT', ...last), field('First Name', 'TEXT', ...first)];
    expect(evaluate('=CONCATENATE(FIELD("Last Name"),", ",FIELD("First Name"))', fields)).toBe(expected);
  });

  it.each([
    ['Column_VarName1', '=COLUMN()', [1, 1]],
    ['Third', '=ROW()', [1, 2]],
    [
      'Third',
      '=SUM(INDEX(Table_VariableName.Column_VarName1,ROW()),INDEX(Table_VariableName.Column_VarName2,ROW()))',
      [11, 22],
    ],
  ])('fills the column %s from %s', (target, formula, expected) => {
    const fields: Field[] = [
      field('Column_VarName1', 'INTEGER', 1, 2),
      field('Column_VarName2', 'INTEGER', 10, 20),
      field('Third', 'INTEGER'),
    ];
    const definitions = fields.map(({ name, type }) => ({
      name,
      type,
      isRequired: false,
      isMultiValue: true,
      group: 'Table',
    }));
    const [computed] = compileFormulaSet({ [target]: formula }).apply({
      definitions,
      fields,
      timeZone: 'UTC',
      now: NOW,
    });
    expect(computed?.cells).toEqual(expected);
  });
});
