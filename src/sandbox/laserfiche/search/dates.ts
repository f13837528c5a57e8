import { DateTime, type DurationLike } from 'luxon';
import type { LaserficheDeviations } from '../settings.js';
import { refuse } from './syntax.js';

/** The milliseconds that a date in a search stands for: a month, a day, a minute or a second. */
export interface Period {
  start: number;
  end: number;
}

const DATE_FORMS = [
  /^(?<year>\d{4})-(?<month>\d\d?)-(?<day>\d\d?)$/,
  /^(?<month>\d\d?)[/-](?<day>\d\d?)[/-](?<year>\d\d|\d{4})$/,
  /^(?<month>\d\d?)\/(?<year>\d\d|\d{4})$/,
];
const TIME_FORM = /^(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d))? ?(?<half>[AP]M)?$/i;

export function periodOf(text: string, deviations: LaserficheDeviations): Period {
  const [dateText = '', ...timeWords] = readable(text, deviations).split(' ');
  const date = DATE_FORMS.map((form) => form.exec(dateText)?.groups).find(Boolean);
  const time = TIME_FORM.exec(timeWords.join(' ') || '0:00')?.groups;
  if (!date || !time) refuse(`"${text}" is not a date`);

  const isSwapped = /^\d{4}/.test(dateText) ? deviations.misreadsIsoDates : deviations.readsDayFirst && date.day;
  const [month, day = 1] = isSwapped ? [date.day, date.month] : [date.month, date.day];
  const hour = time.half ? (Number(time.hour) % 12) + (time.half.toUpperCase() === 'PM' ? 12 : 0) : Number(time.hour);
  const year = fullYear(date.year ?? '');
  const start = DateTime.utc(year, Number(month), Number(day), hour, Number(time.minute), Number(time.second ?? 0));
  if (!start.isValid) refuse(`"${text}" is not on the calendar`);

  const dateSpan: DurationLike = date.day ? { days: 1 } : { months: 1 };
  const timeSpan: DurationLike = time.second ? { seconds: 1 } : { minutes: 1 };
  return { start: start.toMillis(), end: start.plus(timeWords.length > 0 ? timeSpan : dateSpan).toMillis() };
}

function readable(text: string, { searchTimes }: LaserficheDeviations): string {
  if (searchTimes === 'refused' && text.includes(':')) refuse(`"${text}" is not a date`);
  if (searchTimes === 'ignored') return text.trim().replace(/ .*/, '');
  return searchTimes === 'toTheMinute' ? text.trim().replace(/(?<=:\d\d):\d\d/, '') : text.trim();
}

/** A stored date in milliseconds. One without a zone is read as UTC, like the dates in a search. */
export function millisOf(stored: string): number {
  return Date.parse(stored.endsWith('Z') || !/T[\d:.]+$/.test(stored) ? stored : `${stored}Z`);
}

function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length === 4 ? year : year + (year < 50 ? 2000 : 1900);
}
