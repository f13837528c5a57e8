import { GatewayError, type ErrorDetails } from '../model/errors.js';
import { errorAt } from './position.js';

const MAX_SOURCE_LENGTH = 8192;
const MAX_NESTING = 64;
const MAX_TEXT_LENGTH = 100_000;
const MAX_LIST_LENGTH = 10_000;
const MAX_STEPS = 1_000_000;
const MAX_FORMAT_LENGTH = 255;

/** A failure that ends the evaluation, whatever IFERROR says: a limit, or a name that is misspelt. */
export class FatalError extends GatewayError {
  constructor(message: string, details?: ErrorDetails) {
    super('BAD_USER_INPUT', message, details);
  }
}

export function checkSourceLength(kind: 'formula' | 'pattern', text: string): void {
  if (text.length <= MAX_SOURCE_LENGTH) return;
  throw errorAt(MAX_SOURCE_LENGTH + 1, `The ${kind} passes the limit of ${MAX_SOURCE_LENGTH} characters`);
}

export function checkNesting(depth: number, position: number): void {
  if (depth > MAX_NESTING) throw errorAt(position, `Nesting passes the limit of ${MAX_NESTING} levels`);
}

export function checkFormatLength({ length }: string): void {
  if (length > MAX_FORMAT_LENGTH) {
    throw new FatalError(`The format passes the limit of ${MAX_FORMAT_LENGTH} characters.`);
  }
}

export function checkTextLength(length: number): void {
  if (length > MAX_TEXT_LENGTH) throw new FatalError(`The result passes the limit of ${MAX_TEXT_LENGTH} characters.`);
}

export function checkListLength(length: number): void {
  if (length > MAX_LIST_LENGTH) throw new FatalError(`The result passes the limit of ${MAX_LIST_LENGTH} values.`);
}

export function totalLength(texts: readonly string[]): number {
  return texts.reduce((length, text) => length + text.length, 0);
}

/** Measures first, so that an oversized text is never built. */
export function joinWithinLimit(texts: readonly string[], delimiter = ''): string {
  checkTextLength(totalLength(texts) + delimiter.length * (texts.length - 1));
  return texts.join(delimiter);
}

/** Bounds the work of one evaluation. It counts steps, not time, so the same input always ends the same way. */
export class Budget {
  private steps = 0;

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > MAX_STEPS) {
      throw new FatalError(
        `The work passes the limit of ${MAX_STEPS} steps. Use fewer values or a simpler expression.`,
      );
    }
  }
}

/** Reading a time of day takes a long division, and perhaps a zone's offset. */
export function stepsToParse(text: string): number {
  return text.length <= 60 && /\d:\d/.test(text) ? 40 : 0;
}

export function stepsToRead(text: string): number {
  return 10 + text.length / 4 + stepsToParse(text);
}

/** Searching a repetitive text can take the product of the two lengths. */
export function stepsToSearch(whole: string, part: string): number {
  return (whole.length * part.length) / 2000;
}

export function stepsToSort(count: number): number {
  return count * Math.log2(count + 1);
}
