import { extendSchema, parse, type GraphQLInterfaceType, type GraphQLObjectType, type GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import { buildSchemaSync } from 'type-graphql';
import type { SchemaShape } from '../config/catalog-shape.js';
import { remember } from '../model/collections.js';
import type { Entry } from '../model/entry.js';
import { callResolversDirectly } from './direct-resolvers.js';
import { asSubgraph } from './federation.js';
import { withMeteredResolvers } from './metered-resolvers.js';
import { CatalogResolver, RowResolver } from './resolvers/catalogs.js';
import { DocumentResolver, FileResolver, PageResolver } from './resolvers/documents.js';
import { EntryResolver, FolderResolver, LinkResolver, ShortcutResolver } from './resolvers/entries.js';
import { FieldValueResolver } from './resolvers/fields.js';
import { MutationResolver, TaskResolver } from './resolvers/mutations.js';
import { QueryResolver } from './resolvers/queries.js';
import { EntryEdgeResolver, RowEdgeResolver } from './resolvers/snippets.js';
import { SessionResolver, SourceResolver } from './resolvers/sources.js';
import { TemplateResolver } from './resolvers/templates.js';
import { typedCatalogsOf, type TypedCatalog } from './typed/model.js';
import { withPlainCells } from './typed/plain-cells.js';
import { withTypedCatalogs } from './typed/schema.js';
import { ResourceType, TYPE_NAMES } from './types/entry.js';
import { sourceKindExtension, type DescribedKind } from './types/source.js';

export interface Schemas {
  api: GraphQLSchema;
  /** `api` with the federation fields. */
  served: GraphQLSchema;
}

/** Whatever makes one gateway's schema differ from another's. */
export interface SchemaInputs {
  kinds: readonly DescribedKind[];
  /** Without it, the schema has no generated name. */
  shape?: SchemaShape;
}

const RESOLVERS = [
  QueryResolver,
  SourceResolver,
  CatalogResolver,
  TemplateResolver,
  TaskResolver,
  SessionResolver,
  MutationResolver,
  EntryResolver,
  DocumentResolver,
  FolderResolver,
  ShortcutResolver,
  FieldValueResolver,
  FileResolver,
  PageResolver,
  LinkResolver,
  RowResolver,
  EntryEdgeResolver,
  RowEdgeResolver,
] as const;

const NO_SHAPE: SchemaShape = { catalogs: {}, server: { relay: false } };

let fixedPart: GraphQLSchema | undefined;
const byExtensions = new LRUCache<string, Schemas>({ max: 16 });

/** The part that the decorators declare, extended for one gateway. Gateways that extend it alike share the result. */
export function buildSchemas({ kinds, shape = NO_SHAPE }: SchemaInputs): Schemas {
  const fixed = (fixedPart ??= buildFixedPart());
  const { relay } = shape.server;
  const catalogs = typedCatalogsOf(shape, fixed);
  const extensions = sourceKindExtension(kinds);
  const targetsById = (name: string, value: unknown): unknown =>
    name === 'target' ? (value as TypedCatalog).id : value;
  const key = JSON.stringify([extensions, relay, catalogs], targetsById);
  return remember(byExtensions, key, () => {
    const api = withTypedCatalogs(extendSchema(fixed, parse(extensions)), catalogs, relay);
    return { api, served: withMeteredResolvers(withPlainCells(asSubgraph(api, catalogs), catalogs)) };
  });
}

export function buildFixedPart(): GraphQLSchema {
  const api = buildSchemaSync({
    resolvers: RESOLVERS,
    orphanedTypes: [ResourceType],
    // The check is a whole introspection query at every start. The tests make it instead.
    skipCheck: true,
  });
  callResolversDirectly(api, RESOLVERS);
  // type-graphql's own resolveType is async, which graphql-jit cannot compile.
  (api.getType('Entry') as GraphQLInterfaceType).resolveType = ({ kind }: Entry) => TYPE_NAMES[kind];
  (api.getType('Query') as GraphQLObjectType).description =
    'Reads. Each source takes its own header, `X-Auth-<source id>`.';
  (api.getType('Mutation') as GraphQLObjectType).description = 'Sign-in and writes. A write is never repeated.';
  return api;
}
