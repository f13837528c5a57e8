import { anyOf, leaf, negate, type Condition } from '../../../model/condition.js';
import type { OrderOperator, Subject } from '../../../model/filter.js';
import type { Bound, Comparisons, Cuts } from '../../../model/stream.js';
import type { FieldDefinition } from '../../../model/template.js';
import { isDate } from '../../../model/time.js';
import { compareValues, isNumeric } from '../../../model/values.js';
import type { Server } from '../api.js';
import type { Definitions } from '../definitions.js';
import { ID_FORMS } from '../ids.js';
import { SYMBOLS, type Clause } from './command.js';
import { clauseOf, DOCUMENTS, FOLDERS, keyOf, WITH_FILE } from './keys.js';
import { bracketed, writablePrefix } from './text.js';
import type { Times } from './times.js';

/** After any text that starts the same, in the collations that are common. */
const LAST_LETTERS = 'zzzz';

export const BY_ID = wholeNumbers('LF:ID', (digits) => ID_FORMS.isEntry(digits));

/** A folder ranks 0, and any other entry 1. */
const BY_KIND: Comparisons<Clause> = {
  isExact: true,
  compare(operator, bound) {
    const ranksBelow = Number(bound) + Number(operator === 'gt' || operator === 'lte');
    const below = ranksBelow === 1 ? leaf(FOLDERS) : ranksBelow > 1;
    if (bound !== 0 && bound !== 1) return undefined;
    return operator.startsWith('gt') ? negate(below) : below;
  },
};

/** How a search can split entries by one subject: into those that have a value and those that have none, and by value. */
export async function cutsOf(
  subject: Subject,
  { config }: Server,
  definitions: Definitions,
  timesOf: (key: string) => Times,
): Promise<Cuts<Clause> | undefined> {
  const trusts = (what: (typeof config.evaluateInGateway)[number]): boolean => !config.evaluateInGateway.includes(what);
  const { property, field, type } = subject;
  if (property === 'kindRank') return { filled: true, comparisons: BY_KIND };
  if (property === 'templateName') {
    const names = (await definitions.templates()).map(({ name }) => bracketed(name, trusts('quotes')));
    return names.includes(undefined) ? undefined : { filled: anyOf(names.map((name) => leaf(`{${name}}`))) };
  }

  const key = keyOf(subject, trusts('quotes'));
  if (!key || (field && field.type !== type)) return undefined;
  if (property === 'pageCount') return { filled: leaf(DOCUMENTS), comparisons: wholeNumbers(key) };
  if (property === 'fileSize') return { filled: leaf(WITH_FILE), comparisons: wholeNumbers(key) };
  if ((field || property === 'extension') && !trusts('blanks')) return undefined;

  const filled = field || property === 'extension' ? leaf(clauseOf(subject, `${key}="*"`)) : true;
  // A row is sorted by its first value, but a search finds it by any.
  if (field?.isMultiValue) return { filled };
  if (type === 'DATE_TIME') {
    return { filled, comparisons: trusts('dates') ? await timesOf(key).comparisons() : undefined };
  }
  if (!field || (type === 'DATE' && !trusts('dates'))) return { filled };
  return { filled, comparisons: fieldComparisons(field, key, trusts('quotes')) };
}

function fieldComparisons(
  field: FieldDefinition,
  key: string,
  escapesQuotes: boolean,
): Comparisons<Clause> | undefined {
  const by = (isWritable: (text: string) => boolean) => (operator: OrderOperator, bound: Bound) =>
    isWritable(String(bound))
      ? leaf(`{${key}${SYMBOLS[operator]}"${String(bound).replaceAll('"', '\\"')}"}`)
      : undefined;
  if (field.type === 'DATE') return { isExact: true, compare: by((text) => isDate(text) && !text.startsWith('0')) };
  if (isNumeric(field.type)) return { isExact: true, compare: by((digits) => canStore(field, digits)) };
  if (field.type !== 'TEXT') return undefined;
  return {
    isExact: false,
    compare: by((text) => text !== '' && writablePrefix(text, escapesQuotes) === text),
    near(value) {
      const prefix = writablePrefix(String(value), escapesQuotes);
      return prefix === value ? [value] : [prefix, prefix + LAST_LETTERS];
    },
  };
}

/** The server might round or refuse a number that the field cannot hold. */
function canStore({ range }: FieldDefinition, digits: string): boolean {
  const [, decimals = ''] = digits.split('.');
  if (!range || !/^-?\d+(\.\d+)?$/.test(digits) || decimals.length > range.decimals) return false;
  return compareValues(digits, range.min, 'DECIMAL') >= 0 && compareValues(digits, range.max, 'DECIMAL') <= 0;
}

function wholeNumbers(key: string, isValid = (digits: string) => /^\d{1,15}$/.test(digits)): Comparisons<Clause> {
  const compare = (operator: OrderOperator, bound: Bound): Condition<Clause> | undefined =>
    isValid(String(bound)) ? leaf(`{${key}${SYMBOLS[operator]}${bound}}`) : undefined;
  return { isExact: true, compare };
}
