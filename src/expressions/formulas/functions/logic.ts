import { badInput } from '../../../model/errors.js';
import { compare, RELATIONS, type Relation } from '../comparison.js';
import { asBoolean, itemsOf, List, narrow, toBoolean } from '../operands.js';
import { anything, truth } from './parameters.js';
import { arity, charge, define, forEachItem, itemAt, variadic, type FormulaFunction } from './signature.js';

const IF: FormulaFunction = {
  arity: arity(2, 3),
  call([test = () => null, ifTrue = () => true, ifFalse = () => false], context) {
    const condition = narrow(test(), context.row);
    charge(itemsOf(condition), context);
    if (!(condition instanceof List)) return toBoolean(condition, context.zone) ? ifTrue() : ifFalse();

    const yes = narrow(ifTrue(), context.row);
    const no = narrow(ifFalse(), context.row);
    return forEachItem([condition, yes, no], (item) => {
      context.budget.spend(1);
      return itemAt(toBoolean(itemAt(condition, item), context.zone) ? yes : no, item);
    });
  },
};

export const LOGIC = {
  IF,
  AND: overTruths((truths) => truths.every(Boolean)),
  OR: overTruths((truths) => truths.some(Boolean)),
  NOT: define([truth], ([value]) => !value),
  TRUE: define([], () => true),
  FALSE: define([], () => false),
  EQ: comparison('='),
  NEQ: comparison('<>'),
  LT: comparison('<'),
  LTE: comparison('<='),
  GT: comparison('>'),
  GTE: comparison('>='),
};

function comparison(relation: Relation): FormulaFunction {
  return define([anything, anything], ([a, b], { zone }) => RELATIONS[relation](compare(a, b, zone)));
}

function overTruths(reduce: (truths: boolean[]) => boolean): FormulaFunction {
  return variadic((lists, { zone }) => {
    const truths = lists.flat().flatMap((item) => asBoolean(item, zone) ?? []);
    if (truths.length === 0) throw badInput('Expected true or false, but no argument is either.');
    return reduce(truths);
  });
}
