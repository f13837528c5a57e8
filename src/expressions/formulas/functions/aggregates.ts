import type { Decimal } from 'decimal.js';
import { badInput } from '../../../model/errors.js';
import { average, sum, ZERO } from '../../numbers.js';
import { toCriterion } from '../criteria.js';
import { asNumber, itemsOf, List, narrow, type Operand, type Scalar } from '../operands.js';
import { list, one, optional } from './parameters.js';
import { charge, define, variadic, type Context, type FormulaFunction } from './signature.js';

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

export const AGGREGATES = {
  SUM: overNumbers(sum),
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
  SUMIFS,
};

function overNumbers(reduce: (numbers: Decimal[]) => Decimal | number): FormulaFunction {
  return variadic((lists, context) => reduce(numbersIn(lists.flat(), context)));
}

function numbersIn(items: readonly Scalar[], { zone }: Context): Decimal[] {
  return items.map((item) => asNumber(item, zone)).filter((number) => number !== undefined);
}

function mean(numbers: readonly Decimal[]): Decimal {
  if (numbers.length === 0) throw badInput('Division by zero: there is no number to average.');
  return average(numbers);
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
