import { buildSchemas } from '../../src/graphql/schema.js';
import { SOURCE_KINDS } from '../../src/sources/registry.js';

export const { api, served } = buildSchemas({ kinds: SOURCE_KINDS });
