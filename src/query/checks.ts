import { badInput, quote } from '../model/errors.js';
import { findNamed, suggest } from '../model/names.js';
import type { Binder } from './bind.js';
import type { AskedTest } from './filter.js';

export function checkNames(what: string, names: readonly string[], known: readonly { name: string }[]): void {
  const unknown = names.find((name) => !findNamed(known, name));
  if (unknown === undefined) return;
  const where = what === 'field' ? 'No searched source has a' : 'The catalog has no';
  throw badInput(
    `${where} ${what} ${quote(unknown)}.${suggest(
      unknown,
      known.map(({ name }) => name),
    )}`,
  );
}

/** An operand that fits its field in no stream is a mistake, even where the rest of the filter makes it moot. */
export function checkOperands(tests: readonly AskedTest[], all: readonly Binder[]): void {
  for (const test of tests) {
    if (test.kind !== 'compare') continue;
    const binders = all.filter((binder) => binder.subjectOf(test.target));
    const fits = (binder: Binder): boolean => {
      try {
        binder.bindComparison(test);
        return true;
      } catch {
        return false;
      }
    };
    if (!binders.some(fits)) binders[0]?.bindComparison(test);
  }
}
