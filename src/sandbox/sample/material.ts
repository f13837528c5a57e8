import { ACCOUNTS } from '../accounts.js';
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
  const drawing = `BT /F1 18 Tf 72 720 Td (${text.replace(/[^\x20-\x7e]|[()\\]/g, '?')}) Tj ET`;
  const objects = [
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    '<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>>>',
    `<</Length ${drawing.length}>>\nstream\n${drawing}\nendstream`,
    '<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>',
  ];
  let body = '%PDF-1.4\n';
  let index = 'xref\n0 6\n0000000000 65535 f \n';
  for (const [position, object] of objects.entries()) {
    index += `${String(body.length).padStart(10, '0')} 00000 n \n`;
    body += `${position + 1} 0 obj\n${object}\nendobj\n`;
  }
  return `${body}${index}trailer\n<</Size 6/Root 1 0 R>>\nstartxref\n${body.length}\n%%EOF\n`;
}
