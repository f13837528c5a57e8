import { afterEach, describe, expect, it, vi } from 'vitest';
import { compileFormulaSet } from '../../src/expressions/index.js';
import { evaluate, field, NOW } from './harness.js';

const SENT = field('Sent', 'DATE_TIME', '2026-03-28T23:30:00.000Z');

afterEach(() => vi.unstubAllEnvs());

describe.each([
  ['UTC', 0],
  ['America/Los_Angeles', 480],
  ['Pacific/Kiritimati', -840],
  ['Asia/Kathmandu', -345],
])('in a process whose zone is %s', (processZone, offset) => {
  function enterZone(): void {
    vi.stubEnv('TZ', processZone);
    expect(NOW.getTimezoneOffset()).toBe(offset);
  }

  it.each([
    [
      'UTC',
      '=[DATE(1985,12,2),DATEVALUE("2017-1-14"),WEEKDAY("4/15/2016",3),EOMONTH(42737,1)]',
      [31383, 42749, 4, 42794],
    ],
    ['UTC', '=[DAY(TODAY()),HOUR(NOW()),DAY(Sent)]', [2, 23, 28]],
    ['Europe/Rome', '=[DAY(TODAY()),HOUR(NOW()),DAY(Sent)]', [3, 0, 29]],
    ['America/New_York', '=[DAY(TODAY()),HOUR(NOW()),HOUR(Sent)]', [2, 18, 19]],
  ])('a source in %s computes %s', (zone, formula, expected) => {
    enterZone();
    expect(evaluate(formula, [SENT], zone)).toEqual(expected);
  });

  it("a day later is the same time on the source's clock, across a change to summer time", () => {
    enterZone();
    const definitions = [{ name: 'Next', type: 'DATE_TIME', isRequired: false, isMultiValue: false } as const];
    const input = { definitions, fields: [SENT], timeZone: 'Europe/Rome', now: NOW };
    expect(compileFormulaSet({ Next: '=Sent+1' }).apply(input)).toEqual([
      field('Next', 'DATE_TIME', '2026-03-29T22:30:00.000Z'),
    ]);
  });
});
