import { describe, expect, it } from 'vitest';
import { compileFormula, type Json } from '../../src/expressions/index.js';
import { evaluate, field, refusal } from './harness.js';

const FIELDS = [
  field('Net', 'DECIMAL', '100.1'),
  field('Unit Price', 'DECIMAL', '2.5'),
  field('Huge', 'DECIMAL', '12345678901234567890.12'),
  field('Blank', 'DECIMAL'),
  field('No Date', 'DATE'),
  field('Qty', 'INTEGER', 2, null, 4),
  field('Price', 'DECIMAL', '1.5', '3'),
  field('Kind', 'TEXT', 'Tool', 'Part', 'tool'),
  field('Typed', 'TEXT', '12.50'),
  field('Typed Too', 'TEXT', '9.00'),
  field('Typed Date', 'TEXT', '2026-03-31'),
  field('Due', 'DATE', '2026-03-31'),
  field('Sent', 'DATE_TIME', '2026-03-31T23:30:00.000Z'),
  field('Opens', 'TIME', '06:00:00'),
  field('Paid', 'BOOLEAN', false),
  field('Vendor', 'REFERENCE', { id: 'works:1', name: 'Acme' }),
  field('Which', 'TEXT', 'Net'),
];

function answers(cases: [string, Json][]): void {
  it.each(cases)('%s is %j', (formula, expected) => {
    expect(evaluate(formula, FIELDS)).toEqual(expected);
  });
}

describe('operators and literals', () => {
  answers([
    ['1+2*3', 7],
    ['=(1+2)*3', 9],
    ['=10-3-2', 5],
    ['=-2^2', 4],
    ['=2^3^2', 64],
    ['=2^-1', 0.5],
    ['=2^200%', 4],
    ['=(-8)^(1/3)', -2],
    ['=0^0', 1],
    ['=-0', 0],
    ['=+1--1', 2],
    ['=1+2&3', '33'],
    ['=1&2="12"', true],
    ['=1<>2', true],
    ['="say ""hi"""', 'say "hi"'],
    ['=""', ''],
    ['="a"="A"', false],
    ['="a"<"B"', true],
    ['="1"=1', false],
    ['=1<"a"', true],
    ['="3"+4', 7],
    ['=TRUE+1', 2],
    ['=TRUE()&""', 'TRUE'],
    ['=SUM(1;2)', 3],
    ['=SUM({1;2|3;4})', 10],
    ['=[]', []],
    ['=[1,"a",[true]]', [1, 'a', true]],
    ['=[1,2]*[3,4]+1', [4, 9]],
    ['=UPPER(["a","b"])', ['A', 'B']],
  ]);
});

describe('exact numbers', () => {
  answers([
    ['=0.1+0.2', 0.3],
    ['=0.1+0.2=0.3', true],
    ['=ROUND(1.005,2)', 1.01],
    ['=MOD(0.3,0.1)', 0],
    ['=1/3', 0.333333333333333],
    ['=2/3&""', '0.666666666666667'],
    ['=1/3*3=1', true],
    ['=1/3+1/3-2/3', 0],
    ['=FLOOR(1/3*3,1)', 1],
    ['=MOD(1,1/3)', 0],
    ['=2^0.5', 1.4142135623731],
    ['=(2^0.5)^2', 2],
    ['=2^64', '18446744073709551616'],
    ['=FIELD("Huge")+0.01', '12345678901234567890.13'],
    ['=1e300*10', 1e301],
  ]);
});

describe('number functions', () => {
  answers([
    ['=MOD(-7,3)', 2],
    ['=MOD(7,-3)', -2],
    ['=ROUND(-2.5)', -3],
    ['=ROUND(1250,-2)', 1300],
    ['=ROUND(1.5,1e99)', 1.5],
    ['=ROUNDUP(-1.21,1)', -1.3],
    ['=ROUNDDOWN(-1.29,1)', -1.2],
    ['=TRUNC(-1.9)', -1],
    ['=CEILING(-10.1,2)', -10],
    ['=FLOOR(-10.1,-2)', -12],
    ['=CEILING(10.1,0)', 0],
    ['=CEILING(1.02,0.05)', 1.05],
    ['=FIXED(1234.5)', '1,234.50'],
    ['=FIXED(-1234.5,-1,TRUE)', '-1230'],
    ['=FIXED(1234.5)+1', 1235.5],
    ['=MAX(1,"a",3)', 3],
    ['=MIN(["a"])', 0],
    ['=COUNT(Net,"a",Blank)', 1],
    ['=VALUE("$1,234.50")', 1234.5],
    ['=VALUE("15%")', 0.15],
    ['=VALUE("6:00 PM")', 0.75],
  ]);
});

describe('tiny numbers', () => {
  answers([
    ['=-1E-100', -1e-100],
    ['=0-1E-200', -1e-200],
    ['=SUM(1E-100,1E-100)', 2e-100],
    ['=AVERAGE(3E-300)', 3e-300],
    ['=INT(-1E-100)', -1],
  ]);
});

describe('text as a number', () => {
  it.each([
    ['1,234.50', 1234.5],
    ['-$1,234.50', -1234.5],
    ['($1,234.50)', -1234.5],
    ['€ 35.27', 35.27],
    ['12.50 %', 0.125],
    ['1.5E+003', 1500],
    ['2026/03/31', 46112],
    ['03-31-2026', 46112],
    ['31-Mar-26', 46112],
    ['Tuesday, March 31, 2026 6:00 PM', 46112.75],
    ['Tue, 31 Mar 2026 06:00:00 GMT', 46112.25],
  ])('%j is %d to every function', (text, number) => {
    const formula = `=[VALUE(T),T+0,SUM(T),MAX(T),MEDIAN(T),SUM("${text}"),SUMIF(T,"${text}"),IF(T=${number},T*1)]`;
    expect(evaluate(formula, [field('T', 'TEXT', text)])).toEqual(Array(8).fill(number));
  });

  it.each([
    '35,27',
    '1.234,56',
    '1 234,56',
    '1.234.567',
    '0,123',
    '1,2,3',
    '€1.234',
    '35,27 €',
    '100-',
    '1e999',
    '31/03/2026',
    '31.03.2026',
  ])('%j is an error, never skipped', (text) => {
    const formulas = [
      'SUM(T,1)',
      'COUNT(T)',
      'MAX(T,1)',
      'AVERAGEA(T)',
      'T+1',
      'T>10',
      'T<T',
      'AND(T,1)',
      'TEXT(T,"0")',
    ];
    for (const formula of [...formulas, 'COUNTIF(T,">1")', 'COUNTIF([1],">"&T)', 'SUMIFS(T,[1],1)']) {
      expect(refusal(() => evaluate(formula, [field('T', 'TEXT', text)])).message).toContain('is ambiguous');
    }
  });

  answers([
    ['=SUM(1,"n/a","1.2.3","555-1234","06 1234 5678","3 boxes")', 1],
    ['=["35,27"="35,27",COUNTIF(["35,27"],"35,27"),LEN("35,27")]', [true, 1, 5]],
    ['=SUM(TEXT(-1234.5,["$#,##0.00;($#,##0.00)","0.0%","0.0000E+00"]))', -3703.5],
    ['=MAX(TEXT(Due,"dddd, mmmm d, yyyy"))', 46112],
  ]);
});

describe('IFERROR, CHOOSE and ISBLANK', () => {
  answers([
    ['=IFERROR(1,1/0)', 1],
    ['=IFERROR(12/Qty,0)', [6, 0, 3]],
    ['=IFERROR(ROUND(12/Qty)+1,Kind)', [7, 'Part', 4]],
    ['=IFERROR([1/0,2],-1)', [-1, 2]],
    ['=IFERROR(SUM(12/Qty),-1)', -1],
    ['=IFERROR(INDEX(12/Qty,[1,2]),-1)', [6, -1]],
    ['=SUM(IF(Qty=0,0,12/Qty))', 9],
    ['=CHOOSE([2,1],"a","b",1/0)', ['b', 'a']],
    ['=IF(ISBLANK(Blank),"none",Blank)', 'none'],
    ['=ISBLANK(Qty)', [false, true, false]],
  ]);
});

describe('TEXT', () => {
  answers([
    ['=TEXT(Sent,"yyyy-mm-dd hh:mm")', '2026-03-31 23:30'],
    ['=Net&TEXT(No_Date,"yyyy")&TEXT(Blank," 0.0")', '100.1 0.0'],
    ['=TEXT(["n/a","007"],["0.00","@"])', ['n/a', '007']],
    ['=TEXT(1234567890123.44999,["0.0","0.00"])', ['1234567890123.4', '1234567890123.45']],
    ['=TEXT(1.25,["# ?/?","[h]:mm"])', ['1 1/4', '30:00']],
  ]);
});

describe('criteria', () => {
  answers([
    ['=COUNTIF([1,2,2],2)', 2],
    ['=COUNTIF([1,2,"a"],"<>2")', 2],
    ['=COUNTIF([1,2,3],">="&2)', 2],
    ['=COUNTIF(Kind,"TOOL")', 2],
    ['=COUNTIF(Kind,"<>tool")', 1],
    ['=COUNTIF(Kind,">q")', 2],
    ['=COUNTIF(Kind,"*o?")', 2],
    ['=COUNTIF(["a*","ab"],"a~*")', 1],
    ['=COUNTIF(Qty,"")', 1],
    ['=COUNTIF(Qty,"<>")', 2],
    ['=COUNTIF(Due,">2026-01-01")', 1],
    ['=AVERAGEIF(Kind,"tool",Qty)', 3],
    ['=SUMIFS(Price,Kind,"tool")', 1.5],
  ]);
});

describe('logic and text functions', () => {
  answers([
    ['=IF(TRUE,1,1/0)', 1],
    ['=IF(0,1)', false],
    ['=IF([1,0],"y",["a","b"])', ['y', 'b']],
    ['=AND(1,"true")', true],
    ['=LEFT("😀ab")', '😀'],
    ['=RIGHT("abc",0)', ''],
    ['=RIGHT("abc",9)', 'abc'],
    ['=FIND("a","😀aa",3)', 3],
    ['=REPLACE("abc",9,1,"x")', 'abcx'],
    ['=SUBSTITUTE("a.a",".","$&")', 'a$&a'],
    ['=SUBSTITUTE("aaa","a","b",5)', 'aaa'],
    ['=PROPER("o\'neil mcDONALD éa")', "O'Neil Mcdonald Éa"],
    ['=TRIM(" a  b ")', 'a  b'],
    ['=CHAR([128,153,159,233])', ['€', '™', 'Ÿ', 'é']],
    ['=[LEN("😀a"),MID("😀ab",2,1),SEARCH("A","İ😀a")]', [2, 'a', 3]],
    ['=INDEX(SPLIT("a-b","-"),2)', 'b'],
  ]);
});

describe('date functions', () => {
  answers([
    ['=DATE(2017,14,0)=DATE(2018,1,31)', true],
    ['=YEAR(DATE(17,1,1))', 2017],
    ['=DATE(1900,3,1)', 61],
    ['=DATEVALUE("Jan 14, 2017")', 42749],
    ['=DATEVALUE("2017-01-14 18:00")', 42749],
    ['=DAY(EDATE("2024-01-31",1))', 29],
    ['=MONTH(EDATE("2024-01-15",1.5))', 3],
    ['=MONTH(EOMONTH("2024-01-15",1.5))', 2],
    ['=DATEDIF("2015-05-20","2018-03-10",["Y","M","YM","MD","YD"])', [2, 33, 9, 18, 294]],
    ['=DAYS360("2017-02-28","2017-03-31",[FALSE,TRUE])', [30, 32]],
    ['=WEEKDAY("2016-04-15",[1,2,3,15])', [6, 5, 4, 1]],
    ['=WEEKNUM("2026-12-31")', 53],
    ['=WEEKNUM("2018-12-31",[1,11,21])', [53, 53, 1]],
    ['=WEEKNUM(["2000-12-31","2027-01-01","2027-01-03"])', [54, 1, 2]],
    ['=WEEKNUM("2017-01-01",2)', 52],
    ['=NETWORKDAYS("2017-01-14","2017-01-06")', -6],
    ['=NETWORKDAYS("2022-10-17","2022-10-23",,[0,0,0,0,0,0,1])', 6],
    ['=NETWORKDAYS("0001-01-01","9999-12-31")', 2608615],
    ['=DAY(WORKDAY("2026-01-02",[2,-2,0],["2026-01-05","2026-01-01"]))', [7, 30, 2]],
    ['=WORKDAY("2026-01-05",2000000)-"2026-01-05"', 2800000],
    ['=HOUR(NOW())&":"&MINUTE(NOW())', '23:30'],
  ]);
});

describe('fields', () => {
  answers([
    ['=FIELD("net")*2', 200.2],
    ['=Lines.Unit_Price', 2.5],
    ['=FIELD(FIELD("Which"))', 100.1],
    ['=FIELD("Qty")', [2, null, 4]],
    ['=FIELD("Net","Blank","Price")', [100.1, null, 1.5, 3]],
    ['=SUM(Qty*Price)', 3],
    ['=INDEX(Price,3)', null],
    ['=Net+Blank', 100.1],
    ['=1/Blank', null],
    ['=FIELD("Bl"&"ank")+1', null],
    ['=EDATE(No_Date,Net)', null],
    ['=IF(Blank="",Net,0)', 100.1],
    ['=IF(Paid,"paid","open")', 'open'],
    ['=Vendor&"!"', 'Acme!'],
    ['=Due', 46112],
    ['=Due+Opens', 46112.25],
    ['="Due "&Due', 'Due 2026-03-31'],
    ['=Due>DATE(2026,1,1)', true],
  ]);

  it('lists the names to load', () => {
    expect(compileFormula('=SUM(FIELD("A","B"),FIELD("A"),Unit_Price)')).toMatchObject({
      fieldNames: ['A', 'B', 'Unit_Price', 'Unit Price'],
      readsAnyField: false,
    });
    expect(compileFormula('=FIELD(FIELD("A"))')).toMatchObject({ fieldNames: ['A'], readsAnyField: true });
  });
});

describe('text fields that hold a number or a date', () => {
  answers([
    ['=Typed', '12.50'],
    ['=SUM(FIELD("Typed","Typed Too"))', 21.5],
    ['=Typed>Typed_Too', true],
    ['=Typed=12.5', true],
    ['=[Typed>"9",Typed="12.5",Due>"3/1/2026",Due="31-Mar-26",Due<"soon"]', [true, false, true, true, true]],
    ['=Typed="12.50"', true],
    ['=RIGHT(Typed,2)', '50'],
    ['=Typed_Date+1', 46113],
    ['=LEFT(Typed_Date,4)', '2026'],
  ]);
});

describe('mistakes', () => {
  it.each([
    ['', 1, 'Expected a value, but found the end of the formula at position 1.'],
    ['=1+*2', 4, 'Expected a value, but found "*" at position 4.'],
    ['=SUM(1,2', 9, 'Expected "," or ")", but found the end of the formula at position 9.'],
    ['=1 2', 4, 'Expected an operator or the end of the formula, but found "2" at position 4.'],
    ['=1&"a""', 4, 'No closing quote for the text that starts at position 4.'],
    ['=1 @ 2', 4, 'Unexpected character "@" at position 4.'],
    ['=1+SUMM(1)', 4, 'Unknown function "SUMM" at position 4. Nearest: "SUM"'],
    ['=sum(1)', 2, 'Nearest: "SUM"'],
    ['=constructor(1)', 2, 'Unknown function'],
    ['=ABS(1,2)', 2, 'ABS takes 1 argument, but got 2 at position 2.'],
    ['=LEFT()', 2, 'LEFT takes 1 to 2 arguments, but got 0'],
    ['=SUMIFS([1],[1],1,[1])', 2, 'but got 4'],
    ['=FIELD()', 2, 'FIELD takes at least 1 argument'],
  ])('%j does not compile', (formula, position, message) => {
    const error = refusal(() => compileFormula(formula));
    expect(error.message).toContain(message);
    expect(error.extensions.position).toBe(position);
  });

  it.each([
    ['=SUM(1,2/0)', '"/" at position 9: Division by zero.'],
    ['=Net/Blank', 'Division by zero'],
    ['=0^-1', 'Division by zero'],
    ['=AVERAGEIF([1],">5")', 'no number to average'],
    ['=IF(TRUE,1,FIELD("Nett"))', 'Unknown field "Nett" at position 18. Nearest: "Net"'],
    ['=Nett+1', 'Nearest: "Net"'],
    ['=ABS(FIELD("Nett"))', 'Nearest: "Net"'],
    ['=FIELD("Ne"&"tt")', 'Nearest: "Net"'],
    ['="a"+1', 'Expected a number or a date, but got "a".'],
    ['=IF("a",1,2)', 'Expected true or false'],
    ['=(-8)^0.5', 'no such power'],
    ['=[1,2]+[1,2,3]', 'arrays of one length'],
    ['=SUMIFS([1,2],[1,2,3],">0")', 'arrays of one length'],
    ['=INDEX([1,2],3)', 'no row 3'],
    ['=FIND("B","abc")', '"B" is not in "abc"'],
    ['=LEFT("a",-1)', 'at least 0'],
    ['=CHAR(256)', 'from 1 to 255'],
    ['=DATEVALUE("2017-02-30")', 'Expected a date'],
    ['=DATEDIF(2,1,"D")', 'after the end date'],
    ['=TEXT(Huge,"0.00")', 'at most 15 digits'],
    ['=TEXT(1e9,"yyyy")', 'cannot show'],
    ['=DATEVALUE("Monday, March 31, 2026")', 'Expected a date'],
    ['=IFERROR(FIELD("Ne"&"tt"),0)', 'Nearest: "Net"'],
    ['=IF([1,1],1/[1,0])', 'Division by zero'],
    ['=WEEKDAY(1,4)', 'Expected the type'],
  ])('%s fails', (formula, message) => {
    expect(refusal(() => evaluate(formula, FIELDS)).message).toContain(message);
  });
});
