import type { Decimal } from 'decimal.js';
import { badInput, quote } from '../../../model/errors.js';
import { digitsOf, ZERO } from '../../numbers.js';

const SYMBOL = /'[^']*'?|"[^"]*"?|\\.?|e[+-]?0+|./gisu;
const EXPONENT = /^(e)([+-]?)(0+)$/i;
const DATE_LETTER = /^[dMyHhms]$/;

/** One of the parts of a format that `;` separates. */
interface Section {
  symbols: readonly string[];
  /** The placeholders, `0` or `#`, before the point and after it. */
  whole: string;
  fraction: string;
  hasGroups: boolean;
  /** The power of ten that `%`, `‰` and commas just before the point multiply by. */
  scale: number;
  isScientific: boolean;
}

/** A format such as `#,##0.00;(#,##0.00);-`, whose sections are for positive numbers, negative ones and zero. */
export function formatCustom(number: Decimal, format: string): string {
  const symbols = format.match(SYMBOL) ?? [];
  if (!symbols.some(isPlaceholder) && symbols.some((symbol) => DATE_LETTER.test(symbol))) {
    throw badInput(`${quote(format)} is no format for a number, and the value is ${digitsOf(number)}.`);
  }
  const [positive = [], negative = [], zero = []] = sectionsOf(symbols);
  const isOwnSection = number.isNegative() && negative.length > 0;
  const section = readSection(isOwnSection ? negative : positive);
  const { mantissa, exponent } = rounded(number.abs(), section);
  if (mantissa.isZero()) return write(ZERO, 0, readSection(zero.length > 0 ? zero : positive));
  return (number.isNegative() && !isOwnSection ? '-' : '') + write(mantissa, exponent, section);
}

function isPlaceholder(symbol: string): boolean {
  return symbol === '0' || symbol === '#';
}

function sectionsOf(symbols: readonly string[]): string[][] {
  const sections: string[][] = [[]];
  for (const symbol of symbols) {
    if (symbol === ';') sections.push([]);
    else sections.at(-1)?.push(symbol);
  }
  return sections;
}

function readSection(symbols: readonly string[]): Section {
  const count = (wanted: string): number => symbols.filter((symbol) => symbol === wanted).length;
  const skeleton = symbols.filter((symbol) => /^[0#,.]$/.test(symbol)).join('');
  const [before = '', ...after] = skeleton.replace(/^,+/, '').split('.');
  const unscaled = before.replace(/,+$/, '');
  return {
    symbols,
    whole: before.replaceAll(',', ''),
    fraction: after.join('').replaceAll(',', ''),
    hasGroups: unscaled.includes(','),
    scale: 2 * count('%') + 3 * count('‰') - 3 * (before.length - unscaled.length),
    isScientific: symbols.some((symbol) => EXPONENT.test(symbol)),
  };
}

function rounded(size: Decimal, section: Section): { mantissa: Decimal; exponent: number } {
  const { whole, fraction } = section;
  const scaled = size.times(`1e${section.scale}`);
  if (!section.isScientific) return { mantissa: scaled.toDecimalPlaces(fraction.length), exponent: 0 };
  const significant = scaled.toSignificantDigits(whole.length + fraction.length || 1);
  const exponent = significant.e + 1 - whole.length;
  return { mantissa: significant.times(`1e${-exponent}`), exponent };
}

function write(mantissa: Decimal, exponent: number, section: Section): string {
  const { symbols, whole, fraction, hasGroups, isScientific } = section;
  const [integer = '', decimals = ''] = mantissa.toFixed().split('.');
  const leastWhole = isScientific ? whole.length : whole.replace(/^#+/, '').length;
  const before = [...integer.replace(/^0/, '').padStart(leastWhole, '0')].map((digit, index, { length }) =>
    hasGroups && (length - index) % 3 === 1 && index < length - 1 ? `${digit},` : digit,
  );
  const after = [...decimals.padEnd(fraction.lastIndexOf('0') + 1, '0')];

  // Placeholders before the point are filled from the right, so the first takes all that the others leave.
  let unfilled = whole.length;
  const takeWhole = (): string => before.splice(0, before.length - unfilled).join('');
  const point = symbols.indexOf('.');
  const firstExponent = symbols.findIndex((symbol) => EXPONENT.test(symbol));
  const texts = symbols.map((symbol, index) => {
    if (index === point) return takeWhole() + (after.length > 0 ? '.' : '');
    if (index === firstExponent) return writeExponent(exponent, symbol);
    if (!isPlaceholder(symbol)) return literal(symbol);
    if (unfilled === 0) return after.shift() ?? '';
    unfilled--;
    return takeWhole();
  });
  return texts.join('');
}

function writeExponent(exponent: number, symbol: string): string {
  const [, letter = '', plus, zeros = ''] = EXPONENT.exec(symbol) ?? [];
  const sign = exponent < 0 ? '-' : plus === '+' ? '+' : '';
  return letter + sign + String(Math.abs(exponent)).padStart(zeros.length, '0');
}

function literal(symbol: string): string {
  const first = symbol.charAt(0);
  if (first === "'" || first === '"') return symbol.replaceAll(first, '');
  return first === '\\' || first === ',' || first === '.' ? symbol.slice(1) : symbol;
}
