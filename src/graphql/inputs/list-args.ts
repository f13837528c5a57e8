import { ArgsType, Int } from 'type-graphql';
import { Optional, Required } from '../decorators.js';
import { EntryFilter, EntryOrder } from './filter.js';

export const DEFAULT_PAGE_SIZE = 50;

@ArgsType()
export class QueryArgs {
  @Optional(() => EntryFilter, 'Default: everything.')
  filter?: EntryFilter | null;

  @Optional(
    () => [EntryOrder],
    'The most significant key first. Default: source by source, each in its own steady order.',
  )
  orderBy?: EntryOrder[] | null;
}

@ArgsType()
export class PageArgs extends QueryArgs {
  @Required(() => Int, 'The most rows on the page.', DEFAULT_PAGE_SIZE)
  first!: number;

  @Optional(() => String, 'A cursor from an earlier page of the same query.')
  after?: string | null;

  @Optional(() => Int, 'In place of `first`: the most rows, counted back from `before` or from the end of the list.')
  last?: number | null;

  @Optional(() => String, 'A cursor from a later page of the same query.')
  before?: string | null;

  @Optional(() => Int, 'Rows to skip, from the start or from `after`. It goes with `first`.')
  offset?: number | null;
}

@ArgsType()
export class MergedPageArgs extends PageArgs {
  @Required(() => Boolean, 'When a source fails, let the others answer, and name it in `failures`.', false)
  allowPartial!: boolean;
}
