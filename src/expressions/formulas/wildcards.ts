import { fold } from '../../model/names.js';
import type { Budget } from '../limits.js';

const ANY_RUN = Symbol('*');
const ANY_CHARACTER = Symbol('?');
const STEPS_PER_COMPARISON = 0.25;

type Part = string | symbol;

/** A text in which `*` is any run of characters, `?` is one, and `~` makes either literal. It ignores case. */
export class Wildcards {
  private readonly parts: readonly Part[];

  constructor(
    pattern: string,
    private readonly budget: Budget,
  ) {
    this.parts = (pattern.match(/~[*?~]|./gsu) ?? []).map((part) => {
      if (part === '*') return ANY_RUN;
      return part === '?' ? ANY_CHARACTER : fold(part.replace(/^~(?=.)/, ''));
    });
  }

  matches(text: string): boolean {
    return this.match(this.parts, Array.from(text, fold)) !== undefined;
  }

  /** Where the first match starts, in code points from 0, after skipping some. */
  search(text: string, skipped: number): number | undefined {
    const start = this.match([ANY_RUN, ...this.parts, ANY_RUN], Array.from(text, fold).slice(skipped));
    return start === undefined ? undefined : skipped + start;
  }

  /**
   * Where a leading `*` ended, or undefined if there is no match. It only ever returns to the latest `*`, where a
   * regular expression could take exponential time.
   */
  private match(parts: readonly Part[], characters: readonly string[]): number | undefined {
    let read = 0;
    let matched = 0;
    let start = 0;
    let retry: { read: number; matched: number } | undefined;
    while (read < characters.length) {
      this.budget.spend(STEPS_PER_COMPARISON);
      const wanted = parts[matched];
      if (wanted === ANY_RUN) {
        retry = { read, matched: ++matched };
      } else if (wanted === ANY_CHARACTER || wanted === characters[read]) {
        read++;
        matched++;
      } else if (retry) {
        read = ++retry.read;
        matched = retry.matched;
        if (matched === 1) start = read;
      } else {
        return undefined;
      }
    }
    this.budget.spend(parts.length * STEPS_PER_COMPARISON);
    return parts.slice(matched).every((wanted) => wanted === ANY_RUN) ? start : undefined;
  }
}
