import type { LaserficheConfig } from '../settings.js';

export type DateSettings = Pick<LaserficheConfig, 'evaluateInGateway' | 'dateOrder'>;

/** The form that the vendor documents for every date. Its order follows the server's locale. */
export function slashDay(day: string, { dateOrder }: DateSettings): string {
  const [year, month, dayOfMonth] = day.split('-');
  return dateOrder === 'day-first' ? `${dayOfMonth}/${month}/${year}` : `${month}/${dayOfMonth}/${year}`;
}

/** YYYY-MM-DD, which no locale reads another way, unless this server is not trusted with it. */
export function safestDay(day: string, settings: DateSettings): string {
  return settings.evaluateInGateway.includes('dates') ? slashDay(day, settings) : day;
}
