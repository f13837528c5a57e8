import { leavesOf, type Condition } from '../model/condition.js';
import { HISTORY, type Entry, type Field, type Wants } from '../model/entry.js';
import type { Comparison, Subject, Test } from '../model/filter.js';
import { foldText, sameName, sameText } from '../model/names.js';
import { comparableCells } from '../model/unreadable.js';
import { compareValues, isReference, textOf, type Value } from '../model/values.js';
import { fieldAs, firstValue } from './cells.js';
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
    history: subjects.some(({ property }) => HISTORY.includes(property ?? '')),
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
        return this.anyValue(entry, test);
      case 'filled':
        return this.isFilled(entry, test.subject);
      case 'entryKind':
        return entry.kind === test.is;
      case 'template':
        return entry.templateName !== null && sameName(entry.templateName, test.name);
      case 'tag':
        return (await this.lookups.tags(entry)).some((tag) => sameText(tag, test.name));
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
  private async anyValue(entry: Entry, test: Comparison): Promise<boolean> {
    const { lookups } = this;
    const { subject } = test;
    if (!subject.field) {
      const value = await firstValue(lookups, entry, subject);
      return value !== null && satisfies(value, test);
    }
    const passes = (field?: Field): boolean =>
      field !== undefined &&
      comparableCells(fieldAs(lookups, entry, field, subject.type), entry.id).some(
        (cell) => cell !== null && satisfies(cell, test),
      );
    const known = await lookups.field(entry, subject.field.name);
    return passes(known) || (known?.isCut === true && passes(await lookups.wholeField(entry, known.name)));
  }

  private async isFilled(entry: Entry, subject: Subject): Promise<boolean> {
    const field = subject.field && (await this.lookups.field(entry, subject.field.name));
    if (field) return field.unreadable !== undefined || field.cells.some((cell) => cell !== null);
    return (await firstValue(this.lookups, entry, subject)) !== null;
  }
}

function satisfies(actual: Value, { operator, value, subject }: Comparison): boolean {
  switch (operator) {
    case 'refersTo':
      return isReference(actual) && isReference(value) && sameName(actual.id, value.id);
    case 'eq':
      return sameText(textOf(actual), textOf(value));
    case 'contains':
      return foldText(textOf(actual)).includes(foldText(textOf(value)));
    case 'startsWith':
      return foldText(textOf(actual)).startsWith(foldText(textOf(value)));
    case 'endsWith':
      return foldText(textOf(actual)).endsWith(foldText(textOf(value)));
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
