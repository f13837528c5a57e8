import {
  extendSchema,
  parse,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type GraphQLUnionType,
} from 'graphql';
import type { Catalog } from '../model/catalog.js';
import type { Entry } from '../model/entry.js';
import { asError, badInput, quote } from '../model/errors.js';
import { isRecord } from '../model/json.js';
import type { Context } from './context.js';
import { checkIdCount } from './lists.js';
import { lookAhead } from './look-ahead.js';
import { findTemplate } from './resolvers/templates.js';
import type { TypedCatalog } from './typed/model.js';
import { findRow, TypedRow } from './typed/rows.js';
import type { TemplateType } from './types/definitions.js';
import { TYPE_NAMES } from './types/entry.js';

// Written out here because @apollo/subgraph would bring a package under the Elastic licence into the runtime.

const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])';
const ENTRY_TYPES = Object.values(TYPE_NAMES);

const additionsFor = (catalogs: readonly TypedCatalog[]): string => `
  "A type name and an id."
  scalar _Any
  "Anything that another subgraph can point to."
  union _Entity = ${[...ENTRY_TYPES, 'Template', 'Catalog', ...catalogs.map(({ typeName }) => typeName)].join(' | ')}
  "This subgraph, for a composer."
  type _Service { "Its schema, with the federation directives." sdl: String }
  extend type Query {
    "For a federation composer."
    _service: _Service!
    "For a federation router. One bad reference nulls only itself."
    _entities("Each with __typename and id." representations: [_Any!]!): [_Entity]!
  }`;

type Entity = Entry | TemplateType | Catalog | TypedRow;

export async function printSubgraph(api: GraphQLSchema): Promise<string> {
  const { printSchemaWithDirectives } = await import('@graphql-tools/utils');
  return `${LINK}\n\n${printSchemaWithDirectives(api)}\n`;
}

/** The API, with what a router needs beside it. */
export function asSubgraph(api: GraphQLSchema, catalogs: readonly TypedCatalog[] = []): GraphQLSchema {
  const schema = extendSchema(api, parse(additionsFor(catalogs)), { assumeValidSDL: true });
  const { _service, _entities } = (schema.getType('Query') as GraphQLObjectType).getFields();
  if (!_service || !_entities) throw new Error('The federation fields are missing from the schema.');

  let sdl: Promise<string> | undefined;
  _service.resolve = async () => ({ sdl: await (sdl ??= printSubgraph(api)) });
  _entities.resolve = (_root, { representations }: { representations: unknown[] }, context: Context, info) => {
    checkIdCount(context, representations.length);
    return Promise.all(
      representations.map((reference) => resolveReference(reference, catalogs, context, info).catch(asError)),
    );
  };
  (schema.getType('_Entity') as GraphQLUnionType).resolveType = (entity: Entity) => {
    if (entity instanceof TypedRow) return entity.__typename;
    if ('kind' in entity) return TYPE_NAMES[entity.kind];
    return 'columns' in entity ? 'Catalog' : 'Template';
  };
  return schema;
}

async function resolveReference(
  reference: unknown,
  catalogs: readonly TypedCatalog[],
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Entity | null> {
  const { __typename: type, id } = isRecord(reference) ? reference : {};
  if (typeof type !== 'string' || typeof id !== 'string') {
    throw badInput(`Expected { __typename, id }, but got ${quote(reference)}.`);
  }
  const typed = catalogs.find(({ typeName }) => typeName === type);
  if (typed) return findRow(typed, id, context, info);
  if (type === 'Catalog') return context.services.catalogs.get(id) ?? null;
  if (type === 'Template') return findTemplate(context.lookups, id);
  if (type !== 'Entry' && !ENTRY_TYPES.includes(type)) {
    throw badInput(`${quote(type)} is no entity type of this subgraph.`);
  }

  const entry = await context.lookups.entry(id, lookAhead(context, info));
  if (entry && type !== 'Entry' && type !== TYPE_NAMES[entry.kind]) {
    throw badInput(`${id} is a ${TYPE_NAMES[entry.kind]}, not a ${type}.`);
  }
  return entry;
}
