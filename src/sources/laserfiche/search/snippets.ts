import { z } from 'zod';
import { chunk } from '../../../model/collections.js';
import type { Snippet } from '../../../model/entry.js';
import { asError, GatewayError, hasCode } from '../../../model/errors.js';
import type { TextSearch } from '../../../model/filter.js';
import type { Api } from '../api.js';
import { entryNumber } from '../ids.js';
import { NextLinks } from '../links.js';
import { collectionOf, type Collection } from '../wire.js';
import { and, or } from './command.js';
import { fullTextClause } from './full-text.js';
import type { OpenSearches } from './open-search.js';

const IDS_PER_SEARCH = 100;
/** To start it, wait for it, list it and close it. */
const CALLS_PER_SEARCH = 4;

const rowCollection = collectionOf(z.object({ id: z.number(), rowNumber: z.number().nullish() }));
const hit = z.object({
  context: z.string().nullish(),
  highlight1Offset: z.number().nullish(),
  highlight1Length: z.number().nullish(),
  pageNumber: z.number().nullish(),
  fieldName: z.string().nullish(),
});
const hitCollection = collectionOf(hit);
type Hit = z.infer<typeof hit>;

/**
 * Hits can be read only from an open async search, and a page's rows may have come from a simple one, or from several.
 * So they get a search of their own, for just their ids and the words.
 */
export async function snippetsOf(
  api: Api,
  openSearches: OpenSearches,
  { ids, searches, count }: { ids: readonly string[]; searches: readonly TextSearch[]; count: number },
): Promise<(Snippet[] | Error)[]> {
  const groups = chunk(ids.map(entryNumber), IDS_PER_SEARCH);
  checkAffords(api, ids.length + groups.length * CALLS_PER_SEARCH);

  const found: (Snippet[] | Error)[] = [];
  for (const numbers of groups) {
    const command = and([or(numbers.map((id) => `{LF:ID=${id}}`)), or(searches.map(fullTextClause))]);
    const search = await openSearches.open(api, command);
    try {
      const rows = await api.list({ route: search.resultsRoute, isLong: true }, rowCollection);
      const rowNumbers = new Map(rows.map(({ id, rowNumber }, index) => [id, rowNumber || index + 1]));
      const reads = numbers.map(async (id) => {
        const row = rowNumbers.get(id);
        return row ? readHits(api, `${search.resultsRoute}/${row}/ContextHits`, count).catch(asError) : [];
      });
      found.push(...(await Promise.all(reads)));
    } finally {
      await search.close();
    }
  }
  return found;
}

function checkAffords({ server, principal }: Api, calls: number): void {
  try {
    server.upstream.checkAffordsScan(principal, calls);
  } catch (error) {
    if (!hasCode(error, 'SCAN_LIMIT')) throw error;
    const message =
      `These snippets would take ${calls} calls to source "${server.id}", which is more than its callsPerMinute or ` +
      'limits.maxUpstreamCalls allows. Ask for a smaller page.';
    throw new GatewayError('SCAN_LIMIT', message, { source: server.id });
  }
}

async function readHits(api: Api, route: string, count: number): Promise<Snippet[]> {
  const links = new NextLinks(api.server);
  const snippets: Snippet[] = [];
  for (let next: string | URL | undefined = route; next && snippets.length < count;) {
    const page: Collection<Hit> = await api.json({ route: next }, hitCollection);
    const shown = page.value.flatMap((one) => toSnippet(one) ?? []);
    snippets.push(...shown);
    // A long file may have thousands of hits that come without their text, and none of those is worth a further call.
    next = shown.length === 0 && page.value.length > 0 ? undefined : links.after(page);
  }
  return snippets.slice(0, count);
}

function toSnippet({ context, highlight1Offset, highlight1Length, pageNumber, fieldName }: Hit): Snippet | undefined {
  if (!context) return undefined;
  const start = Math.max(highlight1Offset ?? 0, 0);
  const end = start + Math.max(highlight1Length ?? 0, 0);
  return {
    page: pageNumber && pageNumber > 0 ? pageNumber : null,
    field: fieldName || null,
    before: context.slice(0, start),
    match: context.slice(start, end),
    after: context.slice(end),
  };
}
