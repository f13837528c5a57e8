import { sameName } from '../../common/ordering.js';
import type { Entry } from '../model.js';
import type { LaserficheDeviations } from '../settings.js';
import type { LaserficheStore } from '../store.js';
import type { Test } from './comparisons.js';
import { documentTextTest } from './full-text.js';
import { ENTRY_KEYWORDS, LOCATION_KEYWORDS, VERSION_KEYWORDS } from './general-keywords.js';
import type { Keyword, Scope } from './keyword.js';
import { parse } from './parser.js';
import { RECORD_KEYWORDS } from './record-keywords.js';
import { refuse, type Condition, type Query } from './syntax.js';
import { templateTest } from './template-clause.js';

export function search(store: LaserficheStore, command: string, deviations: LaserficheDeviations): Entry[] {
  const query = parse(command, deviations);
  const test = testOf(query, { store, deviations });
  if (namesOnlyFolders(query)) return [];
  const ids = listedIds(query);
  return ids ? [...new Set(ids)].flatMap((id) => store.find(id) ?? []) : store.entries().filter(test);
}

function testOf(query: Query, scope: Scope): Test<Entry> {
  switch (query.kind) {
    case 'and':
    case 'or':
    case 'except': {
      const tests = query.operands.map((operand) => testOf(operand, scope));
      if (query.kind === 'or') return (entry) => tests.some((test) => test(entry));
      return (entry) => tests.every((test, index) => test(entry) === (query.kind === 'and' || index === 0));
    }
    case 'phrase':
    case 'near':
      return documentTextTest(query);
    case 'template':
      return templateTest(query.template, query.conditions, scope);
    case 'keyword':
      return namespaceTest(query.namespace, query.conditions, scope);
  }
}

function namespaceTest(namespace: string, conditions: Condition[], scope: Scope): Test<Entry> {
  switch (namespace.toUpperCase()) {
    case 'LF':
      return clauseTest(ENTRY_KEYWORDS, conditions, scope);
    case 'LFRM':
      return clauseTest(RECORD_KEYWORDS, conditions, scope);
    case 'LFGEO':
      return clauseTest(LOCATION_KEYWORDS, conditions, scope);
    case 'LFVER': {
      const test = clauseTest(VERSION_KEYWORDS, conditions, scope);
      return (entry) => entry.versions.some(test);
    }
    default:
      return refuse(`there is no namespace ${namespace}`);
  }
}

/** Each condition is a keyword, unless an earlier keyword has taken it as an option. */
function clauseTest<S>(keywords: Record<string, Keyword<S>>, conditions: Condition[], scope: Scope): Test<S> {
  const taken = new Set<Condition>();
  const options = (name: string): Condition[] => {
    const found = conditions.filter((condition) => sameName(condition.name, name));
    for (const option of found) taken.add(option);
    return found;
  };
  const tests = conditions.flatMap((condition) => {
    if (taken.has(condition)) return [];
    const name = condition.name.toLowerCase();
    const keyword = Object.hasOwn(keywords, name) ? keywords[name] : undefined;
    return keyword?.(condition, { ...scope, options }) ?? refuse(`there is no keyword ${condition.name} here`);
  });
  return (subject) => tests.every((test) => test(subject));
}

/** LookIn narrows a search, and finds nothing by itself. */
function namesOnlyFolders(query: Query): boolean {
  if ('operands' in query) return query.operands.every(namesOnlyFolders);
  return query.kind === 'keyword' && sameName(query.conditions[0].name, 'LookIn');
}

/** The ids of `{LF:ID=1} | {LF:ID=2}`, which are looked up rather than scanned for. */
function listedIds(query: Query): number[] | undefined {
  if (query.kind === 'or') {
    const lists = query.operands.map(listedIds);
    return lists.every((ids) => ids !== undefined) ? lists.flat() : undefined;
  }
  if (query.kind !== 'keyword' || query.conditions.length > 1) return undefined;
  const [{ name, operator, value }] = query.conditions;
  return sameName(name, 'ID') && operator === '=' ? [Number(value)] : undefined;
}
