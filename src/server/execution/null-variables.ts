import {
  isNonNullType,
  separateOperations,
  TypeInfo,
  visit,
  visitWithTypeInfo,
  type DocumentNode,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from 'graphql';
import { remember } from '../../model/collections.js';
import { badInput, type GatewayError } from '../../model/errors.js';

const needingValues = new WeakMap<OperationDefinitionNode, Set<string>>();

/** A default lets a nullable variable stand where null may not. If it is then sent as null, its field fails in every row. */
export function wronglyNull(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Record<string, unknown>,
): GatewayError | undefined {
  const isWrong = (name: string): boolean =>
    variables[name] === null &&
    remember(needingValues, operation, () => inNonNullPlaces(schema, document, operation)).has(name);
  const name = Object.keys(variables).find(isWrong);
  return name
    ? badInput(`The variable $${name} is null, but stands where a value is needed. Leave it out to get the default.`)
    : undefined;
}

function inNonNullPlaces(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): Set<string> {
  const [names, typeInfo] = [new Set<string>(), new TypeInfo(schema)];
  const own = separateOperations(document)[operation.name?.value ?? ''] ?? document;
  visit(
    own,
    visitWithTypeInfo(typeInfo, {
      Variable: ({ name }) => void (isNonNullType(typeInfo.getInputType()) && names.add(name.value)),
    }),
  );
  return names;
}
