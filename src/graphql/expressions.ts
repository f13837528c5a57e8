import { LRUCache } from 'lru-cache';
import { compileFormula, compilePattern, type Formula, type Pattern } from '../expressions/index.js';
import { remember } from '../model/collections.js';
import { GatewayError } from '../model/errors.js';
import type { Context } from './context.js';

/** Each evaluation is bounded by itself. This bounds a request that runs one for each of many rows. */
const MILLISECONDS_PER_REQUEST = 2000;

// A list evaluates the same text for every row.
const cacheOptions = { maxSize: 200_000, sizeCalculation: (_: unknown, text: string): number => text.length + 100 };
const formulas = new LRUCache<string, Formula>(cacheOptions);
const patterns = new LRUCache<string, Pattern>(cacheOptions);

export function formulaOf(text: string): Formula {
  return remember(formulas, text, () => compileFormula(text));
}

export function patternOf(text: string): Pattern {
  return remember(patterns, text, () => compilePattern(text));
}

export function withinBudget<T>(context: Context, evaluate: () => T): T {
  if (context.expressionMs > MILLISECONDS_PER_REQUEST) {
    throw new GatewayError(
      'TOO_LARGE',
      `The request's formulas and tokens took more than ${MILLISECONDS_PER_REQUEST} ms.`,
    );
  }
  const start = performance.now();
  try {
    return evaluate();
  } finally {
    context.expressionMs += performance.now() - start;
  }
}
