import { Decimal } from 'decimal.js';
import { asError, badInput, quote } from '../../model/errors.js';
import { lazy } from '../lazy.js';
import { checkFormatLength, checkTextLength, type Budget } from '../limits.js';
import { DOUBLE_DIGITS, isExact } from '../numbers.js';
import { asNumber, toText, type Scalar } from './operands.js';

const numfmt = lazy<typeof import('numfmt')>('numfmt');

/** Our serial numbers have no 29 February 1900. */
const OPTIONS = { leap1900: false, dateErrorThrows: true, nbsp: false };
const STEPS_PER_FORMAT = 100;
const STEPS_PER_CHARACTER = 10;

/** A value in a spreadsheet's format code, such as `#,##0.00` or `mmm d, yyyy`. A blank date stays blank. */
export function withFormatCode(value: Scalar, code: string, zone: string, budget: Budget): string | null {
  checkFormatLength(code);
  budget.spend(STEPS_PER_FORMAT + STEPS_PER_CHARACTER * code.length);
  if (code === '') return '';
  if (value === null) return numfmt().isDateFormat(code) ? null : format(code, 0);
  const isText = typeof value === 'boolean' || numfmt().isTextFormat(code);
  const number = isText ? undefined : asNumber(value, zone);
  if (number) return formatNumber(code, number);
  // Each @ repeats the text.
  checkTextLength(toText(value).length * (code.split('@').length - 1));
  return format(code, toText(value));
}

/** The library works in doubles, so it is given no more digits than one holds. */
function formatNumber(code: string, number: Decimal): string {
  if (number.precision() <= DOUBLE_DIGITS || numfmt().isDateFormat(code)) return format(code, number.toNumber());

  // Cutting the digits off leaves the one rounding to the format, unless that shows all of them.
  const text = format(code, number.toSignificantDigits(DOUBLE_DIGITS, Decimal.ROUND_DOWN).toNumber());
  const shown = text.replace(/E[+-].*|\D/gi, '').replace(/^0+/, '').length;
  if (shown < DOUBLE_DIGITS) return text;
  if (shown > DOUBLE_DIGITS && isExact(number)) {
    throw badInput(`A format shows at most ${DOUBLE_DIGITS} digits of ${number.toString()}. FIXED shows all.`);
  }
  return format(code, number.toSignificantDigits(DOUBLE_DIGITS).toNumber());
}

function format(code: string, value: number | string): string {
  const { format } = numfmt();
  try {
    return format(code, value, OPTIONS);
  } catch (error) {
    throw badInput(`The format ${quote(code)} cannot show ${quote(value)}: ${asError(error).message}.`);
  }
}
