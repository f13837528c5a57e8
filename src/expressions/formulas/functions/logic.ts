import { badInput, GatewayError } from '../../../model/errors.js';
import { compare, RELATIONS, type Relation } from '../comparison.js';
import { asBoolean, List, narrow, slotsOf, toBoolean, type Operand, type Scalar } from '../operands.js';
import { anything, toInteger, truth } from './parameters.js';
import { arity, attemptEach, charge, define, forEachItem, itemAt, variadic } from './signature.js';
import type { Argument, Context, FormulaFunction } from './signature.js';

const IF: FormulaFunction = {
  arity: arity(2, 3),
  call([test = () => null, ifTrue = () => true, ifFalse = () => false], context) {
    return choose(test, [ifTrue, ifFalse], context, (value) => (toBoolean(value, context.zone) ? ifTrue : ifFalse));
  },
};

const CHOOSE: FormulaFunction = {
  arity: arity(2, Infinity),
  call([index = () => null, ...choices], context) {
    return choose(index, choices, context, (value) => {
      const place = toInteger(value, context);
      const choice = choices[place - 1];
      if (!choice) throw badInput(`Expected a number from 1 to ${choices.length}, but got ${place}.`);
      return choice;
    });
  },
};

const IFERROR: FormulaFunction = {
  arity: arity(2),
  call([value = () => null, fallback = () => null], context) {
    const result = attemptEach(value, context);
    if (result instanceof GatewayError) return fallback();
    if (!charge(slotsOf(result), context).some((slot) => slot instanceof GatewayError)) return result;
    const replacement = narrow(fallback(), context.row);
    return forEachItem([result, replacement], context, (item) => {
      return itemAt(slotsOf(result)[item] instanceof GatewayError ? replacement : result, item);
    });
  },
};

export const LOGIC = {
  IF,
  IFERROR,
  CHOOSE,
  ISBLANK: define([anything], ([value]) => value === null),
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

/** Computes only the branch that is picked. An array picks for each item, and fails only where its pick does. */
function choose(
  selector: Argument,
  branches: readonly Argument[],
  context: Context,
  pick: (value: Scalar) => Argument,
): Operand {
  const selected = narrow(selector(), context.row);
  charge(slotsOf(selected), context);
  if (!(selected instanceof List)) return pick(selected)();

  const results = new Map(
    branches.map((branch) => [branch, attemptEach(() => narrow(branch(), context.row), context)]),
  );
  return forEachItem([selected, ...results.values()], context, (item) => {
    context.budget.spend(1);
    return itemAt(results.get(pick(selected.at(item))) ?? null, item);
  });
}

function comparison(relation: Relation): FormulaFunction {
  return define([anything, anything], ([a, b], { zone }) => RELATIONS[relation](compare(a, b, zone, relation)));
}

function overTruths(reduce: (truths: boolean[]) => boolean): FormulaFunction {
  return variadic((lists, { zone }) => {
    const truths = lists.flat().flatMap((item) => asBoolean(item, zone) ?? []);
    if (truths.length === 0) throw badInput('Expected true or false, but no argument is either.');
    return reduce(truths);
  });
}
