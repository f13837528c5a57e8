import { extendSchema, parse, type GraphQLInterfaceType, type GraphQLObjectType, type GraphQLSchema } from 'graphql';
import { LRUCache } from 'lru-cache';
import { buildSchemaSync } from 'type-graphql';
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
import { SessionResolver, SourceResolver } from './resolvers/sources.js';
import { TemplateResolver } from './resolvers/templates.js';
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
] as const;

let fixedPart: GraphQLSchema | undefined;
const byExtensions = new LRUCache<string, Schemas>({ max: 16 });

/** The part that the decorators declare, extended for one gateway. Gateways that extend it alike share the result. */
export function buildSchemas({ kinds }: SchemaInputs): Schemas {
  const extensions = sourceKindExtension(kinds);
  return remember(byExtensions, extensions, () => {
    const api = extendSchema((fixedPart ??= buildFixedPart()), parse(extensions));
    return { api, served: withMeteredResolvers(asSubgraph(api)) };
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
