import { allOf, leaf, type Condition } from '../../../model/condition.js';
import { isOrderOperator, type Comparison, type Subject, type Test } from '../../../model/filter.js';
import { localIdOf } from '../../../model/ids.js';
import { findNamed } from '../../../model/names.js';
import { atMost, exactly, type Bounds } from '../../../model/stream.js';
import { addDays } from '../../../model/time.js';
import { isNumeric, textOf } from '../../../model/values.js';
import type { Server } from '../api.js';
import type { Definitions } from '../definitions.js';
import { ROOT } from '../ids.js';
import { and, EVERYTHING, SYMBOLS, without, type Clause } from './command.js';
import { criteriaClause, lookIn } from './criteria.js';
import { fullTextClause } from './full-text.js';
import { bracketed, isWritablePath, patternOf } from './text.js';

const KEYS = {
  name: 'LF:Name',
  createdAt: 'LF:Created',
  modifiedAt: 'LF:Modified',
  createdBy: 'LF:Creator',
  extension: 'LF:Ext',
  pageCount: 'LF:PageCount',
  fileSize: 'LF:EDocSize',
};

const TYPES = { DOCUMENT: 'D', FOLDER: 'F', SHORTCUT: 'S' };
const DOCUMENTS: Clause = '{LF:Name="*", Type=D}';

/** Says each test in search syntax, or says how far short of it the syntax falls. */
export class Translator {
  private readonly escapesQuotes: boolean;
  private readonly readsDates: boolean;
  private readonly findsFilled: boolean;

  constructor(
    { config }: Server,
    private readonly definitions: Definitions,
  ) {
    this.escapesQuotes = !config.evaluateInGateway.includes('quotes');
    this.readsDates = !config.evaluateInGateway.includes('dates');
    this.findsFilled = !config.evaluateInGateway.includes('blanks');
  }

  async translate(test: Test): Promise<Bounds<Clause>> {
    switch (test.kind) {
      case 'compare':
        return this.comparison(test);
      case 'filled':
        return this.filled(test.subject);
      case 'entryKind':
        return exactly(test.is !== 'RESOURCE' && leaf(`{LF:Name="*", Type=${TYPES[test.is]}}`));
      case 'template':
        return this.template(test.name);
      case 'tag': {
        const { quoted, isExact } = patternOf('eq', test.name, this.escapesQuotes);
        return (isExact ? exactly : atMost)(test.name !== '' && leaf(`{LF:Tags=${quoted}}`));
      }
      case 'inFolder':
        if (Number(localIdOf(test.folder.id)) !== ROOT) return this.inFolder(await test.folder.path(), test.recursive);
        return test.recursive ? exactly(leaf(without(EVERYTHING, `{LF:ID=${ROOT}}`))) : atMost(true);
      case 'text':
        return exactly(leaf(fullTextClause(test.search)));
      case 'native':
        return exactly(leaf(criteriaClause(test.criteria)));
    }
  }

  private async template(name: string): Promise<Bounds<Clause>> {
    const template = findNamed(await this.definitions.templates([name]), name);
    if (!template) return exactly(false);
    const written = bracketed(template.name, this.escapesQuotes);
    return written ? exactly(leaf(`{${written}}`)) : atMost(true);
  }

  private inFolder(path: string, recursive: boolean): Bounds<Clause> {
    if (isWritablePath(path)) return exactly(leaf(lookIn(path, recursive)));
    const names = path.split('\\');
    const writable = names
      .slice(
        0,
        names.findIndex((name) => !isWritablePath(name)),
      )
      .join('\\');
    const underAncestor = writable.includes('\\') ? leaf(lookIn(writable, true)) : true;
    const parentName = patternOf('eq', names.at(-1) ?? '', false).quoted;
    return atMost(allOf([underAncestor, recursive || leaf(`{LF:ParentName=${parentName}}`)]));
  }

  private filled(subject: Subject): Bounds<Clause> {
    const key = this.keyOf(subject);
    return key && this.findsFilled ? exactly(leaf(clauseOf(subject, `${key}="*"`))) : atMost(true);
  }

  private comparison(test: Comparison): Bounds<Clause> {
    const { subject, operator } = test;
    const key = this.keyOf(subject);
    if (!key) return atMost(true);
    const operand = textOf(test.value);
    const mustBeFilled = atMost(subject.field ? this.filled(subject).superset : true);
    if (operator === 'refersTo' || (subject.field && subject.field.type !== subject.type)) return mustBeFilled;

    if (subject.type === 'TEXT') {
      if (isOrderOperator(operator)) return mustBeFilled;
      const { quoted, isExact } = patternOf(operator, operand, this.escapesQuotes);
      return (isExact ? exactly : atMost)(leaf(clauseOf(subject, `${key}=${quoted}`)));
    }
    if (operator !== 'eq' && !isOrderOperator(operator)) return mustBeFilled;
    if (subject.type === 'DATE_TIME' && this.readsDates) return byWholeDays(key, operator, operand.slice(0, 10));
    if (!isNumeric(subject.type) && !(subject.type === 'DATE' && this.readsDates)) return mustBeFilled;
    // The server might round digits that it cannot store.
    if (isNumeric(subject.type) && /\.\d{6}|\d{14}/.test(operand) && subject.field) return mustBeFilled;
    return exactly(leaf(clauseOf(subject, key + SYMBOLS[operator] + (subject.field ? `"${operand}"` : operand))));
  }

  private keyOf({ property, field }: Subject): string | undefined {
    if (property) return KEYS[property];
    const name = bracketed(field.name, this.escapesQuotes);
    return name && `[]:${name}`;
  }
}

/** A property that an entry lacks is blank here, where Laserfiche might take it as 0. */
function clauseOf({ property }: Subject, test: string): Clause {
  switch (property) {
    case 'name':
      return `{${test}, Type=DFS}`;
    case 'extension':
    case 'pageCount':
      return and([`{${test}}`, DOCUMENTS]);
    case 'fileSize':
      return and([`{${test}}`, '{LF:EDocSize>0}']);
    default:
      return `{${test}}`;
  }
}

/**
 * Neither the zone nor the precision of a time in a search is documented, so the bounds are whole days, far enough
 * out for any zone. Only >= and < are used: they mean the same whether a date is its midnight or its whole day.
 */
function byWholeDays(key: string, operator: keyof typeof SYMBOLS, day: string): Bounds<Clause> {
  const bound = (symbol: string, days: number, outOfRange: boolean): Condition<Clause> => {
    const date = addDays(day, days);
    return date ? leaf(`{${key}${symbol}"${date}"}`) : outOfRange;
  };
  if (operator === 'eq') return atMost(allOf([bound('>=', -1, true), bound('<', 2, true)]));
  if (operator === 'gt' || operator === 'gte') {
    return { superset: bound('>=', -1, true), subset: bound('>=', 2, false) };
  }
  return { superset: bound('<', 2, true), subset: bound('<', -1, false) };
}
