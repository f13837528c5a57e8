import { LRUCache } from 'lru-cache';
import {
  compileFormula,
  compilePattern,
  FieldScope,
  padded,
  type Formula,
  type Json,
  type Pattern,
  type Scope,
} from '../expressions/index.js';
import { remember } from '../model/collections.js';
import type { Entry } from '../model/entry.js';
import { badInput, GatewayError, quote } from '../model/errors.js';
import { giveWay } from '../model/give-way.js';
import { andThen, type MaybePromise } from '../model/maybe-promise.js';
import { fold } from '../model/names.js';
import { formulaScope, patternScope } from '../query/scopes.js';
import { fieldsAsGiven, type FieldInput } from '../writes/field-input.js';
import type { Context } from './context.js';

/** Each evaluation is bounded by itself. This bounds a request that runs one for each of many rows. */
const MILLISECONDS_PER_REQUEST = 2000;
const CACHED_CHARACTERS = 100_000;

type Inputs = readonly FieldInput[] | null | undefined;

export const formulaOf = cached<Formula>(compileFormula);
export const patternOf = cached<Pattern>(compilePattern);

/** Aliases that name one variable get the same array, which is read once. */
const scopesByInputs = new WeakMap<readonly FieldInput[], Scope>();

export function evaluateGiven(context: Context, text: string, inputs: Inputs): MaybePromise<Json> {
  return withinBudget(context, () => formulaOf(text).evaluate(givenScope(inputs ?? [])));
}

export function renderGiven(context: Context, text: string, inputs: Inputs): MaybePromise<string> {
  return withinBudget(context, () => patternOf(text).render(givenScope(inputs ?? [])));
}

export async function evaluateStored(context: Context, text: string, entry: Entry): Promise<Json> {
  // Giving way here, before the reads, would keep the rows from sharing them.
  const formula = await timed(context, () => formulaOf(text));
  const scope = await formulaScope(context.lookups, entry, formula);
  return withinBudget(context, () => formula.evaluate(scope));
}

export async function renderStored(context: Context, text: string, entry: Entry): Promise<string> {
  const pattern = await timed(context, () => patternOf(text));
  const scope = await patternScope(context.lookups, entry, pattern);
  return withinBudget(context, () => pattern.render(scope));
}

/** A list evaluates the same text for every row. */
function cached<T extends object>(compile: (text: string) => T): (text: string) => T {
  const cache = new LRUCache<string, T>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, text) => text.length + 100,
  });
  return (text) => {
    const known = cache.get(text);
    if (known) return known;
    // A text that was cut from a query keeps the whole query in memory, and a copy does not.
    const copy = structuredClone(text);
    return remember(cache, copy, () => compile(copy));
  };
}

/** No definition says which of these fields form a table, so each has as many rows as it was given, blank or not. */
function givenScope(inputs: readonly FieldInput[]): Scope {
  return remember(scopesByInputs, inputs, () => {
    const names = new Set<string>();
    const fields = inputs.flatMap((input) => {
      if (names.has(fold(input.name))) throw badInput(`The field ${quote(input.name)} is given twice.`);
      names.add(fold(input.name));
      return fieldsAsGiven([input]).map((field) => padded(field, input.values?.length ?? 0));
    });
    return new FieldScope(fields, [], 'UTC');
  });
}

/** Gives way to other requests first, and ends this one at its first overrun. */
function withinBudget<T>(context: Context, evaluate: () => T): MaybePromise<T> {
  return andThen(giveWay(), () => context.result.halted ?? timed(context, evaluate));
}

function timed<T>(context: Context, evaluate: () => T): MaybePromise<T> {
  if (context.expressionMs > MILLISECONDS_PER_REQUEST) {
    const problem = `The request's formulas and tokens took more than ${MILLISECONDS_PER_REQUEST} ms.`;
    return context.result.halt(
      new GatewayError('TOO_LARGE', `${problem} Ask for fewer of them, or for smaller pages.`),
    );
  }
  const start = performance.now();
  try {
    return evaluate();
  } finally {
    context.expressionMs += performance.now() - start;
  }
}
