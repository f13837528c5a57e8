import { expect, it } from 'vitest';
import { foldText, sameName, sameText, spellingsOf } from '../../src/model/names.js';
import { readTime } from '../../src/model/time.js';

it.each([
  ['Cafe\u0301', 'CAFÉ'],
  ['İzmir', 'izmir'],
  ['I\u0307zmir', 'IZMIR'],
  ['Diyarbakır', 'DIYARBAKIR'],
  ['Hauptstraße', 'HAUPTSTRASSE'],
  ['STRAẞE', 'strasse'],
  ['ΟΔΟΣ', 'οδος'],
  ['o\ufb03ce', 'OFFICE'],
  ['한글'.normalize('NFD'), '한글'],
  ['Vie\u0302\u0323t', 'VIỆT'],
])('%s is the same text as %s, and so is each of its spellings', (a, b) => {
  expect(spellingsOf(a).filter((spelling) => !sameText(spelling, b))).toEqual([]);
});

it('keeps accents, in either form', () => {
  expect(['Café', 'Cafe\u0301'].map((text) => foldText(text).includes('cafe'))).toEqual([false, false]);
});

it('matches names in either form, but keeps different words apart', () => {
  expect([sameName('Citta\u0300', 'CITTÀ'), sameName('İl', 'il'), sameName('Maße', 'Masse')]).toEqual([
    true,
    true,
    false,
  ]);
});

it.each([
  ['2:05:00 PM', '14:05:00'],
  ['12:05 a.m.', '00:05:00'],
  ['12:05:00\u202fPM', '12:05:00'],
  ['9:05', '09:05:00'],
  ['14:05:00.1234567', '14:05:00'],
  ['0001-01-01T14:05:00+01:00', '14:05:00'],
  ['12/30/1899 2:05:00 PM', '14:05:00'],
  ['14:05 PM', undefined],
  ['24:05', undefined],
  ['1.14:05:00', undefined],
  ['noon', undefined],
])('reads the time %s as %s', (text, time) => {
  expect(readTime(text)).toBe(time);
});
