import { z } from 'zod';
import { fail, ok, type Reply } from '../../http/messages.js';
import { canSee } from '../access.js';
import { bodyOf, flagOf, hasV1Quirks, numberParam, queryOf, type Context, type Route } from '../context.js';
import type { Entry } from '../model.js';
import { contextHits } from '../search/context-hits.js';
import { search } from '../search/evaluate.js';
import { parse } from '../search/parser.js';
import type { Task, TaskResult } from '../tasks.js';
import { orderedEntries, rowRenderer } from '../wire/entry-json.js';
import { collectionOf, pageOf, requireKnownOptions } from '../wire/odata.js';
import { optionalId } from '../wire/requests.js';
import { taskStarted, v1Progress } from '../wire/task-json.js';

const SIMPLE_SEARCH_ROWS = 100;
const CONTEXT_HITS = 'Searches/{id}/Results/{rowNumber}/ContextHits';

const simpleRequest = z.strictObject({ searchCommand: z.string().min(1) });
const asyncRequest = simpleRequest.extend({
  fuzzyType: z.enum(['None', 'Percentage', 'NumberOfLetters']).nullish(),
  fuzzyFactor: optionalId,
});

export const searchRoutes: Route[] = [
  { v1: 'POST SimpleSearches', v2: 'POST SimpleSearches', scope: 'Read', handle: simpleSearch },
  { v1: 'POST Searches', v2: 'POST Searches/SearchAsync', scope: 'Read', handle: startSearch },
  { v1: 'GET Searches/{id}/Results', v2: 'GET Searches/{id}/Results', handle: listResults },
  { v1: `GET ${CONTEXT_HITS}`, v2: `GET ${CONTEXT_HITS}`, handle: listContextHits },
  { v1: 'GET Searches/{id}', handle: (context) => v1Progress(context, searchOf(context)) },
  {
    v1: 'DELETE Searches/{id}',
    scope: 'Read',
    handle: (context) => ok({ value: context.tasks.cancel(searchOf(context)) }),
  },
];

function simpleSearch(context: Context): Reply {
  const command = commandOf(context, simpleRequest);
  requireKnownOptions(context);
  refusePagingIfQuirky(context);
  context.tasks.requireSearchSlot(context.session);
  const toRow = rowRenderer(context, 'search');
  const matches = visibleMatches(context, command);
  const cut = context.settings.deviations.cutsBeforeSorting ? matches.toSorted((a, b) => a.id - b.id) : undefined;
  const shown = orderedEntries(context, cut?.slice(0, SIMPLE_SEARCH_ROWS) ?? matches).slice(0, SIMPLE_SEARCH_ROWS);
  if (context.api === 'v1' && matches.length === 0) return { status: 204 };
  const value = shown.map((entry, index) => toRow(entry, index + 1));
  return {
    status: value.length < matches.length ? 206 : 200,
    json: { '@odata.count': flagOf(context, '$count') ? value.length : undefined, value },
  };
}

function startSearch(context: Context): Reply {
  const command = commandOf(context, asyncRequest);
  const task = context.tasks.start('SearchEntry', context.session, () => ({
    command,
    matches: visibleMatches(context, command),
  }));
  return taskStarted(context, task);
}

function listResults(context: Context): Reply {
  refusePagingIfQuirky(context);
  const result = resultOf(context);
  const remaining = result.matches?.filter((entry) => context.store.find(entry.id)) ?? [];
  result.listed = orderedEntries(context, remaining);
  return ok(pageOf(context, result.listed, 150, rowRenderer(context, 'search')));
}

function listContextHits(context: Context): Reply {
  const { command = '', matches, listed = matches } = resultOf(context);
  const row = numberParam(context, 'rowNumber');
  const entry = listed?.[row - 1] ?? fail(404, `The search has no row ${row}.`);
  return ok(collectionOf(context, contextHits(entry, parse(command, context.settings.deviations))));
}

function resultOf(context: Context): TaskResult {
  const { result, status } = searchOf(context);
  return result?.matches ? result : fail(400, `The search has no results, as its status is ${status}.`);
}

function commandOf(context: Context, schema: z.ZodType<{ searchCommand: string }>): string {
  const { searchCommand } = bodyOf(context, schema);
  return searchCommand.length > context.settings.maxSearchLength ? fail(413, 'The search is too long.') : searchCommand;
}

function visibleMatches(context: Context, command: string): Entry[] {
  return search(context.store, command, context.settings.deviations).filter((entry) => canSee(context, entry));
}

function searchOf({ tasks, session, params }: Context): Task {
  return tasks.get(session, params.id ?? '');
}

function refusePagingIfQuirky(context: Context): void {
  const option = ['$top', '$skip'].find((name) => queryOf(context, name) !== undefined);
  if (option && hasV1Quirks(context)) fail(400, `The query option ${option} is not allowed.`);
}
