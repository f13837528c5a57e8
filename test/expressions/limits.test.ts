import { describe, expect, it } from 'vitest';
import { evaluate, field, refusal, render } from './harness.js';

const FIELDS = [
  field('Long', 'TEXT', 'a'.repeat(60_000)),
  field('Almost', 'TEXT', `${'a'.repeat(20_000)}b${'a'.repeat(20_000)}`),
  field('Many', 'INTEGER', ...Array.from({ length: 6000 }, (_, index) => index + 1)),
];

describe('formula limits', () => {
  it.each([
    ['length', '1+'.repeat(4096) + '1', '8192 characters'],
    ['parentheses', '('.repeat(4000), '64 levels'],
    ['calls', 'ABS('.repeat(65) + '1' + ')'.repeat(65), '64 levels'],
    ['signs', '-'.repeat(8000) + '1', '64 levels'],
    ['arrays', '['.repeat(8000), '64 levels'],
    ['joined text', 'Long&Long', '100000 characters'],
    ['substituted text', 'SUBSTITUTE(Long,"a",Long)', '100000 characters'],
    ['text in an array', '[Long,Long]', '100000 characters'],
    ['array length', '[Many,Many]', '10000 values'],
    ['split length', 'SPLIT(Long,"a")', '10000 values'],
    ['a literal', '1e999999999999999999', 'too large'],
    ['a power', '9^9^9^9^9', 'too large'],
    ['an exponent', '9^1e300', 'too large'],
    ['roots', 'Many^0.3', 'steps'],
    ['quadratic work', 'COUNTIF(Many,Many)', 'steps'],
    ['a search', 'FIND(Almost,Long)', 'steps'],
    ['wildcards', 'COUNTIF(Long,"*"&Almost)', 'steps'],
    ['work days', 'WORKDAY(1,1e15)', 'years 1 to 9999'],
    ['a span of days', 'NETWORKDAYS(1,1e15)', 'years 1 to 9999'],
    ['months', 'EDATE(1,1e300)', 'years 1 to 9999'],
    ['a year', 'DATE(10000,1,1)', 'years 1 to 9999'],
    ['work inside IFERROR', 'IFERROR(COUNTIF(Many,Many),0)', 'steps'],
    ['text inside IFERROR', 'IFERROR(Long&Long,0)', '100000 characters'],
    ['a format', 'TEXT(1,Long)', '255 characters'],
    ['a text that a format repeats', 'TEXT(Long,"@@")', '100000 characters'],
    ['places', 'FIXED(1,1e9)', 'places'],
  ])('bound %s', (_, formula, message) => {
    expect(refusal(() => evaluate(formula, FIELDS)).message).toContain(message);
  });

  it.each([
    ['a long sum', '1+'.repeat(4000) + '1', 4001],
    ['the deepest nesting', 'ABS('.repeat(64) + '1' + ')'.repeat(64), 1],
    ['a run of percent signs', '1' + '%'.repeat(8000), 0],
    ['many wildcards', `COUNTIF(Long,"${'*a'.repeat(50)}b")`, 0],
  ])('allow %s', (_, formula, expected) => {
    expect(evaluate(formula, FIELDS)).toBe(expected);
  });
});

describe('pattern limits', () => {
  it.each([
    ['length', 'a'.repeat(8193), '8192 characters'],
    ['nesting', '%(Many#['.repeat(1000), '64 levels'],
    ['the result', '%(Long)%(Long)', '100000 characters'],
    ['a joined text', '%(Many#[%(Long)]#)', '100000 characters'],
    ['repeated escaping', `%(Many#[\\]#${'#@EscapeSearchName@#'.repeat(100)})`, '100000 characters'],
    ['a split', '%(Long#@Split(a)@#)', '10000 values'],
    ['a search', '%(Long#@Split(%(Almost))@#)', 'steps'],
    ['a format', `%(Many#"${'0'.repeat(256)}"#)`, '255 characters'],
    ['a precision', '%(Many#"F999999999"#)', '99 digits'],
    ['a repeat', '%(Long#<a{1001}>#)', 'limit of 1000'],
    ['repeats of repeats', '%(Long#<((a{999}){999}){999}>#)', '2000 parts'],
    ['nested groups', `%(Long#<${'('.repeat(4000)}>#)`, '64 levels'],
    ['a match', '%(Long#<(a?){200}b>#)', 'steps'],
    ['compiling', `%(Long#<${'\\W'.repeat(500)}>#)`, 'steps'],
    ['work', `%(Many${'#@Trim@#'.repeat(1000)})`, 'steps'],
  ])('bound %s', (_, pattern, message) => {
    expect(refusal(() => render(pattern, FIELDS)).message).toContain(message);
  });
});
