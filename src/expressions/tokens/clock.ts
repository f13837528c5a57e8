import type { Field } from '../../model/entry.js';
import { findNamed, sameName } from '../../model/names.js';
import { wallClock } from '../../model/time.js';
import type { Scope } from '../scope.js';

export const CLOCK_TOKENS: readonly string[] = ['Date', 'Time', 'DateTime'];

/** With the date and time in the source's zone, under those of their names that no field has. */
export function withClock(scope: Scope): Scope {
  const isClock = (name: string): boolean => CLOCK_TOKENS.some((token) => sameName(token, name));
  return {
    timeZone: scope.timeZone,
    now: scope.now,
    knownNames: () => [...scope.knownNames(), ...CLOCK_TOKENS],
    field: (name) => scope.field(name) ?? (isClock(name) ? findNamed(clockFields(scope), name) : undefined),
  };
}

function clockFields({ now, timeZone }: Scope): Field[] {
  const instant = now.toISOString();
  const [date = '', time = ''] = wallClock(instant, timeZone).split('T');
  return [
    { name: 'Date', type: 'DATE', cells: [date] },
    { name: 'Time', type: 'TIME', cells: [time] },
    { name: 'DateTime', type: 'DATE_TIME', cells: [instant] },
  ];
}
