import fc from 'fast-check';
import { describe, expect, inject, it } from 'vitest';
import { FUNCTIONS } from '../../src/expressions/formulas/functions/index.js';
import { compileFormulaSet } from '../../src/expressions/index.js';
import { TOKEN_FUNCTIONS } from '../../src/expressions/tokens/functions.js';
import { hasCode } from '../../src/model/errors.js';
import { filled, toValue } from '../../src/model/values.js';
import { evaluate, field, NOW, render } from './harness.js';

const RUNS = { seed: 20_260_331, numRuns: inject('isThorough') ? 3000 : 300 };
const FEWER_RUNS = { ...RUNS, numRuns: inject('isThorough') ? 300 : 50 };
const FIELD_TYPES = ['TEXT', 'INTEGER', 'DECIMAL', 'BOOLEAN', 'DATE', 'DATE_TIME', 'TIME', 'REFERENCE'] as const;
const FIELDS = [
  field('N', 'DECIMAL', '-1.5', null, '3'),
  field('T', 'TEXT', 'a;b %(N)', '12.50', '\ud800'),
  field('D', 'DATE_TIME', '2026-03-29T01:30:00.000Z'),
  field('B', 'DATE'),
];

/** Undefined when the work is refused. Any other error fails the test. */
function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (hasCode(error, 'BAD_USER_INPUT')) return undefined;
    throw error;
  }
}

function soupOf(...pieces: string[]): fc.Arbitrary<string> {
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...pieces), weight: 9 },
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  return fc.array(piece, { maxLength: 14 }).map((parts) => parts.join(''));
}

const leaf = fc.oneof(
  fc.constantFrom('N', 'T', 'D', 'B', 'TRUE', '[]', '""', '"a*"', '">1"', '"MD"', '"2024-02-29"', '"25:00"'),
  fc.constantFrom('0', '0.5', '(1/3)', '1e308', '-1e308', '1e-308', '1e15', '2958465', '-693593'),
  fc.integer({ min: -3, max: 17 }).map(String),
);

const { formula } = fc.letrec<{ formula: string; call: string }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    leaf,
    tie('call'),
    fc.tuple(tie('formula'), fc.constantFrom(...'+-*/^&=<'), tie('formula')).map((parts) => `(${parts.join('')})`),
    fc.array(tie('formula'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
  ),
  call: fc.constantFrom(...FUNCTIONS).chain(([name, { arity }]) =>
    fc
      .constantFrom(...[0, 1, 2, 3, 4, 5].filter((count) => arity.allows(count)))
      .chain((count) => fc.array(tie('formula'), { minLength: count, maxLength: count }))
      .map((args) => `${name}(${args.join()})`),
  ),
}));

describe('formulas', () => {
  it.each([
    ['any text', soupOf(...'()[]{},;|"+-*/^&%=<>. 1eN', 'SUM(', 'FIELD(', 'IF(', '"T"')],
    ['any well-formed formula', formula],
  ])('give plain JSON or a refusal for %s', (_, texts) => {
    fc.assert(
      fc.property(texts, (text) => {
        const answer = unlessRefused(() => evaluate(text, FIELDS, 'Europe/Rome')) ?? null;
        expect(JSON.parse(JSON.stringify(answer))).toEqual(answer);
      }),
      RUNS,
    );
  });

  it('store only canonical values', () => {
    fc.assert(
      fc.property(
        formula,
        fc.constantFrom(...FIELD_TYPES),
        fc.constantFrom(undefined, 'Lines'),
        (text, type, group) => {
          const definitions = [{ name: 'Out', type }, ...FIELDS].map(({ name, type }) => ({
            name,
            type,
            group,
            isRequired: false,
            isMultiValue: true,
          }));
          const input = { definitions, fields: FIELDS, timeZone: 'Europe/Rome', now: NOW };
          const values = filled(unlessRefused(() => compileFormulaSet({ Out: text }).apply(input))?.[0]?.cells ?? []);
          expect(values.map((value) => toValue(value, type))).toEqual(values);
        },
      ),
      RUNS,
    );
  });

  it('add money exactly', () => {
    const cents = fc.bigInt(-(10n ** 30n), 10n ** 30n);
    fc.assert(
      fc.property(cents, cents, (a, b) => evaluate(`=(${a}/100+${b}/100)*100&""`) === String(a + b)),
      FEWER_RUNS,
    );
  });

  it('count as many work days as WORKDAY added', () => {
    const day = fc.integer({ min: 46_000, max: 46_060 });
    fc.assert(
      fc.property(day, fc.integer({ min: 1, max: 40 }), fc.array(day), (start, count, holidays) => {
        const off = `[${holidays.join()}]`;
        expect(evaluate(`=NETWORKDAYS(${start + 1},WORKDAY(${start},${count},${off}),${off})`)).toBe(count);
      }),
      FEWER_RUNS,
    );
  });
});

describe('patterns', () => {
  const step = fc.oneof(
    fc
      .constantFrom(...Object.keys(TOKEN_FUNCTIONS), 'Split(;)', 'Split(%(B))', 'Split(#NEWLINE#)')
      .map((name) => `#@${name}@#`),
    fc.constantFrom('', '0', '-1', '9'.repeat(400), ', ', '%(T)').map((argument) => `#[${argument}]#`),
  );

  it('give text or a refusal for any text', () => {
    const texts = soupOf('%(', '%(T', ')', '(', '#@', '@#', '#[', ']#', ';', 'Split(', 'Trim', '#TAB#', '_All', '-1');
    fc.assert(
      fc.property(texts, (text) => typeof (unlessRefused(() => render(text, FIELDS)) ?? '') === 'string'),
      RUNS,
    );
  });

  it.each([
    ['#"', soupOf(...'0#.,;%‰eE+-\\\'"dMyFfzKDXG9'), '"#'],
    ['#<', soupOf(...'()[]{}|*+?^$.-,\\adwbpx1<>:', '(?', '(?i)', '(?x)', '{2}', '[^'), '>#'],
  ])('give text or a refusal for anything after %s', (opener, texts, closer) => {
    fc.assert(
      fc.property(fc.constantFrom(...'NTDB'), texts, (name, text) => {
        expect(unlessRefused(() => render(`%(${name}${opener}${text}${closer})`, FIELDS)) ?? '').toBeTypeOf('string');
      }),
      RUNS,
    );
  });

  it('give text for any chain of steps', () => {
    fc.assert(
      fc.property(fc.constantFrom(...'NTDB'), fc.array(step, { maxLength: 5 }), (name, steps) => {
        expect(render(`%(${name}${steps.join('')})`, FIELDS)).toBeTypeOf('string');
      }),
      RUNS,
    );
  });

  it('insert any value as it is', () => {
    fc.assert(
      fc.property(
        soupOf('%(', 'X', ')', '$&'),
        (value) => render('<%(X)>', [field('X', 'TEXT', value)]) === `<${value}>`,
      ),
      RUNS,
    );
  });
});
