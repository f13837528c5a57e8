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
    ['Max', ['12/1/2019', '2/1/2020', '10/1/2021'], '10/1/2021'],
    ['Min', ['n/a', '2:00 PM', '11:00 AM'], '11:00 AM'],
    ['Max', ['$9.00', '1,000.00'], '1,000.00'],
    ['Sum', ['1,234.50', '$10', '3/31/2026'], '1244.5'],
    ['Sort Ascending', ['a', '31-Mar-26', '5', '2025/12/01'], '5|2025/12/01|31-Mar-26|a'],
    ['Remove Empty Items;Value Count', ['a', null], '1'],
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

it.each(['#@Sum@#', '#@Average@#', '#@Max@#', '#@SortAscending@#', '#"N2"#'])('%s refuses 35,27', (modifier) => {
  expect(refusal(() => renderOver(`%(X${modifier})`, '1', '35,27')).message).toContain('"35,27" is ambiguous');
});

it('Max tells apart the two hours that a clock shows alike', () => {
  const times = field('X', 'DATE_TIME', '2026-10-25T01:10:00.000Z', '2026-10-25T00:50:00.000Z');
  expect(render('%(X#@Max@#)', [times], 'Europe/Rome')).toBe('2026-10-25T01:10:00.000Z');
});

describe('the clock', () => {
  it("is the source's", () => {
    expect(render('%(Date) %(time) %(DateTime) %(DateTime#"g"#)', [], 'Europe/Rome')).toBe(
      '2026-01-03 00:30:42 2026-01-02T23:30:42.000Z 1/3/2026 12:30 AM',
    );
  });

  it('gives way to a field, even a blank one', () => {
    expect(render('%(Date)|%(Time)', [field('date', 'TEXT', 'soon'), field('Time', 'TIME')])).toBe('soon|');
  });
});

describe('formats', () => {
  it.each([
    ['D4', '42', '0042'],
    ['MMMM, yyyy', '2026-03-31', 'March, 2026'],
    ['yyyy-MM-dd', '31-Mar-26', '2026-03-31'],
    ['h:mm tt', '14:05:00', '2:05 PM'],
    ['N2', '12345678901234567890.125', '12,345,678,901,234,567,890.13'],
    ['G', '-1.23456789e-25', '-1.23456789E-25'],
    ['B8', '42', '00101010'],
    ['#" kg"', '5', '5 kg'],
    ['D4', 'n/a', 'n/a'],
    ['D4', null, ''],
  ])('%s of %j is %j', (format, value, expected) => {
    expect(renderOver(`%(X#"${format}"#)`, value)).toBe(expected);
  });

  it('apply to each value, in turn with the other modifiers', () => {
    expect(renderOver('%(X#<\\d+>##"D3"##[, ]#) %(X#<\\d+>##@Sum@##"C"#)', 'a1', 'b', 'c22')).toBe('001, , 022 $23.00');
  });

  it.each([
    ['D4', '1.5', 'The token "X" at position 1: The format "D4" needs a whole number'],
    ['yyyy-MM', '20260331', 'is no format for a number'],
    ['0.00', '2026-03-31', 'is no format for a date'],
    ['yyyy', '14:05', 'needs a date'],
    ["yyyy'", '2026-03-31', 'not finished'],
  ])('%s refuses %j', (format, value, message) => {
    expect(refusal(() => renderOver(`%(X#"${format}"#)`, value)).message).toContain(message);
  });
});

describe('regular expressions', () => {
  it.each([
    ['\\d{5}$', '3545 Long Beach Blvd, CA 90807', '90807'],
    ['\\d{5}$', 'CA 90807\n', '90807'],
    ['(?<last>\\w+), (\\w)', 'Müller, Émile', 'ÉMüller'],
    ['\\b\\w{4}\\b', 'Émile José', 'José'],
    ['(?x) \\d+ # digits', 'a12', '12'],
    ['%(.)>', '5%😀>', '😀'],
    ['z', 'abc', ''],
    ['(a+)+b', 'a'.repeat(5000), ''],
  ])('%s finds its match', (regex, value, expected) => {
    expect(renderOver(`%(X#<${regex}>#)`, value)).toBe(expected);
  });

  it.each([
    ['a(?=b)', 7, 'Lookahead'],
    ['(?<!a)b', 6, 'Lookbehind'],
    ['(a)\\1', 9, 'A backreference'],
    ['(?<n>a)\\k<n>', 13, 'A backreference'],
    ['(?>a)', 6, 'An atomic group'],
    ['(?(a)b)', 6, 'A conditional'],
    ['(?<a-b>c)', 6, 'A balancing group'],
    ['[a-z-[e]]', 10, 'Class subtraction'],
    ['\\p{IsGreek}', 6, 'A named block'],
    ['\\Ga', 6, 'previous match'],
    ['(a', 6, 'No closing ")"'],
    ['[a', 6, 'No closing "]"'],
    ['a**', 8, 'Nothing to repeat'],
    ['\\q', 6, 'Unknown escape'],
  ])('%s is refused by name', (regex, position, message) => {
    const error = refusal(() => compilePattern(`%(X#<${regex}>#)`));
    expect(error.message).toContain(message);
    expect(error.extensions.position).toBe(position);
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
    ['%(Tags#@To Uper@#)', 9, 'Unknown function "To Uper" at position 9. Nearest: "ToUpper"'],
    ['%(Tags#@Trim(x)@#)', 13, 'Expected "@#", but found "("'],
    ['%(Tags#@Split@#)', 14, 'Expected "(" and a delimiter'],
    ['%(Tags#@Split()@#)', 15, 'Expected a delimiter'],
    ['%(Tags#[1)', 11, 'Expected "]#", but found the end of the pattern'],
    ['%(Tags#[1]#x)', 12, 'Expected ")" or a modifier'],
    ['%(Tags#{x}#)', 7, 'Unknown modifier "#{x}#" at position 7. The modifiers are'],
    ['%(Tags#D4#)', 7, 'Unknown modifier "#D4#"'],
    ['%(Tags#[1]##x#)', 12, 'Unknown modifier "#x#"'],
    ['%(Invoice #2)', 1, 'Unknown token "Invoice #2"'],
    ['%(Tags#"D4)', 7, 'No closing "#) for a format'],
    ['%(Tags#""#)', 9, 'Expected a format'],
    ['a%(Tag)', 2, 'Unknown token "Tag" at position 2. Nearest: "Tags"'],
  ])('%s is refused', (pattern, position, message) => {
    const error = refusal(() => render(pattern, fields));
    expect(error.message).toContain(message);
    expect(error.extensions.position).toBe(position);
  });
});
