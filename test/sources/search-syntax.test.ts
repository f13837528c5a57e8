import fc from 'fast-check';
import { expect, inject, it } from 'vitest';
import { GatewayError } from '../../src/model/errors.js';
import { checkedSyntax } from '../../src/sources/laserfiche/search/syntax.js';

function refusalOf(syntax: string) {
  try {
    checkedSyntax(syntax);
  } catch (error) {
    return error as GatewayError;
  }
}

it.each([
  '{LF:AnnText="Upload", Type=SC}',
  '({LF:Created>="3/16/2008"} & {LF:Created<="3/22/2008"}) | {LF:Modified>="3/16/2008"}',
  '{LF:Relation = "Attachment"}',
  '{ LFRM:CoffCritID="7"}',
  '{LF:pagecount <= 2}',
  'Report - {LF:Lookin="\\General\\Accounting", Subfolders=N}',
  '(maple | cherry) ^15 prun*',
  '{[]:[Field1]>="a", <="b", [Field2]<>"c"}',
  '{[Q (1)]:[Size \\[cm\\]]~="12\\" (pipe)}"}',
  '{LFGEO:Distance<1000.5, Object="POINT(-118.1 33.8)"}',
  '{LFVER:ModifiedBy="DOMAIN\\JSmith",Modified>="12/1/2011"}',
  'c[a-o]t & 日本 & #1',
  '({[Uncut]:[Type]="diamond"} | {[Cut]:[Carat]>=12}) & Africa',
  '{[General]:[Date](all) > "1/1/2011", [Author](3)="John Smith", [Net]<-1.5}',
  '{[ ]:[Date] >= "01/10/2011", <="01/15/2011"}',
  '{General:Document="maui", Date>"5/27/2001"} | {General}',
  '{LF:VolName="Default"} & John Doe "and son" (a | b)',
  'pruning -^5 maple',
  '{LF:Indexed=Y} & {LF:Lookin=54} & {LF:AnnColor=65535}',
  '{LF:ID<2000} & /*+ right_first */ {[]:[]="s*"} - /*+ combine */ a',
])('passes %s as written', (syntax) => {
  expect(checkedSyntax(syntax)).toBe(`(${syntax})`);
});

it.each([
  ['a /* ") | ( */ b', 'a              b'],
  ['a & /*+ ) */ b', 'a &          b'],
  [
    '{LF:Lookin="\\General\\"} & {LF:LookIn="\\", Subfolders=N}',
    '{LF:Lookin="\\General"} & {LF:LookIn=1, Subfolders=N}',
  ],
])('writes %s in a form that no server can misread', (syntax, sent) => {
  expect(checkedSyntax(syntax)).toBe(`(${sent})`);
});

it.each([
  ['', 1, 'found the end'],
  ['{LF:Ext="pdf"}}', 15, 'Nothing is open here'],
  ['{LF:ParentName="x"', 19, 'Close each "{"'],
  ['{LFRM:DispEligibilityAction="T}', 29, 'never closed'],
  ['{LF:Name="\\General\\"}', 10, 'cannot end in a backslash'],
  ['{LF:Name="a\\\\"} | {LF:Name="b"}', 13, 'servers may differ'],
  ['{[]:[Vendor]=Acme}', 14, 'Put it in double quotes'],
  ['{[]:[Size [cm]]="1"}', 11, 'In a name, write'],
  ['{[]:[Item]="12" pipe"}', 17, 'write a quote inside a value as \\"'],
  ['- {LF:ID=1}', 1, 'NOT needs a left side'],
  ['pruning {LF:ID=1}', 9, 'Join terms'],
  ['a /* ) | (b', 3, 'comment is never closed'],
  ['{[]:[Date](all "x"}', 11, 'one of ='],
  ['(a | b', 7, 'close each "("'],
  ['a) | (b', 2, 'Nothing is open here'],
  ['{Name="x"}', 2, 'LF:'],
  ['{LF:Name="a”}) | ({LF:Name=“b"}', 10, 'typographic quote'],
  [`${'('.repeat(5000)}a`, 52, 'levels of parentheses'],
])('refuses %s at position %i', (syntax, position, hint) => {
  expect(refusalOf(syntax)).toMatchObject({
    extensions: { code: 'BAD_USER_INPUT', position },
    message: expect.stringContaining(hint),
  });
});

it('answers with balanced syntax or refuses, whatever it is given', () => {
  const pieces = [
    ...'(){}[]"\\“”&|-^=:,* \0',
    '^2',
    '/*',
    '/*+ a */',
    '*/',
    '(all)',
    '{LF:Lookin=',
    'a',
    'LF:',
    'Name',
    'ID',
    '1',
    '"x"',
    '{LF:ID=1}',
    '{[]:[a]=',
    '\ud800',
    ' & ',
  ];
  const syntax = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join('')),
  );
  let accepted = 0;
  const property = fc.property(syntax, (text) => {
    const refusal = refusalOf(text);
    if (refusal) return void expect(refusal).toBeInstanceOf(GatewayError);
    accepted++;
    const parentheses = checkedSyntax(text).replace(/\[(\\.|[^\]])*\]|"(\\"|[^"])*"|[^()]/gs, '');
    const depths = [...parentheses].map(
      (_, index) => 2 * parentheses.slice(0, index + 1).replaceAll(')', '').length - index - 1,
    );
    expect(depths.indexOf(0)).toBe(depths.length - 1);
  });
  fc.assert(property, { seed: 3, numRuns: inject('isThorough') ? 30_000 : 3000 });
  expect(accepted).toBeGreaterThan(inject('isThorough') ? 300 : 30);
});
