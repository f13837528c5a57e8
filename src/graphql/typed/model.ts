import type { GraphQLSchema } from 'graphql';
import type { CatalogShape, SchemaShape } from '../../config/catalog-shape.js';
import { ConfigError, type Problem } from '../../config/problems.js';
import type { TableColumn } from '../../query/tables/cells.js';
import { camelCase, constantCase } from './names.js';
import { OWN_TYPES, SHARED_TYPES } from './sdl.js';

/** A catalog that has a `type`, with the names that it gets in the schema. */
export interface TypedCatalog {
  id: string;
  description?: string;
  typeName: string;
  listField: string;
  rowField: string;
  groupOrderType: string;
  writableField: string;
  columns: TypedColumn[];
  relations: Relation[];
}

export interface TypedColumn extends TableColumn {
  description?: string;
  field: string;
  enumValue: string;
}

export interface Relation {
  field: string;
  description?: string;
  isMany: boolean;
  target: TypedCatalog;
  on: { own: TypedColumn; other: TypedColumn }[];
}

/** graphql-js would find an inherited member, such as `constructor`, in every variable that leaves it out. */
const RESERVED_FIELDS = ['id', 'entry', 'and', 'or', 'not', ...Object.getOwnPropertyNames(Object.prototype)];

/** The names of one scope, each of which can be given once. */
class Scope {
  private readonly owners: Map<string, string>;

  constructor(
    reserved: readonly string[],
    private readonly problems: Problem[],
  ) {
    this.owners = new Map(reserved.map((name) => [name, 'the gateway']));
  }

  /** Only the first clash of one setting is reported, as the others follow from it. */
  claim(names: readonly string[], path: Problem['path'], advice: string): boolean {
    const taken = names.find((name) => this.owners.has(name));
    if (taken) {
      this.problems.push({ path, message: `the name ${taken} is taken by ${this.owners.get(taken)}. ${advice}` });
      return false;
    }
    for (const name of names) this.owners.set(name, path.join('.'));
    return true;
  }

  /** For a name that a released configuration may have taken for itself, which then keeps it. */
  claimFree(name: string): string {
    if (this.owners.has(name)) return this.claimFree(`${name}_`);
    this.owners.set(name, 'the gateway');
    return name;
  }
}

/** Throws a `ConfigError` for each name that cannot be made, or that `fixed` or another setting has already. */
export function typedCatalogsOf({ catalogs, server }: SchemaShape, fixed: GraphQLSchema): TypedCatalog[] {
  const problems: Problem[] = [];
  const types = new Scope([...Object.keys(fixed.getTypeMap()), ...SHARED_TYPES, 'Node', 'Subscription'], problems);
  const fixedQueries = Object.keys(fixed.getQueryType()?.getFields() ?? {});
  const queries = new Scope([...fixedQueries, '_service', '_entities', ...(server.relay ? ['node'] : [])], problems);
  const mutations = new Scope(Object.keys(fixed.getMutationType()?.getFields() ?? {}), problems);

  const named = Object.entries(catalogs).flatMap(([id, shape]) => {
    const { type: typeName, description } = shape;
    if (!typeName) return [];
    const path = ['catalogs', id];
    const rowField = camelCase(typeName) ?? typeName;
    const claims = [
      [types, OWN_TYPES.map((suffix) => typeName + suffix)],
      [queries, [rowField]],
      [mutations, [`create${typeName}`, `update${typeName}`]],
    ] as const;
    claims.every(([scope, names]) => scope.claim(names, [...path, 'type'], 'Set another `type`.'));

    const listField = shape.as ?? camelCase(id) ?? '';
    const advice = "Set the catalog's `as` to another name for its list.";
    if (listField) queries.claim([listField, `${listField}Aggregate`, `${listField}Values`], path, advice);
    else problems.push({ path, message: `no GraphQL name can be made of its id. ${advice}` });
    return { id, description, typeName, listField, rowField, ...fieldsOf(shape, path, problems) };
  });
  if (problems.length > 0) throw ConfigError.listing(problems);
  const typed = named.map((catalog): TypedCatalog => ({
    ...catalog,
    groupOrderType: types.claimFree(`${catalog.typeName}GroupOrder`),
    relations: [],
  }));
  for (const catalog of typed) catalog.relations = relationsOf(catalog, catalogs[catalog.id]?.relations ?? {}, typed);
  return typed;
}

function fieldsOf(
  shape: CatalogShape,
  catalogPath: Problem['path'],
  problems: Problem[],
): Pick<TypedCatalog, 'columns' | 'writableField'> {
  const fields = new Scope(RESERVED_FIELDS, problems);
  const enumValues = new Scope([], problems);
  const columns = Object.entries(shape.columns).map(([name, { type, multiValue, description, as }]) => {
    const path = [...catalogPath, 'columns', name];
    const field = as ?? camelCase(name) ?? '';
    const enumValue = constantCase(field);
    const advice = "Set the column's `as`, in the form { type: …, as: otherName }.";
    if (!field) problems.push({ path, message: `no GraphQL name can be made of it. ${advice}` });
    else if (fields.claim([field], path, advice)) enumValues.claim([enumValue], path, advice);
    return { name, type, isMultiValue: multiValue, description, field, enumValue };
  });
  for (const name of Object.keys(shape.relations)) {
    fields.claim([name], [...catalogPath, 'relations', name], 'Give the relation another name.');
  }
  return { columns, writableField: fields.claimFree('writableColumns') };
}

function relationsOf(own: TypedCatalog, shapes: CatalogShape['relations'], all: TypedCatalog[]): Relation[] {
  return Object.entries(shapes).map(([field, { catalog, on, many, description }]) => {
    const target = checked(all.find(({ id }) => id === catalog));
    const pairs = Object.entries(on).map(([from, to]) => ({
      own: checked(own.columns.find(({ name }) => name === from)),
      other: checked(target.columns.find(({ name }) => name === to)),
    }));
    return { field, description, isMany: many, target, on: pairs };
  });
}

/** The column that a value of the catalog's enum stands for. */
export function columnOf({ columns }: TypedCatalog, enumValue: string): TypedColumn {
  return checked(columns.find((column) => column.enumValue === enumValue));
}

/** For what the configuration's checks, or the schema, have made sure of. */
export function checked<T>(found: T | undefined): T {
  if (found === undefined) throw new Error('A typed catalog names something that does not exist.');
  return found;
}
