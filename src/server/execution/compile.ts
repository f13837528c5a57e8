import {
  getArgumentValues,
  getNamedType,
  getVariableValues,
  GraphQLError,
  isAbstractType,
  isObjectType,
  Kind,
  parseType,
  TypeInfo,
  visit,
  visitWithTypeInfo,
  type ASTNode,
  type DocumentNode,
  type ExecutionResult,
  type FieldNode,
  type GraphQLField,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
  type VariableNode,
} from 'graphql';
import { compileQuery, isCompiledQuery } from 'graphql-jit';
import { locationOf } from './documents.js';

/** Compiling cannot give way to other requests, so this bounds how long it takes. */
const HEAVIEST = 400;
const OPAQUE = parseType('_Any');

export interface Compiled {
  /** Undefined when the variables are not valid: the plain executor then says why. */
  run(context: unknown, variables: Record<string, unknown>): Promise<ExecutionResult> | undefined;
  /** Roughly the amount of code, in fields. */
  weight: number;
}

interface Hoisted {
  definition: GraphQLField<unknown, unknown>;
  node: FieldNode;
  /** Argument name to the name of its stand-in variable. */
  names: [string, string][];
}

/**
 * Compiles a query with graphql-jit, or returns undefined where that would not pay or could differ from graphql-js.
 * graphql-jit cannot coerce a recursive input such as a filter, and reads a missing variable inside an argument as
 * null. So graphql-js works out each argument that has a variable, and the compiled code gets the result as it is.
 */
export function compile(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): Compiled | undefined {
  const fragments = document.definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION);
  const own: DocumentNode = { kind: Kind.DOCUMENT, definitions: [operation, ...fragments] };
  const weight = weightOf(schema, own, operation.selectionSet);
  if (weight > HEAVIEST || mayMixUpFields(schema, own)) return undefined;

  const hoisted: Hoisted[] = [];
  const compiled = compileQuery(schema, hoistArguments(schema, own, hoisted), undefined, {
    disableLeafSerialization: true,
  });
  if (!isCompiledQuery(compiled)) return undefined;

  const run: Compiled['run'] = (context, variables) => {
    const values =
      hoisted.length > 0 || operation.variableDefinitions?.length
        ? argumentValues(schema, operation, hoisted, variables)
        : {};
    return values && Promise.resolve(compiled.query(undefined, context, values)).then(withGraphQLErrors);
  };
  return { run, weight };
}

/** Roughly the amount of code: a selection on an interface is compiled once for each of its types. */
function weightOf(schema: GraphQLSchema, { definitions }: DocumentNode, selectionSet?: SelectionSetNode): number {
  const fields = Object.values(schema.getTypeMap()).flatMap((type) =>
    isObjectType(type) ? Object.values(type.getFields()) : [],
  );
  const branching = new Set(fields.filter(({ type }) => isAbstractType(getNamedType(type))).map(({ name }) => name));
  const fragments = new Map(
    definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );

  const weigh = (set?: SelectionSetNode): number =>
    (set?.selections ?? []).reduce((sum, node) => {
      // Its handling of @skip and @include across fragments is marked experimental.
      if (node.directives?.length) return Infinity;
      if (node.kind !== Kind.FIELD) {
        return sum + weigh((node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value))?.selectionSet);
      }
      if (['__schema', '__type'].includes(node.name.value) || node.alias?.value.startsWith('__')) return Infinity;
      return sum + 1 + weigh(node.selectionSet) * (branching.has(node.name.value) ? 4 : 1);
    }, 0);
  return weigh(selectionSet);
}

/**
 * graphql-jit files a field's selection under its path joined by `_`, and its resolver under its type and name joined by
 * nothing. Of two that read alike, one would get the other's.
 */
function mayMixUpFields(schema: GraphQLSchema, document: DocumentNode): boolean {
  const resolvers = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .flatMap((type) =>
      Object.values(type.getFields()).flatMap(({ name, resolve }) => (resolve ? type.name + name : [])),
    );
  let hasJoint = false;
  visit(document, { Field: ({ alias, name }) => void (hasJoint ||= /[^_]_/.test((alias ?? name).value)) });
  return hasJoint || new Set(resolvers).size < resolvers.length;
}

function hoistArguments(schema: GraphQLSchema, document: DocumentNode, hoisted: Hoisted[]): DocumentNode {
  const typeInfo = new TypeInfo(schema);
  const variables: VariableNode[] = [];
  const hoist = (node: FieldNode): FieldNode | undefined => {
    const definition = typeInfo.getFieldDef();
    if (!definition || !node.arguments?.some(hasVariable)) return undefined;
    const names: Hoisted['names'] = [];
    hoisted.push({ definition, node, names });
    const standIns = node.arguments.map((argument) => {
      const value: VariableNode = {
        kind: Kind.VARIABLE,
        name: { kind: Kind.NAME, value: `argument${variables.length}` },
      };
      variables.push(value);
      names.push([argument.name.value, value.name.value]);
      return { ...argument, value };
    });
    return { ...node, arguments: standIns };
  };
  return visit(visit(document, visitWithTypeInfo(typeInfo, { Field: { leave: hoist } })), {
    // graphql-jit takes an error's place from the first token of its field.
    Field: { leave: (node) => ({ ...node, loc: node.loc ?? { startToken: locationOf(node) } }) },
    OperationDefinition: (node) => ({
      ...node,
      variableDefinitions: variables.map((variable) => ({ kind: Kind.VARIABLE_DEFINITION, variable, type: OPAQUE })),
    }),
  });
}

function hasVariable(node: ASTNode): boolean {
  let found = false;
  visit(node, { Variable: () => void (found = true) });
  return found;
}

function argumentValues(
  schema: GraphQLSchema,
  operation: OperationDefinitionNode,
  hoisted: readonly Hoisted[],
  variables: Record<string, unknown>,
): Record<string, unknown> | undefined {
  const { coerced } = getVariableValues(schema, operation.variableDefinitions ?? [], variables, { maxErrors: 1 });
  if (!coerced) return undefined;
  const values: Record<string, unknown> = {};
  try {
    for (const { definition, node, names } of hoisted) {
      const given = getArgumentValues(definition, node, coerced);
      for (const [argument, variable] of names) if (given[argument] !== undefined) values[variable] = given[argument];
    }
    return values;
  } catch {
    return undefined;
  }
}

/** graphql-jit has an error class of its own, without the code of the error that it wraps. */
function withGraphQLErrors(result: ExecutionResult): ExecutionResult {
  if (!result.errors) return result;
  const errors = result.errors.map(({ message, path, locations, originalError }) =>
    Object.assign(new GraphQLError(message, { path, originalError }), { locations }),
  );
  return { ...result, errors };
}
