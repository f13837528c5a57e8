import { DateTime } from 'luxon';
import { describe, expect, it } from 'vitest';
import { dayOf, toInstant, wallClock } from '../../src/model/time.js';

const HOUR_MS = 3_600_000;

describe('remembered zone offsets', () => {
  it.each([
    ['the start of summer time', 'Europe/Rome', '2026-03-29'],
    ['its end', 'Europe/Rome', '2026-10-25'],
    ['a change at midnight', 'America/Santiago', '2026-09-06'],
    ['a change of half an hour', 'Australia/Lord_Howe', '2026-04-05'],
    ['a change far east', 'Pacific/Auckland', '2026-09-27'],
    ['a change far west', 'America/Adak', '2026-11-01'],
    ['a day that was skipped', 'Pacific/Apia', '2011-12-30'],
    ['a summer of one week', 'America/Boa_Vista', '2000-10-11'],
    ['the end of an offset with seconds', 'Europe/Rome', '1893-11-01'],
  ])('agree with Luxon around %s', (_, zone, day) => {
    for (let hour = -120; hour <= 120; hour += 0.75) {
      const instant = new Date(Date.parse(day) + hour * HOUR_MS).toISOString();
      const reading = instant.slice(0, 19);
      const [earliest] = DateTime.fromISO(reading, { zone })
        .getPossibleOffsets()
        .map((time) => time.toMillis())
        .sort((a, b) => a - b);
      expect(toInstant(reading, zone)).toBe(new Date(earliest).toISOString());
      expect(wallClock(instant, zone)).toBe(DateTime.fromISO(instant, { zone }).toISO().slice(0, 19));
    }
  });
});

describe('the day of an instant', () => {
  it.each([
    ['2026-03-30T22:30:00.000Z', 'Europe/Rome', '2026-03-31'],
    ['2026-03-31T02:30:00.000Z', 'America/New_York', '2026-03-30'],
    ['9999-12-31T23:59:59.9999999Z', 'Europe/Rome', '9999-12-31'],
  ])('%s in %s is %s', (instant, zone, day) => {
    expect(dayOf(instant, zone)).toBe(day);
  });
});
