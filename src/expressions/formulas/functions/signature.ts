import { badInput, GatewayError } from '../../../model/errors.js';
import { checkTextLength, FatalError, stepsToRead, type Budget } from '../../limits.js';
import { decimal } from '../../numbers.js';
import { Dual, itemsOf, List, narrow, slotsOf, type Operand, type Scalar, type Slot } from '../operands.js';

const STEPS_PER_CALL = 20;
const STEPS_PER_FAILURE = 200;

export interface Context {
  zone: string;
  now: Date;
  budget: Budget;
  /** Both count from 1, and are 0 outside a table. */
  row: number;
  column: number;
  /** Where a failure may go unused: in IFERROR's first argument, and in the branches of an IF over an array. */
  keepsFailures: boolean;
}

/** Evaluated on demand, so that IF can leave a branch alone. */
export type Argument = () => Operand;

export interface Arity {
  allows(count: number): boolean;
  description: string;
}

export interface FormulaFunction {
  arity: Arity;
  /** Its result is the same however many blanks its arguments hold. */
  skipsBlanks?: boolean;
  call(args: readonly Argument[], context: Context): Operand;
}

export type Parameter<T> = { fallback?: T } & (
  | { takes: 'value'; read(value: Scalar, context: Context): T }
  | { takes: 'list'; read(items: readonly Scalar[], context: Context): T }
);

/** A plain number is a convenience for counts and days. */
type Result = Operand | number;

export function arity(least: number, most = least): Arity {
  const range = most === Infinity ? `at least ${least}` : least === most ? `${least}` : `${least} to ${most}`;
  return {
    allows: (count) => count >= least && count <= most,
    description: `${range} argument${/(?:^| )1$/.test(range) ? '' : 's'}`,
  };
}

/** A function with fixed parameters. Given an array where it takes a value, it is applied to each item. */
export function define<T extends unknown[]>(
  parameters: { [K in keyof T]: Parameter<T[K]> },
  body: (args: T, context: Context) => Result,
): FormulaFunction {
  const all: readonly Parameter<unknown>[] = parameters;
  return {
    arity: arity(all.filter((parameter) => !('fallback' in parameter)).length, all.length),
    call(args, context) {
      const operands = args.map((argument, index) =>
        all[index]?.takes === 'value' ? narrow(argument(), context.row) : argument(),
      );
      const arrays = operands.filter((_, index) => all[index]?.takes === 'value');
      return forEachItem(arrays, context, (item) => {
        const values = all.map((parameter, index) => readArgument(parameter, operands[index], item, context));
        return finish(body(values as T, context), context);
      });
    },
  };
}

/** A function over any number of arguments, each seen as a list. */
export function variadic(
  body: (lists: (readonly Scalar[])[], context: Context) => Result,
  allowed = arity(1, Infinity),
): FormulaFunction {
  return {
    arity: allowed,
    call(args, context) {
      const lists = args.map((argument) => charge(itemsOf(argument()), context));
      return finish(body(lists, context), context);
    },
  };
}

/** One result when no operand is an array; otherwise one for each position of the longest. */
export function forEachItem(
  operands: readonly (Operand | GatewayError)[],
  context: Context,
  compute: (item: number) => Operand,
): Operand {
  const arrays = operands.filter((operand) => operand instanceof List);
  if (arrays.length === 0) return compute(0);
  const length = Math.max(...arrays.map((array) => array.slots.length));
  if (arrays.some((array) => array.origin === 'array' && array.slots.length !== length)) {
    throw badInput(`Expected arrays of one length, but got ${arrays.map(({ slots }) => slots.length).join(' and ')}.`);
  }
  const items = Array.from({ length }, (_, item) => {
    const result = context.keepsFailures ? attempt(() => compute(item), context) : compute(item);
    if (result instanceof List) throw badInput('Expected one value, but got an array.');
    return result;
  });
  // What is computed from fields alone can end early like them, its last rows being blank.
  return new List(items, arrays.every((array) => array.origin === 'field') ? 'field' : 'array');
}

/** The result of some work, or its failure if that is one that IFERROR replaces. */
export function attempt<T>(work: () => T, { budget }: Context): T | GatewayError {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GatewayError) || error instanceof FatalError) throw error;
    budget.spend(STEPS_PER_FAILURE);
    return error;
  }
}

/** Like `attempt`, but an array has its failures item by item. */
export function attemptEach(argument: Argument, context: Context): Operand | GatewayError {
  const { keepsFailures } = context;
  context.keepsFailures = true;
  const result = attempt(argument, context);
  context.keepsFailures = keepsFailures;
  return result;
}

export function itemAt(operand: Operand | GatewayError, item: number): Scalar {
  if (operand instanceof GatewayError) throw operand;
  return operand instanceof List ? operand.at(item) : operand;
}

function readArgument<T>(
  parameter: Parameter<T>,
  operand: Operand | undefined,
  item: number,
  context: Context,
): unknown {
  if (operand === undefined || (operand === null && 'fallback' in parameter)) return parameter.fallback;
  if (parameter.takes === 'list') return parameter.read(charge(itemsOf(operand), context), context);
  const value = itemAt(operand, item);
  charge([value], context);
  return parameter.read(value, context);
}

function finish(result: Result, context: Context): Operand {
  context.budget.spend(STEPS_PER_CALL);
  // Adding zero turns -0 into 0.
  if (typeof result === 'number') return decimal(result + 0);
  if (typeof result === 'string') checkTextLength(result.length);
  charge(slotsOf(result), context);
  return result;
}

/** Pays for reading the items, and hands them on. */
export function charge<T extends Slot>(items: readonly T[], { budget }: Context): readonly T[] {
  for (const item of items) {
    if (typeof item === 'string') budget.spend(stepsToRead(item));
    else budget.spend(item instanceof Dual ? 1 + item.text.length / 4 : 1);
  }
  return items;
}
