import { leavesOf, type Condition } from '../model/condition.js';
import type { Subject, Test } from '../model/filter.js';
import type { Stream } from '../model/stream.js';
import { isReference } from '../model/values.js';
import type { Lookups } from './lookups.js';
import { wayForValues } from './paging/choose-way.js';
import { scanLimitOf } from './paging/scan-allowance.js';
import { listedFolderOf, planList, type ListQuery, type StreamPlan, type Work } from './plan.js';
import { needsProbe } from './recheck.js';

export interface Explanation {
  source: string;
  query: unknown;
  notes: string[];
}

/** What a list would cost each stream, from the same plan that runs it. */
export async function explain(
  query: ListQuery,
  scanRows: number | undefined,
  lookups: Lookups,
): Promise<Explanation[]> {
  const folderId = listedFolderOf(query);
  if (folderId) await lookups.folder(folderId);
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
      notes: await notesOn(plan, scanLimitOf(plan.stream, scanRows)),
    }));
  });
  return Promise.all(explanations);
}

async function notesOn({ stream, work, refusal }: StreamPlan, scanRows: number): Promise<string[]> {
  if (refusal) return [`Refuses: ${refusal.message}`];
  if (!work) return [`Skipped: no row of "${stream.name}" can match.`];

  const notes: string[] = [];
  if (work.recheck !== true) notes.push(`The gateway rechecks up to ${scanRows} rows for: ${describe(work.recheck)}.`);
  for (const test of leavesOf(work.recheck).filter(needsProbe)) {
    const probe = await stream.probe?.(test, work.send);
    if (probe) notes.push(`To recheck ${describeTest(test)}, it also sends: ${String(probe.query.sent())}`);
  }
  if (work.sorting === 'firstKey') {
    notes.push('The source orders the rows; the gateway only settles ties and puts blanks last.');
  }
  if (work.sorting === 'none') notes.push(await howSorted(stream, work, scanRows));
  return notes;
}

/** For a long list. */
async function howSorted(stream: Stream, { keys }: Work, scanRows: number): Promise<string> {
  const order = keys.map(({ subject, descending }) => `${nameOf(subject)} ${descending ? 'DESC' : 'ASC'}`).join(', ');
  const [lead] = keys;
  const cuts = lead && (await stream.ranges?.cutsOf(lead.subject));
  const way = cuts && wayForValues(stream, keys, cuts);
  if (lead ? way?.ranges : stream.ranges) {
    const name = lead ? nameOf(lead.subject) : 'ids';
    return `The gateway sorts by ${order || 'id'} without reading every row: it searches ranges of ${name} until one fits a call.`;
  }
  if (lead && way) {
    return `The source sorts by ${order}, with one search for the rows that have a ${nameOf(lead.subject)} and one for the rest.`;
  }
  return `The gateway reads every row, up to ${scanRows}, and sorts by ${order || 'id'}.`;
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
  if (property === 'kindRank' || property === 'templateName') return property === 'kindRank' ? 'kind' : 'template';
  return property ?? JSON.stringify(field.name);
}
