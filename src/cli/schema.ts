import { printSchema } from 'graphql';
import { checkShape } from '../config/catalog-shape.js';
import { loadPart } from '../config/load.js';
import { printSubgraph } from '../graphql/federation.js';
import { buildSchemas } from '../graphql/schema.js';
import { isRecord } from '../model/json.js';
import { SOURCE_KINDS } from '../sources/registry.js';

export interface SchemaFlags {
  config: string;
  subgraph: boolean;
}

/** The SDL that a gateway with this configuration serves. */
export async function schemaOf({ config, subgraph }: SchemaFlags): Promise<string> {
  const shape = checkShape(await loadPart(config, shapeIn));
  const { api } = buildSchemas({ kinds: SOURCE_KINDS, shape });
  return subgraph ? printSubgraph(api) : `${printSchema(api)}\n`;
}

/** The rest is left unread, so that its variables, which hold the secrets, need not be set. */
function shapeIn(settings: unknown): unknown {
  if (!isRecord(settings)) return settings;
  const { catalogs, server } = settings;
  const shapeOf = (catalog: unknown): unknown => (isRecord(catalog) ? { ...catalog, from: null } : catalog);
  return {
    catalogs: isRecord(catalogs)
      ? Object.fromEntries(Object.entries(catalogs).map(([id, catalog]) => [id, shapeOf(catalog)]))
      : catalogs,
    server: { relay: isRecord(server) ? server.relay : undefined },
  };
}
