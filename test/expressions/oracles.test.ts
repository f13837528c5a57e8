import { expect, it } from 'vitest';
import { hasCode } from '../../src/model/errors.js';
import { evaluate, field, render } from './harness.js';
import { casesOf, COLUMNS, ZONE } from './oracles/data.js';

function orNull<T>(work: () => T): T | null {
  try {
    return work();
  } catch (error) {
    if (hasCode(error, 'BAD_USER_INPUT')) return null;
    throw error;
  }
}

it.each(['number', 'reading', 'instant', 'regex'])('tokens agree with .NET on every %s', (kind) => {
  const cases = casesOf('dotnet').filter(([one]) => one === kind);
  const wrong = cases.flatMap(([, value, format, expected]) => {
    const pattern = kind === 'regex' ? `%(X#<${format}>#)` : `%(X#"${format}"#)`;
    const answer = orNull(() => render(pattern, [field('X', 'TEXT', value)], ZONE));
    return answer === expected ? [] : JSON.stringify({ pattern, value, expected, answer });
  });
  expect(cases.length).toBeGreaterThan(100);
  expect(wrong).toEqual([]);
});

it('formulas agree with LibreOffice Calc', () => {
  const fields = Object.entries(COLUMNS).map(([name, cells]) =>
    field(name, 'TEXT', ...cells.map((cell) => (cell === null ? null : String(cell)))),
  );
  const cases = casesOf('calc');
  const wrong = cases.flatMap(([formula, expected]) => {
    const answer = orNull(() => evaluate(formula, fields));
    // Calc works in doubles, and saves at most 20 decimals.
    const isClose =
      typeof expected === 'number' &&
      answer !== null &&
      Math.abs(Number(answer) - expected) < Math.abs(expected) * 1e-13 + 1e-20;
    return isClose || answer === expected ? [] : JSON.stringify({ formula, expected, answer });
  });
  expect(cases.length).toBeGreaterThan(300);
  expect(wrong).toEqual([]);
});
