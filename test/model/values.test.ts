import { expect, it } from 'vitest';
import { parseJson } from '../../src/model/json.js';
import { toInstant, withOffset } from '../../src/model/time.js';
import { compareValues, toValue, type FieldType } from '../../src/model/values.js';

it.each<[unknown, FieldType, unknown]>([
  ['1250.500', 'DECIMAL', '1250.5'],
  ['-0.0', 'DECIMAL', '0'],
  [1e21, 'DECIMAL', '1000000000000000000000'],
  ['+.5', 'DECIMAL', '0.5'],
  ['1e999999', 'DECIMAL', undefined],
  ['0x10', 'DECIMAL', undefined],
  ['3.0', 'INTEGER', 3],
  [3.5, 'INTEGER', undefined],
  ['9007199254740993', 'INTEGER', undefined],
  ['2024-02-29', 'DATE', '2024-02-29'],
  ['2100-02-29', 'DATE', undefined],
  ['24:00', 'TIME', undefined],
  ['true', 'BOOLEAN', undefined],
  [1, 'TEXT', undefined],
])('%j as %s is %j', (input, type, expected) => {
  expect(toValue(input, type)).toBe(expected);
});

it.each([
  ['2016-12-13T15:09:59.4524544+01:00', undefined, '2016-12-13T14:09:59.4524544Z'],
  ['2018-02-26T12:43:15', 'Europe/Rome', '2018-02-26T11:43:15.000Z'],
  ['2018-07-26T12:43:15.5', 'Europe/Rome', '2018-07-26T10:43:15.500Z'],
  ['2026-10-25T02:30:00', 'Europe/Rome', '2026-10-25T00:30:00.000Z'],
  ['2026-04-05T02:30:00', 'Australia/Sydney', '2026-04-04T15:30:00.000Z'],
  ['2018-02-26T12:43:15', undefined, undefined],
  ['2018-02-30T12:43:15Z', undefined, undefined],
  ['2018-02-26T12:43:15+25:00', undefined, undefined],
])('%s in %s is the instant %s', (text, zone, expected) => {
  expect(toInstant(text, zone)).toBe(expected);
});

it('writes an instant with its offset and every digit', () => {
  expect(
    ['2016-12-13T14:09:59.4524544Z', '2016-07-13T14:09:50.000Z'].map((instant) => withOffset(instant, 'Europe/Rome')),
  ).toEqual(['2016-12-13T15:09:59.4524544+01:00', '2016-07-13T16:09:50+02:00']);
});

it.each<[FieldType, string, string]>([
  ['DECIMAL', '9999999999999.12345', '9999999999999.12346'],
  ['DECIMAL', '9', '10'],
  ['DATE_TIME', '2016-12-13T14:09:59.452Z', '2016-12-13T14:09:59.4524544Z'],
  ['TEXT', 'école', 'Zoo'],
])('as %s, %s comes before %s', (type, a, b) => {
  expect([compareValues(a, b, type), compareValues(b, a, type)].map(Math.sign)).toEqual([-1, 1]);
});

it('reads JSON numbers without losing a digit', () => {
  expect(parseJson('{"a": [1.5, 9999999999999.12345, 12345678901234567890]}')).toEqual({
    a: [1.5, '9999999999999.12345', '12345678901234567890'],
  });
});
