import { ACCOUNTS } from '../accounts.js';
import { pdfOf } from '../common/pdf.js';
import type { Random } from '../common/random.js';

export const VENDORS = [
  'Acme Supplies',
  'Borealis Freight',
  'Caffè Milano S.r.l.',
  'Dunmore & Sons',
  'Evergreen Orchards',
  'Fabbrica Nord S.p.A.',
  'Müller Werkzeuge GmbH',
  "O'Neill Printing",
  'Zenith Software',
  '東京精機',
];

export const GOODS = [
  'Copier paper',
  'Freight',
  'Espresso beans',
  '12" pipe',
  'Pruning shears',
  'Toner',
  'Support hours',
];

export const AUTHORS = [ACCOUNTS.demo.username, ACCOUNTS.mario.username, ACCOUNTS.service.username];

const FIRST_MORNING = Date.parse('2025-01-01T08:00:00Z');
const DAY_MS = 86_400_000;

/** An instant in working hours, between January 2025 and June 2026. */
export function someInstant(random: Random): string {
  const millis = FIRST_MORNING + random.between(0, 540) * DAY_MS + random.between(0, 8 * 3600) * 1000;
  return new Date(millis).toISOString().replace('.000', '');
}

export function daysAfter(instant: string, days: number): string {
  return new Date(Date.parse(instant) + days * DAY_MS).toISOString().slice(0, 10);
}

export function money(cents: number): string {
  return (cents / 100).toFixed(2);
}

export function serial(prefix: string, number: number): string {
  return `${prefix}-${String(number).padStart(4, '0')}`;
}

/** A one-page PDF that shows a line of ASCII text. */
export function pdf(text: string): string {
  return pdfOf([text]);
}
