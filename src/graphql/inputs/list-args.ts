import { ArgsType, Int } from 'type-graphql';
import { Optional, Required } from '../decorators.js';
import { EntryFilter, EntryOrder } from './filter.js';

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
  @Required(() => Int, 'The most rows on the page.', 50)
  first!: number;

  @Optional(() => String, 'A cursor from an earlier page of the same query.')
  after?: string | null;
}

@ArgsType()
export class MergedPageArgs extends PageArgs {
  @Required(() => Boolean, 'When a source fails, let the others answer, and name it in `failures`.', false)
  allowPartial!: boolean;
}
