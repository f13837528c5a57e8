import { leaf } from '../../../model/condition.js';
import { isOrderOperator, type Comparison, type FolderHandle, type Subject, type Test } from '../../../model/filter.js';
import { findNamed } from '../../../model/names.js';
import { atMost, exactly, type Bounds } from '../../../model/stream.js';
import { isNumeric, textOf } from '../../../model/values.js';
import type { Api } from '../api.js';
import type { Definitions } from '../definitions.js';
import { entryNumber, ROOT } from '../ids.js';
import { EVERYTHING, SYMBOLS, without, type Clause } from './command.js';
import { criteriaClause, lookIn } from './criteria.js';
import { inUnwritableFolder, type FindAll } from './folder-tree.js';
import { fullTextClause } from './full-text.js';
import { clauseOf, keyOf } from './keys.js';
import { bracketed, isWritablePath, patternOf } from './text.js';
import type { Times } from './times.js';

const TYPES = { DOCUMENT: 'D', FOLDER: 'F', SHORTCUT: 'S' };

/** Some tests can be said only after asking the server. */
interface Enquiries {
  findAll: FindAll;
  timesOf(subject: Subject, key: string): Times;
}

/** Says each test in search syntax, or says how far short of it the syntax falls. */
export class Translator {
  private readonly escapesQuotes: boolean;
  private readonly readsDates: boolean;
  private readonly findsFilled: boolean;

  constructor(
    private readonly api: Api,
    private readonly definitions: Definitions,
    private readonly enquiries: Enquiries,
  ) {
    const { evaluateInGateway } = api.server.config;
    this.escapesQuotes = !evaluateInGateway.includes('quotes');
    this.readsDates = !evaluateInGateway.includes('dates');
    this.findsFilled = !evaluateInGateway.includes('blanks');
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
        return this.inFolder(test.folder, test.recursive);
      case 'text':
        return exactly(leaf(fullTextClause(test.search)));
      case 'native':
        return exactly(leaf(criteriaClause(test.criteria, this.api.server.config)));
    }
  }

  private async template(name: string): Promise<Bounds<Clause>> {
    const template = findNamed(await this.definitions.templates([name]), name);
    if (!template) return exactly(false);
    const written = bracketed(template.name, this.escapesQuotes);
    return written ? exactly(leaf(`{${written}}`)) : atMost(true);
  }

  private async inFolder(folder: FolderHandle, recursive: boolean): Promise<Bounds<Clause>> {
    const { id } = folder;
    if (entryNumber(id) === ROOT) {
      return recursive ? exactly(leaf(without(EVERYTHING, `{LF:ID=${ROOT}}`))) : atMost(true);
    }
    const path = await folder.path();
    if (isWritablePath(path)) return exactly(leaf(lookIn(path, recursive)));
    return inUnwritableFolder(this.api, { id, path, recursive }, (...search) => this.enquiries.findAll(...search));
  }

  private filled(subject: Subject): Bounds<Clause> {
    const key = keyOf(subject, this.escapesQuotes);
    return key && this.findsFilled ? exactly(leaf(clauseOf(subject, `${key}="*"`))) : atMost(true);
  }

  private comparison(test: Comparison): Bounds<Clause> | Promise<Bounds<Clause>> {
    const { subject, operator } = test;
    const key = keyOf(subject, this.escapesQuotes);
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
    if (subject.type === 'DATE_TIME' && this.readsDates) {
      return this.enquiries.timesOf(subject, key).translate(operator, operand);
    }
    if (!isNumeric(subject.type) && !(subject.type === 'DATE' && this.readsDates)) return mustBeFilled;
    // The server might round digits that it cannot store.
    if (isNumeric(subject.type) && /\.\d{6}|\d{14}/.test(operand) && subject.field) return mustBeFilled;
    return exactly(leaf(clauseOf(subject, key + SYMBOLS[operator] + (subject.field ? `"${operand}"` : operand))));
  }
}
