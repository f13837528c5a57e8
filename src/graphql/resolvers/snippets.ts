import { FieldResolver, Int, Resolver, Root } from 'type-graphql';
import type { Entry, Snippet } from '../../model/entry.js';
import { badInput } from '../../model/errors.js';
import type { PageSnippets } from '../../query/snippets.js';
import { RequiredArg, type ParameterDecorator } from '../decorators.js';
import { EntryEdgeType, RowEdgeType, SnippetType } from '../types/connections.js';

const MOST_SNIPPETS = 100;
export const FIRST_SNIPPETS = { description: `The most to list, up to ${MOST_SNIPPETS}.`, defaultValue: 3 };
export const SNIPPETS = {
  nullable: true,
  description:
    'Where a `text` filter matched; null without one, or without SNIPPETS. This costs a call per row, and a search.',
};
const FirstArg = (): ParameterDecorator =>
  RequiredArg('first', () => Int, FIRST_SNIPPETS.description, FIRST_SNIPPETS.defaultValue);

@Resolver(() => EntryEdgeType)
export class EntryEdgeResolver {
  @FieldResolver(() => [SnippetType], SNIPPETS)
  snippets(@Root() { pageSnippets, node }: EntryEdgeType, @FirstArg() first: number): Promise<Snippet[] | null> | null {
    return snippetsOf(pageSnippets, node, first);
  }
}

@Resolver(() => RowEdgeType)
export class RowEdgeResolver {
  @FieldResolver(() => [SnippetType], SNIPPETS)
  snippets(@Root() { pageSnippets, node }: RowEdgeType, @FirstArg() first: number): Promise<Snippet[] | null> | null {
    return snippetsOf(pageSnippets, node.entry, first);
  }
}

export function snippetsOf(
  page: PageSnippets | undefined,
  entry: Entry,
  first: number,
): Promise<Snippet[] | null> | null {
  if (first < 0 || first > MOST_SNIPPETS) {
    throw badInput(`first expects a number from 0 to ${MOST_SNIPPETS}, but got ${first}.`);
  }
  return page?.of(entry, first) ?? null;
}
