import { leavesOf, type Condition } from '../model/condition.js';
import type { Entry, Wants } from '../model/entry.js';
import type { Comparison, Subject, Test } from '../model/filter.js';
import { fold, sameName } from '../model/names.js';
import { compareValues, isReference, textOf, type Value } from '../model/values.js';
import { firstValue, valuesAs } from './cells.js';
import type { Lookups } from './lookups.js';

/** The rows that a separate search found for a test which a row cannot answer. */
export interface Probed {
  ids: ReadonlySet<string>;
  isExact: boolean;
}

/** Whether nothing in a row answers the test. */
export function onlySourceCanAnswer(test: Test): boolean {
  return test.kind === 'text' || test.kind === 'native';
}

/** Whether a test takes a search of its own when it has to be rechecked. */
export function needsProbe(test: Test): boolean {
  return onlySourceCanAnswer(test) || test.kind === 'tag' || needsPath(test);
}

function needsPath(test: Test): boolean {
  return test.kind === 'inFolder' && test.recursive && !test.passes;
}

/** What rows have to bring for these subjects to be tested or sorted. */
export function wantsToEvaluate(condition: Condition<Test>, sorted: readonly Subject[]): Wants {
  const tests = leavesOf(condition);
  const subjects = [...sorted, ...tests.flatMap((test) => ('subject' in test ? test.subject : []))];
  return {
    fieldNames: subjects.flatMap(({ field }) => field?.name ?? []),
    documentDetails: subjects.some(({ property }) => ['extension', 'pageCount', 'fileSize'].includes(property ?? '')),
    path: tests.some(needsPath),
  };
}

/** The gateway's own evaluator, and so the definition of what a filter means. */
export class Evaluator {
  constructor(
    private readonly lookups: Lookups,
    private readonly probed: ReadonlyMap<Test, Probed>,
  ) {}

  async matches(condition: Condition<Test>, entry: Entry): Promise<boolean> {
    if (typeof condition === 'boolean') return condition;
    if (condition.kind === 'leaf') return (await this.passes(condition.leaf, entry)) !== condition.negated;
    const decisive = condition.kind === 'or';
    for (const operand of condition.operands) {
      if ((await this.matches(operand, entry)) === decisive) return decisive;
    }
    return !decisive;
  }

  private async passes(test: Test, entry: Entry): Promise<boolean> {
    const probed = this.probed.get(test);
    if (probed && (probed.isExact || !probed.ids.has(entry.id))) return probed.ids.has(entry.id);

    switch (test.kind) {
      case 'compare':
        return this.anyValue(entry, test.subject, (value) => satisfies(value, test));
      case 'filled':
        return this.anyValue(entry, test.subject, () => true);
      case 'entryKind':
        return entry.kind === test.is;
      case 'template':
        return entry.templateName !== null && sameName(entry.templateName, test.name);
      case 'tag':
        return (await this.lookups.tags(entry)).some((tag) => sameName(tag, test.name));
      case 'inFolder':
        if (test.passes) return test.passes(entry);
        return (
          entry.parentId === test.folder.id || (test.recursive && this.lookups.isBelow(entry, await test.folder.path()))
        );
      case 'text':
      case 'native':
        throw new Error(`A ${test.kind} test reached the gateway's evaluator without a probe.`);
    }
  }

  /** The rest of a cut field costs a call, so it is read only when the first value does not settle the test. */
  private async anyValue(entry: Entry, subject: Subject, passes: (value: Value) => boolean): Promise<boolean> {
    const first = await firstValue(this.lookups, entry, subject);
    if (first === null || passes(first)) return first !== null;
    if (!subject.field) return false;
    const whole = await this.lookups.wholeField(entry, subject.field.name);
    return valuesAs(this.lookups, entry, whole, subject.type).some(passes);
  }
}

function satisfies(actual: Value, { operator, value, subject }: Comparison): boolean {
  switch (operator) {
    case 'refersTo':
      return isReference(actual) && isReference(value) && sameName(actual.id, value.id);
    case 'eq':
      return sameName(textOf(actual), textOf(value));
    case 'contains':
      return fold(textOf(actual)).includes(fold(textOf(value)));
    case 'startsWith':
      return fold(textOf(actual)).startsWith(fold(textOf(value)));
    case 'endsWith':
      return fold(textOf(actual)).endsWith(fold(textOf(value)));
    case 'gt':
      return compareValues(actual, value, subject.type) > 0;
    case 'gte':
      return compareValues(actual, value, subject.type) >= 0;
    case 'lt':
      return compareValues(actual, value, subject.type) < 0;
    case 'lte':
      return compareValues(actual, value, subject.type) <= 0;
  }
}
