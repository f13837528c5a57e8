import { leavesOf, type Condition } from '../model/condition.js';
import type { Subject, Test } from '../model/filter.js';
import { isReference } from '../model/values.js';
import type { Lookups } from './lookups.js';
import { planList, type ListQuery, type StreamPlan } from './plan.js';
import { needsProbe } from './recheck.js';

export interface Explanation {
  source: string;
  query: unknown;
  notes: string[];
}

/** What a list would cost each stream, from the same plan that runs it. */
export async function explain(query: ListQuery, scanRows: number, lookups: Lookups): Promise<Explanation[]> {
  const { sources } = await planList(query, lookups);
  const explanations = sources.flatMap(({ source, streams, failure }) => {
    if (failure && failure.code !== 'UNSUPPORTED' && failure.code !== 'TOO_LARGE') throw failure;
    const note = failure
      ? `Refuses: ${failure.message}`
      : 'Skipped: the configuration declares nothing to search here.';
    if (streams.length === 0) return [Promise.resolve({ source: source.id, query: null, notes: [note] })];
    return streams.map(async (plan) => ({
      source: source.id,
      query: plan.work?.query.sent() ?? null,
      notes: await notesOn(plan, scanRows),
    }));
  });
  return Promise.all(explanations);
}

async function notesOn({ stream, work, refusal, sortKeys }: StreamPlan, scanRows: number): Promise<string[]> {
  if (refusal) return [`Refuses: ${refusal.message}`];
  if (!work) return [`Skipped: no row of "${stream.name}" can match.`];

  const notes: string[] = [];
  if (work.recheck !== true) notes.push(`The gateway rechecks up to ${scanRows} rows for: ${describe(work.recheck)}.`);
  for (const test of leavesOf(work.recheck).filter(needsProbe)) {
    const probe = await stream.probe?.(test, work.send);
    if (probe) notes.push(`To recheck ${describeTest(test)}, it also sends: ${String(probe.query.sent())}`);
  }
  const keys = sortKeys.flatMap((key) => (key ? `${nameOf(key.subject)} ${key.descending ? 'DESC' : 'ASC'}` : []));
  if (work.sorting === 'none') {
    notes.push(`The gateway reads every row, up to ${scanRows}, and sorts by ${keys.join(', ') || 'id'}.`);
  }
  if (work.sorting === 'firstKey') {
    notes.push('The source orders the rows; the gateway only settles ties and puts blanks last.');
  }
  return notes;
}

function describe(condition: Condition<Test>): string {
  if (typeof condition === 'boolean') return String(condition);
  if (condition.kind === 'leaf') return (condition.negated ? 'not ' : '') + describeTest(condition.leaf);
  return `(${condition.operands.map(describe).join(` ${condition.kind} `)})`;
}

function describeTest(test: Test): string {
  switch (test.kind) {
    case 'compare':
      return `${nameOf(test.subject)} ${test.operator} ${JSON.stringify(isReference(test.value) ? test.value.id : test.value)}`;
    case 'filled':
      return `${nameOf(test.subject)} has a value`;
    case 'entryKind':
      return `kind ${test.is}`;
    case 'template':
    case 'tag':
      return `${test.kind} ${JSON.stringify(test.name)}`;
    case 'inFolder':
      return `${test.recursive ? 'below' : 'in'} folder ${test.folder.id}`;
    case 'text':
      return `text ${JSON.stringify(test.search)}`;
    case 'native':
      return `${test.sourceKind} ${JSON.stringify(test.criteria)}`;
  }
}

function nameOf({ property, field }: Subject): string {
  return property ?? JSON.stringify(field.name);
}
