import type { Decimal } from 'decimal.js';
import { badInput, quote } from '../../../model/errors.js';
import { digitsOf, withCommas } from '../../numbers.js';
import { formatCustom } from './custom-number-format.js';

const STANDARD = /^([a-z])(\d*)$/i;
const MAX_PRECISION = 99;
/** The digits of .NET's decimal, which G writes without an exponent. */
const DECIMAL_DIGITS = 28;

export function formatNumber(number: Decimal, format: string): string {
  const [, letter, digits] = STANDARD.exec(format) ?? [];
  if (!letter) return formatCustom(number, format);
  const precision = digits ? Number(digits) : undefined;
  if (precision !== undefined && precision > MAX_PRECISION) {
    throw badInput(`The format ${quote(format)} passes the limit of ${MAX_PRECISION} digits.`);
  }
  const text = formatStandard(number, letter.toUpperCase(), precision, format);
  return letter === letter.toLowerCase() ? text.toLowerCase() : text;
}

function formatStandard(number: Decimal, letter: string, precision: number | undefined, format: string): string {
  switch (letter) {
    case 'F':
      return fixed(number, precision);
    case 'N':
      return withCommas(fixed(number, precision));
    case 'P':
      return `${withCommas(fixed(number.times(100), precision))} %`;
    case 'C': {
      const text = withCommas(fixed(number, precision));
      return text.startsWith('-') ? `($${text.slice(1)})` : `$${text}`;
    }
    case 'E':
      return withExponent(number.toExponential(precision ?? 6), 3);
    case 'G':
      return general(number, precision);
    case 'R':
      return general(number);
    case 'D':
      return String(whole(number, format)).replace(/\d+/, (digits) => digits.padStart(precision ?? 0, '0'));
    case 'X':
      return bitsOf(whole(number, format), 16).padStart(precision ?? 0, '0');
    case 'B':
      return bitsOf(whole(number, format), 2).padStart(precision ?? 0, '0');
    default:
      throw badInput(`${quote(format)} is no format for a number, and the value is ${digitsOf(number)}.`);
  }
}

/** Rounding first keeps the sign off a zero. */
function fixed(number: Decimal, places = 2): string {
  return number.toDecimalPlaces(places).toFixed(places);
}

function general(number: Decimal, precision?: number): string {
  const rounded = precision ? number.toSignificantDigits(precision) : number;
  const isPlain = precision
    ? rounded.e > -5 && rounded.e < precision
    : rounded.e <= DECIMAL_DIGITS && (rounded.e > -5 || rounded.decimalPlaces() <= DECIMAL_DIGITS);
  return isPlain ? rounded.toFixed() : withExponent(rounded.toExponential(), 2);
}

function withExponent(text: string, width: number): string {
  return text.replace(/e([+-])(\d+)/, (_, sign: string, digits: string) => `E${sign}${digits.padStart(width, '0')}`);
}

function whole(number: Decimal, format: string): bigint {
  if (number.isInteger()) return BigInt(number.toFixed());
  throw badInput(`The format ${quote(format)} needs a whole number, but got ${digitsOf(number)}.`);
}

/** A negative number is in two's complement, of 32 bits if it fits and otherwise of 64. */
function bitsOf(integer: bigint, radix: number): string {
  const width = [32, 64].find((bits) => BigInt.asIntN(bits, integer) === integer);
  if (integer < 0n && !width) throw badInput(`The number ${integer} does not fit in 64 bits.`);
  return (width ? BigInt.asUintN(width, integer) : integer).toString(radix).toUpperCase();
}
