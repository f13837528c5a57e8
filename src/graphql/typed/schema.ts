import {
  assertInterfaceType,
  assertObjectType,
  assertScalarType,
  extendSchema,
  parse,
  type GraphQLSchema,
} from 'graphql';
import type { Entry } from '../../model/entry.js';
import { sourceIdOf } from '../../model/ids.js';
import type { Cell } from '../../model/values.js';
import { lookAhead } from '../look-ahead.js';
import { TYPE_NAMES } from '../types/entry.js';
import { aggregateResolver } from './aggregates.js';
import { listResolver, snippetsResolver, valuesResolver } from './lists.js';
import { checked, type TypedCatalog } from './model.js';
import { isPlain } from './plain-cells.js';
import { relationResolver } from './relations.js';
import { columnResolver, entryAt, findRow, TypedRow, type Resolver } from './rows.js';
import { catalogSdl, NODE_SDL, SCALARS, SHARED_SDL } from './sdl.js';
import { createResolver, updateResolver, writableResolver } from './writes.js';

/** The schema with the types of these catalogs, whose names have been checked, and with `Node` for `relay`. */
export function withTypedCatalogs(
  fixed: GraphQLSchema,
  catalogs: readonly TypedCatalog[],
  relay: boolean,
): GraphQLSchema {
  const parts = catalogs.map((typed) => catalogSdl(typed, relay));
  if (parts.length > 0) parts.push(SHARED_SDL);
  if (relay) parts.push(NODE_SDL);
  if (parts.length === 0) return fixed;

  // Validation would refuse `@key`, which only a composer defines.
  const schema = extendSchema(fixed, parse(parts.join('\n')), { assumeValidSDL: true });
  for (const scalar of catalogs.length > 0 ? SCALARS : []) {
    const { serialize, parseValue, parseLiteral } = scalar;
    Object.assign(assertScalarType(schema.getType(scalar.name)), { serialize, parseValue, parseLiteral });
  }
  for (const typed of catalogs) resolveCatalog(schema, typed);
  if (relay) resolveNodes(schema, catalogs);
  return schema;
}

function resolve<Parent, Args>(schema: GraphQLSchema, type: string, field: string, by: Resolver<Parent, Args>): void {
  checked(assertObjectType(schema.getType(type)).getFields()[field]).resolve = by;
}

function resolveCatalog(schema: GraphQLSchema, typed: TypedCatalog): void {
  const { typeName, listField, rowField } = typed;
  resolve(schema, 'Query', listField, listResolver(typed));
  resolve(schema, 'Query', `${listField}Aggregate`, aggregateResolver(typed));
  resolve(schema, 'Query', `${listField}Values`, valuesResolver(typed));
  resolve(schema, 'Query', rowField, (_root, { id }: { id: string }, context, info) =>
    findRow(typed, id, context, info),
  );
  resolve(schema, `${typeName}Edge`, 'snippets', snippetsResolver);
  resolve(schema, 'Mutation', `create${typeName}`, createResolver(typed));
  resolve(schema, 'Mutation', `update${typeName}`, updateResolver(typed));
  resolve(schema, typeName, typed.writableField, writableResolver(typed));
  for (const relation of typed.relations) resolve(schema, typeName, relation.field, relationResolver(relation));
  for (const column of typed.columns) {
    if (!isPlain(column)) resolve(schema, typeName, column.field, columnResolver(column));
    if (column.type !== 'REFERENCE') continue;
    resolve(schema, `${typeName}Key`, column.field, (key: Record<string, Cell>, _args, context, info) =>
      entryAt(key[column.field] ?? null, context, info),
    );
  }
}

function resolveNodes(schema: GraphQLSchema, catalogs: readonly TypedCatalog[]): void {
  assertInterfaceType(schema.getType('Node')).resolveType = (node: TypedRow | Entry) =>
    node instanceof TypedRow ? node.__typename : TYPE_NAMES[node.kind];
  resolve(schema, 'Query', 'node', (_root, { id }: { id: string }, context, info) => {
    const typed = catalogs.find(({ typeName }) => typeName === sourceIdOf(id));
    return typed ? findRow(typed, id, context, info) : context.lookups.entry(id, lookAhead(context, info));
  });
}
