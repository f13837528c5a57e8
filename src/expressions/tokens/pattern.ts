import { textOf } from '../../model/values.js';
import {
  Budget,
  checkListLength,
  checkTextLength,
  joinWithinLimit,
  stepsToRead,
  stepsToSearch,
  totalLength,
} from '../limits.js';
import { findField, spellingsOf, unknownName, type Scope } from '../scope.js';
import { withLineFeeds } from './control-characters.js';
import { split } from './functions.js';
import { parse, type Argument, type Part, type Step, type Token } from './parser.js';

export interface Pattern {
  /** Every name that a token may read. One that ends in `_All` is there without the suffix too. */
  names: string[];
  render(scope: Scope): string;
}

type Values = readonly string[];

const INDEX = /^[+-]?\d+$/;

export function compilePattern(text: string): Pattern {
  const { parts, names } = parse(text);
  return { names: spellingsOf(names), render: (scope) => new Renderer(scope).render(parts) };
}

/** Works on the parsed pattern and never parses a value, so `%(` in one stays as it is. */
class Renderer {
  private readonly budget = new Budget();

  constructor(private readonly scope: Scope) {}

  render(parts: readonly Part[]): string {
    return joinWithinLimit(parts.map((part) => (typeof part === 'string' ? part : (this.valuesOf(part)[0] ?? ''))));
  }

  private valuesOf({ name, steps }: Token): Values {
    const field = findField(this.scope, name);
    if (!field) throw unknownName('token', name, this.scope);
    const stored = this.charge(field.cells.map((cell) => (cell === null ? '' : textOf(cell))));
    return steps.reduce((values: Values, step) => {
      const result = this.apply(step, values);
      checkListLength(result.length);
      checkTextLength(totalLength(result));
      return this.charge(result);
    }, stored);
  }

  private apply(step: Step, values: Values): Values {
    switch (step.kind) {
      case 'function':
        return step.apply(values);
      case 'split':
        return this.split(values, step.delimiter);
      case 'indexOrDelimiter': {
        const argument = this.render(step.argument.parts);
        return INDEX.test(argument) ? pick(values, Number(argument)) : [joinWithinLimit(values, argument)];
      }
    }
  }

  private split(values: Values, { parts, hasAnyLineBreak }: Argument): Values {
    const normalize = hasAnyLineBreak ? withLineFeeds : (text: string): string => text;
    const delimiter = normalize(this.render(parts));
    return values.flatMap((value) => {
      this.budget.spend(stepsToSearch(value, delimiter));
      return split(normalize(value), delimiter);
    });
  }

  private charge(values: Values): Values {
    for (const value of values) this.budget.spend(stepsToRead(value));
    return values;
  }
}

/** Counts from 1, or back from -1, and stops at either end. */
function pick(values: Values, index: number): Values {
  const offset = index < 0 ? values.length + index : index - 1;
  const clamped = Math.max(0, Math.min(values.length - 1, offset));
  return values.slice(clamped, clamped + 1);
}
