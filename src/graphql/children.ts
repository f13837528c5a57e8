import { getArgumentValues, isObjectType, type GraphQLResolveInfo } from 'graphql';
import type { Entry } from '../model/entry.js';
import { sourceIdOf } from '../model/ids.js';
import { narrow } from '../query/filter.js';
import type { Context } from './context.js';
import type { PageArgs } from './inputs/list-args.js';
import { entryConnection, queryOf } from './lists.js';
import { lookAhead, Selection } from './look-ahead.js';
import type { EntryConnectionType } from './types/connections.js';

/** A folder, perhaps with the one page of children that the query asks for. */
export type ListedFolder = Entry & { children?: Promise<EntryConnectionType> };

export async function childrenOf(
  context: Context,
  selection: Selection,
  folderId: string,
  args: PageArgs,
): Promise<EntryConnectionType> {
  const query = queryOf(context, args, [context.lookups.source(sourceIdOf(folderId))]);
  const filter = narrow(query.filter, { kind: 'inFolder', id: folderId, recursive: false });
  return entryConnection(context, selection, { ...query, filter }, args);
}

/** Where only an entry's children are asked for, listing them also shows that it is a folder, so it is not read. */
export async function entryOrListing(context: Context, info: GraphQLResolveInfo, id: string): Promise<Entry | null> {
  const { lookups } = context;
  const selection = new Selection(info);
  const [field, ...others] = selection.named('children');
  const type = info.schema.getType('Folder');
  const definition = isObjectType(type) ? type.getFields().children : undefined;
  const isOnlyListed = field && others.length === 0 && selection.hasOnly(['children', 'id', '__typename']);
  if (!isOnlyListed || !definition || !lookups.sourceOfEntry(id).tree) {
    return lookups.entry(id, lookAhead(context, info));
  }

  const args = getArgumentValues(definition, field, info.variableValues) as unknown as PageArgs;
  const children = childrenOf(context, selection.below('children'), id, args);
  const isFolder = await children.then(
    ({ nodes }) => nodes.length > 0,
    () => false,
  );
  const known = { id, sourceId: sourceIdOf(id), name: '', parentId: null, templateName: null };
  const entry = isFolder
    ? { ...known, kind: 'FOLDER' as const, fields: [], hasAllFields: false }
    : await lookups.entry(id, lookAhead(context, info));
  return entry && Object.assign({ children }, entry);
}
