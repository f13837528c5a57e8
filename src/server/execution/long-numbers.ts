import {
  getNamedType,
  GraphQLFloat,
  isInputObjectType,
  typeFromAST,
  visit,
  type DocumentNode,
  type GraphQLSchema,
  type GraphQLType,
  type OperationDefinitionNode,
} from 'graphql';
import { isSafeNumber } from 'lossless-json';
import { remember } from '../../model/collections.js';
import { isRecord } from '../../model/json.js';

const literals = new WeakMap<DocumentNode, Set<string>>();

/** The numbers in an operation's text that a double would round. */
export function longLiteralsIn(document: DocumentNode): ReadonlySet<string> {
  return remember(literals, document, () => {
    const found = new Set<string>();
    const note = ({ value }: { value: string }): void => void (isSafeNumber(value) || found.add(value));
    visit(document, { IntValue: note, FloatValue: note });
    return found;
  });
}

/** A long number was kept as a string of its digits. Where a Float is wanted, it is rounded after all. */
export function withFloatsRounded(
  schema: GraphQLSchema,
  { variableDefinitions = [] }: OperationDefinitionNode,
  variables: Record<string, unknown>,
  longNumbers: ReadonlySet<string>,
): Record<string, unknown> {
  const roundMembers = (members: object, typeOf: (name: string) => GraphQLType | undefined): Record<string, unknown> =>
    Object.fromEntries(Object.entries(members).map(([name, value]) => [name, round(value, typeOf(name))]));
  const round = (value: unknown, type: GraphQLType | undefined): unknown => {
    const named = getNamedType(type);
    if (Array.isArray(value)) return value.map((item) => round(item, type));
    if (isInputObjectType(named) && isRecord(value)) {
      return roundMembers(value, (name) => named.getFields()[name]?.type);
    }
    return named === GraphQLFloat && typeof value === 'string' && longNumbers.has(value) ? Number(value) : value;
  };
  const types = new Map(
    variableDefinitions.map(({ variable, type }) => [variable.name.value, typeFromAST(schema, type)]),
  );
  return roundMembers(variables, (name) => types.get(name));
}
