import type { GraphQLResolveInfo } from 'graphql';
import { Ctx, FieldResolver, Info, Resolver, Root } from 'type-graphql';
import type { Entry, Field } from '../../model/entry.js';
import { asError } from '../../model/errors.js';
import { findNamed } from '../../model/names.js';
import { andThen, type MaybePromise } from '../../model/maybe-promise.js';
import { readableCells } from '../../model/unreadable.js';
import { filled, isReference, type Cell, type Value } from '../../model/values.js';
import type { Lookups } from '../../query/lookups.js';
import { templateFieldsOf } from '../../query/scopes.js';
import type { Context } from '../context.js';
import { lookAhead } from '../look-ahead.js';
import { ValueScalar } from '../scalars.js';
import { EntryType, EntryFieldType } from '../types/entry.js';

/** A field that is cut knows its entry, to read the rest if that is asked for. */
export type ShownField = Field & { owner?: Entry };

export function namedField(lookups: Lookups, entry: Entry, name: string): MaybePromise<ShownField | null> {
  return andThen(lookups.field(entry, name), (field): MaybePromise<ShownField | null> => {
    if (field?.unreadable) return field;
    if (field?.cells.length) return field.isCut ? { ...field, owner: entry } : field;
    if (!field && entry.templateName === null) return null;
    // A listing cannot tell a blank field from an absent one. The template can, and does so alike on every route.
    return templateFieldsOf(lookups, entry).then((definitions) => {
      const definition = findNamed(definitions, name);
      if (definition) return { name: definition.name, type: definition.type, cells: [] };
      return entry.kind === 'RESOURCE' ? (field ?? null) : null;
    });
  });
}

function cellsOf(field: ShownField, lookups: Lookups): MaybePromise<readonly Cell[]> {
  const { owner, name } = field;
  return owner
    ? lookups.wholeField(owner, name).then((whole) => (whole ? readableCells(whole) : []))
    : readableCells(field);
}

@Resolver(() => EntryFieldType)
export class FieldValueResolver {
  @FieldResolver(() => ValueScalar, { nullable: true, description: 'The first value; null when blank.' })
  value(@Root() field: ShownField): Cell {
    return readableCells(field).find((cell) => cell !== null) ?? null;
  }

  @FieldResolver(() => [ValueScalar], { description: 'Every value, never a cut list.' })
  values(@Root() field: ShownField, @Ctx() { lookups }: Context): MaybePromise<Value[]> {
    return andThen(cellsOf(field, lookups), filled);
  }

  @FieldResolver(() => [ValueScalar], {
    nullable: 'items',
    description:
      'Like `values`, with null for a blank row before the last value, so that the fields of a group line up.',
  })
  cells(@Root() field: ShownField, @Ctx() { lookups }: Context): MaybePromise<readonly Cell[]> {
    return cellsOf(field, lookups);
  }

  @FieldResolver(() => [EntryType], {
    nullable: 'itemsAndList',
    description: 'The entries that a REFERENCE field points to; null for one that is gone. Null on other fields.',
  })
  references(
    @Root() field: ShownField,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
  ): MaybePromise<(Entry | Error | null)[] | null> {
    if (field.type !== 'REFERENCE') return null;
    const wants = lookAhead(context, info);
    return Promise.all(
      readableCells(field)
        .filter(isReference)
        .map(({ id }) => context.lookups.entry(id, wants).catch(asError)),
    );
  }
}
