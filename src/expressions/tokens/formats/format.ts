import { amountIn, refuseAmbiguous } from '../../numeric-text.js';
import { formatMoment } from './date-format.js';
import { momentIn } from './moment.js';
import { formatNumber } from './number-format.js';

/** A value in one of .NET's formats, in en-US. As in .NET, a text that is no number or date stays as it is. */
export function formatValue(value: string, format: string, zone: string): string {
  const number = amountIn(value);
  if (number) return formatNumber(number, format);
  const moment = momentIn(value, zone);
  if (moment) return formatMoment(moment, format);
  return refuseAmbiguous(value) ?? value;
}
