import { LRUCache } from 'lru-cache';
import { IANAZone } from 'luxon';
import { remember } from './collections.js';

export const DAY_MS = 86_400_000;

/** Asking Intl for an offset costs more than all the rest of reading a row. */
const offsetsByDay = new LRUCache<string, number>({ max: 20_000 });

/**
 * A zone's offset in milliseconds, if it is the same from a day before `millis` until a day after.
 * That is wide enough for `millis` to be either an instant or the reading of a clock in the zone.
 */
export function steadyOffset(millis: number, zone: string): number | undefined {
  const today = Math.floor(millis / DAY_MS);
  const [first, ...later] = [today - 1, today, today + 1, today + 2].map((day) => offsetAtStartOf(day, zone));
  return later.every((offset) => offset === first) ? first : undefined;
}

function offsetAtStartOf(day: number, zone: string): number {
  return remember(offsetsByDay, `${zone} ${day}`, () =>
    Math.round(IANAZone.create(zone).offset(day * DAY_MS) * 60_000),
  );
}
