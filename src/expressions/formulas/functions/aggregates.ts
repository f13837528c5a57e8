import type { Decimal } from 'decimal.js';
import { badInput } from '../../../model/errors.js';
import { stepsToSort } from '../../limits.js';
import { average, multiply, sum, ZERO } from '../../numbers.js';
import { toCriterion } from '../criteria.js';
import { asNumber, itemsOf, List, narrow, type Operand, type Scalar } from '../operands.js';
import { list, one, optional } from './parameters.js';
import { arity, charge, define, variadic, type Context, type FormulaFunction } from './signature.js';

const STEPS_PER_FACTOR = 20;

const criterion = one(toCriterion);

const SUMIFS: FormulaFunction = {
  arity: {
    allows: (count) => count >= 3 && count % 2 === 1,
    description: 'an array and then pairs of an array and a criterion as arguments',
  },
  call(args, context) {
    const [addends = null, ...conditions] = args.map((argument) => argument());
    let kept = charge(itemsOf(addends), context);
    for (let index = 0; index < conditions.length; index += 2) {
      const [range = null, wanted = null] = conditions.slice(index, index + 2);
      checkAligned(addends, range);
      const passes = toCriterion(onlyValue(wanted, context), context);
      const tested = charge(itemsOf(range), context);
      kept = charge(kept, context).map((item, row) => (passes(tested[row] ?? null) ? item : null));
    }
    return sum(numbersIn(kept, context));
  },
};

const SUMIF: FormulaFunction = {
  arity: arity(2, 3),
  call([range = () => null, wanted = () => null, addends = () => null], context) {
    const tested = range();
    return SUMIFS.call([() => addends() ?? tested, () => tested, wanted], context);
  },
};

export const AGGREGATES = {
  SUM: overNumbers(sum),
  PRODUCT: overNumbers(product),
  MEDIAN: overNumbers(median),
  AVERAGEA: overValues((values, { zone }) => mean(values.map((value) => asNumber(value, zone) ?? ZERO))),
  COUNTA: overValues((values) => values.length),
  AVERAGE: overNumbers(mean),
  AVG: overNumbers(mean),
  COUNT: overNumbers((numbers) => numbers.length),
  MAX: overNumbers((numbers) => numbers.reduce((a, b) => (b.greaterThan(a) ? b : a), numbers[0] ?? ZERO)),
  MIN: overNumbers((numbers) => numbers.reduce((a, b) => (b.lessThan(a) ? b : a), numbers[0] ?? ZERO)),
  COUNTIF: define([list, criterion], ([items, passes]) => items.filter(passes).length),
  AVERAGEIF: define([list, criterion, optional(list, undefined)], ([tested, passes, averaged = tested], context) => {
    const kept = averaged.filter((_, row) => passes(tested[row] ?? null));
    return mean(numbersIn(kept, context));
  }),
  SUMIF,
  SUMIFS,
};

function overValues(reduce: (values: Scalar[], context: Context) => Decimal | number): FormulaFunction {
  const filled = (lists: (readonly Scalar[])[]): Scalar[] => lists.flat().filter((item) => item !== null);
  return { ...variadic((lists, context) => reduce(filled(lists), context)), skipsBlanks: true };
}

function overNumbers(reduce: (numbers: Decimal[], context: Context) => Decimal | number): FormulaFunction {
  return overValues((values, context) => reduce(numbersIn(values, context), context));
}

function numbersIn(items: readonly Scalar[], { zone }: Context): Decimal[] {
  return items.map((item) => asNumber(item, zone)).filter((number) => number !== undefined);
}

function mean(numbers: readonly Decimal[]): Decimal {
  if (numbers.length === 0) throw badInput('Division by zero: there is no number to average.');
  return average(numbers);
}

function product(numbers: readonly Decimal[], { budget }: Context): Decimal {
  budget.spend(STEPS_PER_FACTOR * numbers.length);
  return numbers.length > 0 ? numbers.reduce(multiply) : ZERO;
}

function median(numbers: readonly Decimal[], { budget }: Context): Decimal {
  budget.spend(stepsToSort(numbers.length));
  const sorted = numbers.toSorted((a, b) => a.comparedTo(b));
  const middle = (sorted.length - 1) / 2;
  return mean(sorted.slice(Math.floor(middle), Math.ceil(middle) + 1));
}

/** Fields may differ in length, because a column ends at its last value. */
function checkAligned(a: Operand, b: Operand): void {
  const isField = (operand: Operand): boolean => operand instanceof List && operand.origin !== 'array';
  if (isField(a) || isField(b) || itemsOf(a).length === itemsOf(b).length) return;
  throw badInput(`Expected arrays of one length, but got ${itemsOf(a).length} and ${itemsOf(b).length}.`);
}

function onlyValue(operand: Operand, context: Context): Scalar {
  const value = narrow(operand, context.row);
  if (value instanceof List) throw badInput('Expected one criterion, but got an array.');
  charge([value], context);
  return value;
}
