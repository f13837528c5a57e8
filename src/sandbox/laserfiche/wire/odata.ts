import { collatorOf, sameName, sortedBy, type Comparable, type SortTerm } from '../../common/ordering.js';
import { fail } from '../../http/messages.js';
import { flagOf, queryOf, type Context } from '../context.js';

export type Json = Record<string, unknown>;

export interface Collection {
  value: Json[];
  '@odata.count'?: number;
  '@odata.nextLink'?: string;
}

const LARGEST_PAGE = 150;
const MOST_ORDER_TERMS = 5;
const QUERY_OPTIONS = ['$select', '$orderby', '$top', '$skip', '$skiptoken', '$count'];

/** One page of `items`. `$top` bounds the whole listing, so a page that reaches it has no next link. */
export function pageOf<T>(
  context: Context,
  items: readonly T[],
  defaultSize: number,
  toJson: (item: T, rowNumber: number) => Json,
): Collection {
  requireKnownOptions(context);
  const top = wholeNumberOf(context, '$top');
  if (context.api === 'v2' && top !== undefined && top > LARGEST_PAGE) fail(400, `$top is at most ${LARGEST_PAGE}.`);
  const skip = wholeNumberOf(context, '$skip') ?? 0;
  const start = wholeNumberOf(context, '$skiptoken') ?? skip;
  const last = Math.min(items.length, skip + (top ?? Infinity));
  const end = Math.min(last, start + (preferredSize(context) ?? defaultSize));
  const next = new URL(context.request.url);
  next.searchParams.set('$skiptoken', String(end));
  return {
    '@odata.count': flagOf(context, '$count') ? items.length : undefined,
    '@odata.nextLink': end < last ? next.href : undefined,
    value: items.slice(start, end).map((item, index) => toJson(item, start + index + 1)),
  };
}

/** A page of definitions, fields, tags or links, with every query option applied. */
export function collectionOf(context: Context, rows: readonly Json[], defaultSize = 100): Collection {
  const names = Object.keys(rows[0] ?? {}).filter((name) => typeof rows[0]?.[name] !== 'object');
  const keys = Object.fromEntries(names.map((name) => [name, (row: Json) => (row[name] ?? undefined) as Comparable]));
  const ordered = rows.length > 0 ? sortedBy(rows, orderTerms(context, keys)) : rows;
  return pageOf(context, ordered, defaultSize, (row) => selected(context, row));
}

export function orderTerms<T>(context: Context, keys: Record<string, SortTerm<T>['key']>): SortTerm<T>[] {
  const terms = listOf(context, '$orderby') ?? [];
  if (terms.length > MOST_ORDER_TERMS) fail(400, `$orderby takes at most ${MOST_ORDER_TERMS} terms.`);
  if (context.settings.deviations.ignoresOrderBy) return [];
  return terms.map((term) => {
    const [, name = '', direction = 'asc'] = /^(\w+)(?: +(asc|desc))?$/i.exec(term) ?? [];
    const key = Object.entries(keys).find(([known]) => sameName(known, name))?.[1];
    return {
      key: key ?? fail(400, `Cannot order by "${term}".`),
      descending: sameName(direction, 'desc'),
      collator: collatorOf(context.settings.deviations),
    };
  });
}

export function selected(context: Context, json: Json): Json {
  const names = listOf(context, '$select');
  if (!names) return json;
  return Object.fromEntries(Object.entries(json).filter(([key]) => names.some((name) => sameName(name, key))));
}

export function listOf(context: Context, option: string): string[] | undefined {
  const text = queryOf(context, option);
  return text ? text.split(',').map((item) => item.trim()) : undefined;
}

export function requireKnownOptions({ request }: Context): void {
  for (const name of request.url.searchParams.keys()) {
    if (name.startsWith('$') && !QUERY_OPTIONS.includes(name)) fail(400, `The query option ${name} is not allowed.`);
  }
}

function wholeNumberOf(context: Context, option: string): number | undefined {
  const text = queryOf(context, option);
  if (text === undefined) return undefined;
  return /^\d+$/.test(text) ? Number(text) : fail(400, `${option} must be a whole number.`);
}

function preferredSize({ request }: Context): number | undefined {
  const size = /maxpagesize=([1-9]\d*)/i.exec(String(request.headers.prefer))?.[1];
  return size === undefined ? undefined : Math.min(Number(size), LARGEST_PAGE);
}
