import { schemas } from '../../src/graphql/schema.js';

export const { api, served } = schemas();
