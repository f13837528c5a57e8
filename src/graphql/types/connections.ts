import { ID, Int, ObjectType } from 'type-graphql';
import type { Catalog, CatalogPart } from '../../model/catalog.js';
import type { Entry, Snippet } from '../../model/entry.js';
import type { PageSnippets } from '../../query/snippets.js';
import { Optional, Required, ValueType } from '../decorators.js';
import { JsonScalar } from '../scalars.js';
import { EntryType } from './entry.js';

const CURSOR = 'Pass it as `after` to go on from here, or as `before` to go back.';
const TOTAL = 'Exact, or null where it cannot be known within the scan limit, or a source failed.';
const FAILURES = 'The sources that are missing from this page. Empty unless `allowPartial` is set.';

@ValueType('PageInfo', 'Where a page stands in its list.')
export class PageInfoType {
  @Required(
    () => Boolean,
    'Whether the sources that answered have more; with `last`, whether `before` skipped any rows.',
  )
  hasNextPage!: boolean;

  @Required(() => Boolean, 'Whether `after` or `offset` skipped any rows; with `last`, whether there are earlier ones.')
  hasPreviousPage!: boolean;

  @Optional(() => String, 'Pass it as `before` for the previous page.')
  startCursor!: string | null;

  @Optional(() => String, 'Pass it as `after` for the next page.')
  endCursor!: string | null;
}

@ValueType('SourceFailure', 'Why a source is missing from a partial list.')
class SourceFailureType {
  @Required(() => ID, "The source's id.")
  source!: string;

  @Required(() => String, 'The code that the error would have had.')
  code!: string;

  @Required(() => String, 'What went wrong.')
  message!: string;
}

@ObjectType({ simpleResolvers: true })
abstract class Connection {
  @Required(() => PageInfoType, 'Where this page stands.')
  pageInfo!: PageInfoType;

  @Optional(() => Int, TOTAL)
  totalCount!: number | null;

  @Required(() => [SourceFailureType], FAILURES)
  failures!: SourceFailureType[];
}

@ValueType('Snippet', 'A place where a `text` filter matched. Its parts are plain text, never markup.')
export class SnippetType implements Snippet {
  @Optional(() => Int, 'The page that it is on; null when it is on none, as in an electronic file.')
  page!: number | null;

  @Optional(() => String, 'The field that it is in, if any.')
  field!: string | null;

  @Required(() => String, 'The text that leads up to the match.')
  before!: string;

  @Required(() => String, 'The words that matched.')
  match!: string;

  @Required(() => String, 'The text that follows.')
  after!: string;
}

@ObjectType('EntryEdge', { description: 'An entry and its place in a list.', simpleResolvers: true })
export class EntryEdgeType {
  pageSnippets?: PageSnippets;

  @Required(() => EntryType, 'The entry.')
  node!: Entry;

  @Required(() => String, CURSOR)
  cursor!: string;
}

@ObjectType('EntryConnection', { description: 'One page of a list of entries.', simpleResolvers: true })
export class EntryConnectionType extends Connection {
  @Required(() => [EntryType], 'The entries, in order.')
  nodes!: Entry[];

  @Required(() => [EntryEdgeType], 'The same entries, each with its cursor.')
  edges!: EntryEdgeType[];
}

@ObjectType('Row', { description: 'One row of a catalog.', simpleResolvers: true })
export class RowType {
  @Required(() => EntryType, 'The entry behind the row.')
  entry!: Entry;

  catalog!: Catalog;
  part?: CatalogPart;
}

@ObjectType('RowEdge', { description: 'A row and its place in a list.', simpleResolvers: true })
export class RowEdgeType {
  pageSnippets?: PageSnippets;

  @Required(() => RowType, 'The row.')
  node!: RowType;

  @Required(() => String, CURSOR)
  cursor!: string;
}

@ObjectType('RowConnection', { description: "One page of a catalog's rows.", simpleResolvers: true })
export class RowConnectionType extends Connection {
  @Required(() => [RowType], 'The rows, in order.')
  nodes!: RowType[];

  @Required(() => [RowEdgeType], 'The same rows, each with its cursor.')
  edges!: RowEdgeType[];
}

@ObjectType('SourcePlan', {
  description: 'What a list costs in one source. Jamio has one for each template.',
  simpleResolvers: true,
})
export class SourcePlanType {
  @Required(() => ID, "The source's id.")
  source!: string;

  @Optional(
    () => JsonScalar,
    'What is sent: the search command (a string) for Laserfiche, the catalog request body less its page for Jamio. Null when nothing is.',
  )
  query!: unknown;

  @Required(
    () => [String],
    'What the gateway does itself (rechecks, sorting), or why the source is skipped or refuses.',
  )
  notes!: string[];
}
