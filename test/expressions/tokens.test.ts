import { describe, expect, it } from 'vitest';
import { compilePattern } from '../../src/expressions/index.js';
import { field, refusal, render } from './harness.js';

function renderOver(pattern: string, ...values: (string | null)[]): string {
  return render(pattern, [field('X', 'TEXT', ...values)]);
}

describe("the examples of Laserfiche's token reference", () => {
  it.each([
    [
      '{[]:[%(X#@EscapeSearchName@#)] = "Value"}',
      '[Brackets and "Quotes"]',
      '{[]:[\\[Brackets and \\"Quotes\\"\\]] = "Value"}',
    ],
    ['{[]:[FieldName] = "%(X#@EscapeSearchPhrase@#)"}', 'bl"ah', '{[]:[FieldName] = "bl\\"ah"}'],
    ['%(X#@ToTitleCase@#)', "helLo O'Neil NASA", "Hello O'neil NASA"],
    ['%(X#@ToLower@##@ToTitleCase@#)', 'ALL CAPS', 'All Caps'],
    ['%(X#@EncodeURI@#)', 'http://My Website.com', 'http://My%20Website.com'],
    // The vendor's input has a stray 1 after the ampersand, which its output lacks.
    ['%(X#@EncodeURL@#)', '?parameter1=1&parameter2=2', '%3Fparameter1%3D1%26parameter2%3D2'],
    ['%(X#@EncodeXML@#)', '<tag>', '&lt;tag&gt;'],
    // The vendor shows a space after each name, but adds none in the example that follows.
    ['%(X#@Split(;)@##[|]#)', 'Jan;Bob;Sue', 'Jan|Bob|Sue'],
    [
      '%(X#@Split(Department)@##[|]#)',
      'Animal Control Department Health Department Human Resources Department Accounting Department',
      'Animal Control | Health | Human Resources | Accounting ',
    ],
    ['%(X#@TextLength@#)', 'Featherstone', '12'],
  ])('%s over %j', (pattern, value, expected) => {
    expect(renderOver(pattern, value)).toBe(expected);
  });

  it.each([
    ['', '1'],
    ['#[ | ]#', '1 | 2 | 3 | 4 | 5 | 6'],
    ['#[3]#', '3'],
    ['#[-1]#', '6'],
    ['#[-5]#', '2'],
    ['#[7]#', '6'],
    ['#[-7]#', '1'],
    ['#[1-3]#', '11-321-331-341-351-36'],
  ])('a multi-value token with %j is %j', (steps, expected) => {
    const values = field('RetrieveFieldValues_Field', 'INTEGER', 1, 2, 3, 4, 5, 6);
    expect(render(`%(RetrieveFieldValues_Field_All${steps})`, [values])).toBe(expected);
  });

  it.each([
    ['#CR#', '\r'],
    ['#NL#', '\n'],
    ['#LF#', '\n'],
    ['#CRNL#', '\r\n'],
    ['#CRLF#', '\r\n'],
    ['#NLCR#', '\n\r'],
    ['#LFCR#', '\n\r'],
    ['#TAB#', '\t'],
    ['#NEWLINE#', '\r\n'],
    ['#NEWLINE#', '\n'],
    ['#NEWLINE#', '\r'],
    ['#\\r#', '\r'],
    ['#\\t#', '\t'],
    ['#\\n#', '\n'],
    ['#\\r\\n#', '\r\n'],
    ['#\\n\\r#', '\n\r'],
  ])('Split(%s) splits at %j', (code, characters) => {
    expect(render(`%(Token 1#@Split(${code})@##[|]#)`, [field('Token 1', 'TEXT', `a${characters}b`)])).toBe('a|b');
  });
});

describe('functions', () => {
  it.each<[string, (string | null)[], string]>([
    ['Average', ['1', 'n/a', '2'], '1.5'],
    ['Average', ['n/a'], ''],
    ['Sum', ['0.1', '0.2', 'n/a'], '0.3'],
    ['Sum', [], '0'],
    ['Max', ['9', '10', 'n/a'], '10'],
    ['Min', ['10', null, '9'], '9'],
    ['Max', ['2026-01-31', '2025-12-01'], '2026-01-31'],
    ['SortAscending', ['b', '10', 'A', '9'], '9|10|A|b'],
    ['SortDescending', ['9', '10'], '10|9'],
    ['RemoveDuplicates', ['a', 'A', 'a'], 'a|A'],
    ['RemoveEmptyItems', ['a', null, '', 'b'], 'a|b'],
    ['ValueCount', ['a', null, 'b'], '3'],
    ['ValueCount', [], '0'],
    ['TextLength', ['😀a', ''], '2|0'],
    ['TextLength', [], '0'],
    ['ToUpper', ['a', 'é'], 'A|É'],
    ['toupper', ['a'], 'A'],
    ['Trim', [' a\t'], 'a'],
    ['EncodeXML', [`"'&`], '&quot;&apos;&amp;'],
    ['EncodeURL', ["é!'\ud800"], '%C3%A9%21%27%EF%BF%BD'],
    ['EscapeSearchPhrase', ['a\\"[b]'], 'a\\\\\\"[b]'],
    ['Split(,)', ['a,,b', 'c'], 'a||b|c'],
    ['Split())', ['a)b'], 'a|b'],
    ['Split(#CRLF#)', ['a\n\rb'], 'a\n\rb'],
    ['Split(;);Trim;SortAscending', ['b; a'], 'a|b'],
  ])('%s of %j is %j', (functions, values, expected) => {
    expect(renderOver(`%(X#@${functions}@##[|]#)`, ...values)).toBe(expected);
  });
});

describe('patterns', () => {
  const fields = [
    field('Tags', 'TEXT', 'b', 'a-c'),
    field('Dash', 'TEXT', '-'),
    field('Blank', 'TEXT'),
    field('Sly', 'TEXT', '%(Dash)'),
    field('Invoice #', 'INTEGER', 7),
    field('Amount (net)', 'DECIMAL', '1.5'),
    field('Dash_All', 'TEXT', 'own'),
    field('Vendor', 'REFERENCE', { id: 'works:1', name: 'Acme' }),
  ];

  it.each([
    ['100% (sure) #[1]#', '100% (sure) #[1]#'],
    ['%(vendor)/%(Amount (net))/%(Invoice #)', 'Acme/1.5/7'],
    ['<%(Blank)%(Blank#[2]#)>', '<>'],
    ['%(Dash_All)', 'own'],
    ['%(Tags#[0]#)', 'b'],
    ['%(Tags#[]#)', 'ba-c'],
    ['%(Tags#[#NEWLINE#]#)', 'b\na-c'],
    ['%(Tags#@SortAscending@##[1]#)', 'a-c'],
    ['%(Tags#[1]##@SortAscending@#)', 'b'],
    ['%(Tags#@Split(%(Dash))@##[,]#)', 'b,a,c'],
    ['%(Sly)', '%(Dash)'],
    ['%(Tags#[%(Sly)]#)', 'b%(Dash)a-c'],
  ])('%s is %j', (pattern, expected) => {
    expect(render(pattern, fields)).toBe(expected);
  });

  it('lists the names to load', () => {
    expect(compilePattern('%(A_All#@Split(%(B))@#) %(B)').names).toEqual(['A_All', 'A', 'B']);
  });

  it.each([
    ['a %(Tags', 3, 'No closing ")" for the token that starts at position 3.'],
    ['%()', 3, 'Expected a name'],
    ['%(Tags#@ToUper@#)', 9, 'Unknown function "ToUper" at position 9. Nearest: "ToUpper"'],
    ['%(Tags#@To Upper@#)', 9, 'Nearest: "ToUpper"'],
    ['%(Tags#@Trim(x)@#)', 13, 'Expected "@#", but found "("'],
    ['%(Tags#@Split@#)', 14, 'Expected "(" and a delimiter'],
    ['%(Tags#@Split()@#)', 15, 'Expected a delimiter'],
    ['%(Tags#[1)', 11, 'Expected "]#", but found the end of the pattern'],
    ['%(Tags#[1]#x)', 12, 'Expected ")", "#@" or "#["'],
    ['a%(Tag)', 2, 'Unknown token "Tag" at position 2. Nearest: "Tags"'],
  ])('%s is refused', (pattern, position, message) => {
    const error = refusal(() => render(pattern, fields));
    expect(error.message).toContain(message);
    expect(error.extensions.position).toBe(position);
  });
});
