import DataLoader from 'dataloader';
import type { GraphQLResolveInfo } from 'graphql';
import { remember } from '../../model/collections.js';
import type { Context } from '../context.js';

/** Gathers the keys that one field of a query needs for many rows. It keeps no answer, so none is stale after a write. */
export class Batches<Key, Result> {
  private readonly loaders = new WeakMap<Context, Map<unknown, DataLoader<Key, Result>>>();

  /** `prepare` is called for the field's first row alone. */
  load(
    key: Key,
    context: Context,
    { fieldNodes }: GraphQLResolveInfo,
    prepare: () => DataLoader.BatchLoadFn<Key, Result>,
  ): Promise<Result> {
    const byField = remember(this.loaders, context, () => new Map<unknown, DataLoader<Key, Result>>());
    return remember(byField, fieldNodes, () => new DataLoader(prepare(), { cache: false })).load(key);
  }
}
