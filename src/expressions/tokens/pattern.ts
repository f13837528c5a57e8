import { badInput, GatewayError, quote } from '../../model/errors.js';
import { readableCells } from '../../model/unreadable.js';
import { textOf } from '../../model/values.js';
import {
  Budget,
  checkListLength,
  checkTextLength,
  joinWithinLimit,
  stepsToRead,
  stepsToSearch,
  stepsToSort,
  totalLength,
} from '../limits.js';
import { findField, measuredNames, spellingsOf, unknownName, type FieldName, type Scope } from '../scope.js';
import { withClock } from './clock.js';
import { withLineFeeds } from './control-characters.js';
import { formatValue } from './formats/format.js';
import { split } from './functions.js';
import { parse, unknownModifier, type Argument, type Part, type Step, type Token } from './parser.js';
import { firstMatches } from './regex/match.js';

export interface Pattern {
  /** Every name that a token may read. One that ends in `_All` is there without the suffix too. */
  names: string[];
  /** Those of them for which it matters how many rows their table has. */
  measuredNames: string[];
  render(scope: Scope): string;
  /** Every value of a pattern that is one token and nothing else; of any other, its one text. */
  renderAll(scope: Scope): readonly string[];
}

type Values = readonly string[];

const INDEX = /^[+-]?\d+$/;
/** A field's name can hold `#`, so only one that names no field is taken to end in a modifier. */
const LIKE_A_MODIFIER = /#[^\w\s#].*|#[^\s#][^#]*#+$/s;
const STEPS_PER_READING = 60;

export function compilePattern(text: string): Pattern {
  const { parts, names } = parse(text);
  return {
    names: spellingsOf(names),
    measuredNames: measuredNames(names),
    render: (scope) => new Renderer(withClock(scope)).render(parts),
    renderAll: (scope) => new Renderer(withClock(scope)).renderAll(parts),
  };
}

/** Works on the parsed pattern and never parses a value, so `%(` in one stays as it is. */
class Renderer {
  private readonly budget = new Budget();

  constructor(private readonly scope: Scope) {}

  render(parts: readonly Part[]): string {
    return joinWithinLimit(parts.map((part) => (typeof part === 'string' ? part : (this.valuesOf(part)[0] ?? ''))));
  }

  renderAll(parts: readonly Part[]): Values {
    const [only] = parts;
    return parts.length === 1 && typeof only === 'object' ? this.valuesOf(only) : [this.render(parts)];
  }

  private valuesOf({ name, steps }: Token): Values {
    const field = findField(this.scope, name);
    if (!field) throw this.unknown(name);
    const stored = this.charge(readableCells(field).map((cell) => (cell === null ? '' : textOf(cell))));
    return steps.reduce((values: Values, step) => {
      const result = blaming(name, () => this.apply(step, values));
      checkListLength(result.length);
      checkTextLength(totalLength(result));
      return this.charge(result);
    }, stored);
  }

  private apply(step: Step, values: Values): Values {
    switch (step.kind) {
      case 'function':
        if (step.sorts) this.budget.spend(stepsToSort(values.length) + values.length * STEPS_PER_READING);
        return step.apply(values, this.scope.timeZone);
      case 'format':
        this.budget.spend(values.length * (STEPS_PER_READING + 2 * step.format.length));
        return values.map((value) => formatValue(value, step.format, this.scope.timeZone));
      case 'regex':
        return firstMatches(values, step.regex, this.budget);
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

  private unknown(name: FieldName): GatewayError {
    const modifier = LIKE_A_MODIFIER.exec(name.written);
    if (!modifier?.index) return unknownName('token', name, this.scope);
    return unknownModifier(modifier[0], name.position + '%('.length + modifier.index);
  }

  private charge(values: Values): Values {
    for (const value of values) this.budget.spend(stepsToRead(value));
    return values;
  }
}

function blaming(name: FieldName, work: () => Values): Values {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GatewayError) || error.extensions.position) throw error;
    const { written, position } = name;
    throw badInput(`The token ${quote(written)} at position ${position}: ${error.message}`, { position });
  }
}

/** Counts from 1, or back from -1, and stops at either end. */
function pick(values: Values, index: number): Values {
  const offset = index < 0 ? values.length + index : index - 1;
  const clamped = Math.max(0, Math.min(values.length - 1, offset));
  return values.slice(clamped, clamped + 1);
}
