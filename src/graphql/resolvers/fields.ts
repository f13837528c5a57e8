import type { GraphQLResolveInfo } from 'graphql';
import { Ctx, FieldResolver, Info, Resolver, Root } from 'type-graphql';
import type { Entry, Field, StoredFile } from '../../model/entry.js';
import { asError } from '../../model/errors.js';
import { joinId, localIdOf, sourceIdOf } from '../../model/ids.js';
import { findNamed, sameName } from '../../model/names.js';
import { andThen, type MaybePromise } from '../../model/maybe-promise.js';
import { errorIn, readableCells } from '../../model/unreadable.js';
import { filled, isReference, type Cell, type Value } from '../../model/values.js';
import type { Lookups } from '../../query/lookups.js';
import { templateFieldsOf } from '../../query/scopes.js';
import { canWriteField, takesValueFor } from '../../writes/writable.js';
import type { Context } from '../context.js';
import { lookAhead } from '../look-ahead.js';
import { ValueScalar } from '../scalars.js';
import { EntryType, EntryFieldType, FileType } from '../types/entry.js';
import { filesOf } from './documents.js';

/** A field knows its entry: to read the rest of it, to find its files, and to tell whether it can be written. */
export type ShownField = Field & { owner?: Entry; previewOf?: Pick<Entry, 'sourceId' | 'templateName'> };

/** Not a spread, which is slow over the many shapes that fields have. */
export function fieldOf(owner: Entry, { name, type, cells, isCut, unreadable }: Field): ShownField {
  return { name, type, cells, isCut, unreadable, owner };
}

export function namedField(lookups: Lookups, entry: Entry, name: string): MaybePromise<ShownField | null> {
  return andThen(lookups.field(entry, name), (field): MaybePromise<ShownField | null> => {
    if (field?.unreadable || field?.cells.length) return fieldOf(entry, field);
    if (!field && entry.templateName === null) return null;
    // A listing cannot tell a blank field from an absent one. The template can, and does so alike on every route.
    return templateFieldsOf(lookups, entry).then((definitions) => {
      const definition = findNamed(definitions, name);
      if (definition) return fieldOf(entry, { name: definition.name, type: definition.type, cells: [] });
      return entry.kind === 'RESOURCE' && field ? fieldOf(entry, field) : null;
    });
  });
}

function cellsOf(field: ShownField, context: Context, info: GraphQLResolveInfo): MaybePromise<readonly Cell[]> {
  const { owner, name, isCut } = field;
  return andThen(owner && isCut ? context.lookups.wholeField(owner, name) : field, (whole) => {
    const error = whole && errorIn(whole);
    if (!error) return whole?.cells ?? [];
    // In a list of fields no item may be null, so a throw would take the others with it.
    if (typeof info.path.prev?.key !== 'number') throw error;
    context.reportError(error, info);
    return [];
  });
}

@Resolver(() => EntryFieldType)
export class FieldValueResolver {
  @FieldResolver(() => ValueScalar, { nullable: true, description: 'The first value; null when blank.' })
  value(@Root() field: ShownField): Cell {
    return readableCells(field).find((cell) => cell !== null) ?? null;
  }

  @FieldResolver(() => [ValueScalar], { description: 'Every value, never a cut list.' })
  values(@Root() field: ShownField, @Ctx() context: Context, @Info() info: GraphQLResolveInfo): MaybePromise<Value[]> {
    return andThen(cellsOf(field, context, info), filled);
  }

  @FieldResolver(() => [ValueScalar], {
    nullable: 'items',
    description:
      'Like `values`, with null for a blank row before the last value, so that the fields of a group line up.',
  })
  cells(
    @Root() field: ShownField,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
  ): MaybePromise<readonly Cell[]> {
    return cellsOf(field, context, info);
  }

  @FieldResolver(() => Boolean, {
    description:
      'Whether `cells` can be sent back as `values`. False for a field that is computed, undeclared or kept by the ' +
      "source itself, and for a client that may only read. The entry's `rights` say whether this user may write. " +
      'In a Jamio list this costs a call per row.',
  })
  isWritable(@Root() field: ShownField, @Ctx() { lookups, services }: Context): MaybePromise<boolean> {
    const { owner, previewOf, name, unreadable } = field;
    if (unreadable) return false;
    if (owner) return canWriteField(lookups, services.formulas, owner, name);
    return !!previewOf && takesValueFor(lookups, services.formulas, previewOf, name);
  }

  @FieldResolver(() => [EntryType], {
    nullable: 'itemsAndList',
    description:
      'The entries that a REFERENCE field points to; null for one that is gone, or is no entry. Null on other fields.',
  })
  references(
    @Root() field: ShownField,
    @Ctx() context: Context,
    @Info() info: GraphQLResolveInfo,
  ): MaybePromise<(Entry | Error | null)[] | null> {
    if (field.type !== 'REFERENCE') return null;
    const { lookups } = context;
    const wants = lookAhead(context, info);
    const isEntry = (id: string): boolean => lookups.source(sourceIdOf(id)).ids.isEntry(localIdOf(id));
    return Promise.all(
      readableCells(field)
        .filter(isReference)
        .map(async ({ id }) => (isEntry(id) ? lookups.entry(id, wants).catch(asError) : null)),
    );
  }

  @FieldResolver(() => [FileType], {
    nullable: 'itemsAndList',
    description:
      'The files that a REFERENCE field points to; null for one that is gone, or is no file. Null on other fields.',
  })
  files(@Root() field: ShownField, @Ctx() { lookups }: Context): Promise<(StoredFile | Error | null)[]> | null {
    if (field.type !== 'REFERENCE') return null;
    return Promise.all(
      readableCells(field)
        .filter(isReference)
        .map(({ id }) => fileAt(lookups, id, field.owner).catch(asError)),
    );
  }
}

async function fileAt(lookups: Lookups, fileId: string, atHand?: Entry): Promise<StoredFile | null> {
  const source = lookups.source(sourceIdOf(fileId));
  const localOwner = source.ids.ownerOfFile?.(localIdOf(fileId));
  const ownerId = localOwner && joinId(source.id, localOwner);
  const owner = ownerId && (atHand?.id === ownerId ? atHand : await lookups.entry(ownerId));
  return (owner && (await filesOf(lookups, owner)).find(({ id }) => sameName(id, fileId))) || null;
}
