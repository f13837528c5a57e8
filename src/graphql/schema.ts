import type { GraphQLInterfaceType, GraphQLObjectType, GraphQLSchema } from 'graphql';
import { buildSchemaSync } from 'type-graphql';
import type { Entry } from '../model/entry.js';
import { callResolversDirectly } from './direct-resolvers.js';
import { asSubgraph } from './federation.js';
import { CatalogResolver, RowResolver } from './resolvers/catalogs.js';
import { DocumentResolver, FileResolver, PageResolver } from './resolvers/documents.js';
import { EntryResolver, FolderResolver, LinkResolver, ShortcutResolver } from './resolvers/entries.js';
import { FieldValueResolver } from './resolvers/fields.js';
import { MutationResolver, TaskResolver } from './resolvers/mutations.js';
import { QueryResolver } from './resolvers/queries.js';
import { SessionResolver, SourceResolver } from './resolvers/sources.js';
import { TemplateResolver } from './resolvers/templates.js';
import { ResourceType, TYPE_NAMES } from './types/entry.js';

let built: { api: GraphQLSchema; served: GraphQLSchema } | undefined;

/** `served` is `api` with the federation fields. Neither depends on the configuration, so gateways share them. */
export function schemas(): { api: GraphQLSchema; served: GraphQLSchema } {
  if (built) return built;
  const api = buildSchemaSync({
    resolvers: [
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
    ],
    orphanedTypes: [ResourceType],
    // The check is a whole introspection query at every start. The tests make it instead.
    skipCheck: true,
  });
  callResolversDirectly(api);
  // type-graphql's own resolveType is async, which graphql-jit cannot compile.
  (api.getType('Entry') as GraphQLInterfaceType).resolveType = ({ kind }: Entry) => TYPE_NAMES[kind];
  (api.getType('Query') as GraphQLObjectType).description =
    'Reads. Each source takes its own header, `X-Auth-<source id>`.';
  (api.getType('Mutation') as GraphQLObjectType).description = 'Sign-in and writes. A write is never repeated.';
  return (built = { api, served: asSubgraph(api) });
}
