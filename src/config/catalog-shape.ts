import { z } from 'zod';
import { isNumeric, type FieldType } from '../model/values.js';
import { checkKnown, ConfigError, problemOf, type Problem } from './problems.js';
import { fieldType, flag, section, text } from './settings.js';

/** All of a catalog that its GraphQL type follows from. Where its rows are kept plays no part. */
export interface CatalogShape {
  description?: string;
  type?: string;
  as?: string;
  columns: Record<string, { type: FieldType; multiValue: boolean; description?: string; as?: string }>;
  relations: Record<string, { catalog: string; on: Record<string, string>; many: boolean; description?: string }>;
}

/** What a configuration adds to the schema. */
export interface SchemaShape {
  catalogs: Record<string, CatalogShape>;
  server: { relay: boolean };
}

const fieldName = text.refine(
  (name) => /^(?!__)[A-Za-z_]\w*$/.test(name),
  'expected a GraphQL name, such as dueDate: the letters a to z, digits and _, with no digit or __ first',
);

const column = z.preprocess(
  (input) => (typeof input === 'string' ? { type: input } : input),
  section({
    type: fieldType,
    multiValue: flag.default(false).describe("Whether the catalog's type shows all of its values, as a list."),
    description: text.optional(),
    as: fieldName.optional().describe("Its field in the catalog's type. Default: its name in camel case."),
  }).meta({ shortForm: 'type' }),
);

const relation = section({
  catalog: text.describe('The catalog that it leads to, which needs a type.'),
  on: z
    .record(text, text)
    .refine((pairs) => Object.keys(pairs).length > 0, 'expected at least one pair of columns')
    .describe("This catalog's column to the other's, whose values have to be equal."),
  many: flag.default(false).describe('Whether it gives a list of rows.'),
  description: text.optional(),
});

export const catalogShapeKeys = {
  description: text.optional(),
  // The capital also tells a row's id from an entry's, which starts with a source's id.
  type: text
    .refine((name) => /^[A-Z]\w*$/.test(name), 'expected a GraphQL name with a capital first, such as Invoice')
    .optional()
    .describe('Makes the catalog a GraphQL type of this name.'),
  as: fieldName.optional().describe("The field of Query that lists its type. Default: the catalog's id in camel case."),
  columns: z.record(text, column),
  relations: z.record(fieldName, relation).default({}),
};

export const relay = flag.default(false).describe('Adds the interface Node and Query.node.');

/** Checks settings of which only the shape is wanted, and needed. */
export function checkShape(settings: unknown): SchemaShape {
  const { data, error } = section({
    catalogs: z.record(text, section(catalogShapeKeys)).default({}),
    server: section({ relay }).prefault({}),
  }).safeParse(settings, { reportInput: true });
  if (error) throw ConfigError.listing(error.issues.map(problemOf));
  const problems = [...checkCatalogTypes(data.catalogs)];
  if (problems.length > 0) throw ConfigError.listing(problems);
  return data;
}

export function* checkCatalogTypes(catalogs: SchemaShape['catalogs']): Generator<Problem> {
  for (const [id, catalog] of Object.entries(catalogs)) {
    const path = ['catalogs', id];
    if (catalog.type && Object.keys(catalog.columns).length === 0) {
      yield { path: [...path, 'columns'], message: 'a catalog with a type needs at least one column' };
    }
    for (const [name, one] of Object.entries(catalog.relations)) {
      yield* checkRelation(one, catalog, catalogs, [...path, 'relations', name]);
    }
  }
}

function* checkRelation(
  { catalog: targetId, on }: CatalogShape['relations'][string],
  own: CatalogShape,
  catalogs: SchemaShape['catalogs'],
  path: Problem['path'],
): Generator<Problem> {
  yield* checkKnown('catalog', targetId, catalogs, [...path, 'catalog']);
  const target = Object.hasOwn(catalogs, targetId) ? catalogs[targetId] : undefined;
  if (!target) return;
  if (!own.type || !target.type) yield { path, message: 'a relation needs a `type` on both of its catalogs' };
  for (const [from, to] of Object.entries(on)) {
    const at = [...path, 'on', from];
    yield* checkKnown('column', from, own.columns, at);
    yield* checkKnown('column', to, target.columns, at);
    const [left, right] = [own.columns[from]?.type, target.columns[to]?.type];
    if (left && right && left !== right && !(isNumeric(left) && isNumeric(right))) {
      yield { path: at, message: `"${from}" is ${left} and "${to}" is ${right}. Give both columns one type` };
    }
  }
}
