import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { ZONE } from './data.js';

const oneOf = (words: string) => fc.constantFrom(...words.split(' ').map((word) => word.replaceAll('␣', ' ')));
const run = (piece: fc.Arbitrary<string>, minLength: number, maxLength: number) =>
  fc.array(piece, { minLength, maxLength }).map((pieces) => pieces.join(''));
const joined = (...pieces: fc.Arbitrary<string>[]) => fc.tuple(...pieces).map((parts) => parts.join(''));
const maybe = (piece: fc.Arbitrary<string>) => fc.oneof(fc.constant(''), piece);

const digits = (most: number) => run(oneOf('0 0 1 2 3 4 5 5 6 7 8 9 9 9'), 0, most);
const number = joined(
  maybe(oneOf('-')),
  fc.oneof(oneOf('0 1 9 99 999'), joined(oneOf('1 4 9'), digits(12))),
  maybe(joined(oneOf('.'), digits(5), oneOf('1 4 5 5 9'))),
);
const standardNumber = joined(oneOf('C c D d E e F f G g N n P p X x Q'), maybe(oneOf('0 1 2 3 4 8 12')));
const decoration = run(oneOf(`␣ - ( ) $ % ‰ \\# '0;' "kg" , .`), 0, 2);
const section = joined(
  decoration,
  oneOf('0 # 00 ## #,##0 #,# 0,0 000-00 #0# (###)␣###-####'),
  maybe(oneOf(', ,,')),
  maybe(joined(oneOf('.'), run(oneOf('0 #'), 0, 4))),
  fc.oneof({ arbitrary: fc.constant(''), weight: 4 }, oneOf('E+0 e-00 E000')),
  decoration,
);
const customNumber = joined(section, run(joined(oneOf(';'), fc.oneof(section, fc.constantFrom('', "'nil'"))), 0, 2));

const clock = fc
  .integer({ min: Date.UTC(1975, 0) / 1000, max: Date.UTC(2036, 0) / 1000 })
  .map((seconds) => new Date(seconds * 1000).toISOString().slice(0, 19));
const moment = joined(clock, maybe(oneOf('.5 .012 .1234567 .00004')));
const specifier = oneOf(
  'd dd ddd dddd M MM MMM MMMM y yy yyy yyyy yyyyy h hh H HH m mm s ss f fff fffffff .F .FFF FFFFFFF t tt g z zz zzz K',
);
const dateFormat = fc.oneof(
  oneOf('d D f F g G m M o O r R s t T u U y Y x %d %M %h'),
  run(joined(specifier, oneOf(`␣ - / : ,␣ T 'at' "day" \\d`)), 1, 5),
);

const character = oneOf(String.raw`a b é 1 - ␣ . \. \d \D \w \W \s \S [a-c] [^a\d] [\w-] [\W_] [^\W\d] \p{Lu} \x41 \n`);
const quantifier = fc.oneof(fc.constant(''), oneOf('* + ? {2} {1,2} {2,} *? +? ??'));
const piece = joined(character, quantifier);
const filled = joined(character, maybe(oneOf('+ {2}')), run(piece, 0, 1));
const group = fc
  .tuple(oneOf('( ( (?: (?i: (?<N>'), filled, maybe(joined(oneOf('|'), filled)), maybe(oneOf('? + *')))
  .map(([opener, first, second, repeat]) => `${opener}${first}${second})${repeat}`);
const regex = joined(
  fc.oneof({ arbitrary: fc.constant(''), weight: 3 }, oneOf('(?i) (?m) (?s) (?n)')),
  maybe(oneOf(String.raw`^ \b \B \A`)),
  run(fc.oneof(piece, group), 1, 2),
  maybe(oneOf(String.raw`$ \b \z`)),
).map((text) => text.replace(/<N>/g, (_, index) => `<n${index}>`));
const text = run(oneOf('a b ab A É é 1 12 ٣ ␣ - . _ \n \u00a0'), 3, 10);

export function dotnetCases(count: number, seed: number, folder: string) {
  const sample = (kind: string, values: fc.Arbitrary<string>, formats: fc.Arbitrary<string>) =>
    fc
      .sample(fc.tuple(values, formats), { seed: seed++, numRuns: count, unbiased: true })
      .map((pair) => [kind, ...pair]);
  const cases = [
    ...sample('number', number, standardNumber),
    ...sample('number', number, customNumber),
    // A clock skips or repeats an hour at night, and which offset such a reading has is anybody's choice.
    ...sample(
      'reading',
      fc
        .oneof(
          moment,
          clock.map((time) => time.slice(0, 10)),
        )
        .filter((time) => !/T0[12]/.test(time)),
      dateFormat,
    ),
    ...sample('instant', joined(moment, oneOf('Z +02:00')), dateFormat),
    ...sample('regex', text, regex),
  ];

  const program = join(folder, 'oracle.exe');
  execFileSync('mcs', [`-out:${program}`, fileURLToPath(new URL('Oracle.cs', import.meta.url))]);
  const input = cases.map((parts) => `${parts.map(encodeURIComponent).join(' ')}\n`).join('');
  const options = { input, env: { ...process.env, TZ: ZONE }, encoding: 'utf8', maxBuffer: Infinity } as const;
  const answers = execFileSync('mono', [program], options).split('\n');
  return cases.map((parts, index) => [
    ...parts,
    answers[index] === '!' ? null : decodeURIComponent(answers[index]!.slice(1)),
  ]);
}
