import {
  getNamedType,
  getOperationAST,
  Kind,
  OperationTypeNode,
  parse,
  type DocumentNode,
  type GraphQLSchema,
} from 'graphql';

/** These change nothing that a repeat could double. Nor does any mutation that returns a `Session`. */
const ABOUT_SESSIONS = ['beginSignIn', 'signOut'];

/** What kinds of mutation a request asks for. None, if it is a query or cannot be parsed. */
export function mutationsOf(
  schema: GraphQLSchema,
  query: unknown,
  operationName: unknown,
): { writes: boolean; signsIn: boolean } {
  const fields = schema.getMutationType()?.getFields() ?? {};
  const names = rootFieldsOf(query, operationName).filter((name) => name in fields);
  const givesSession = (name: string): boolean => getNamedType(fields[name]?.type)?.name === 'Session';
  return {
    writes: names.some((name) => !givesSession(name) && !ABOUT_SESSIONS.includes(name)),
    signsIn: names.some(givesSession),
  };
}

function rootFieldsOf(query: unknown, operationName: unknown): string[] {
  const document = parseOrNot(query);
  const operation = document && getOperationAST(document, typeof operationName === 'string' ? operationName : null);
  if (!document || operation?.operation !== OperationTypeNode.MUTATION) return [];

  const fragments = new Map(
    document.definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
  const names: string[] = [];
  const selectionSets = new Set([operation.selectionSet]);
  for (const { selections } of selectionSets) {
    for (const node of selections) {
      const fragment = node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node;
      if (fragment?.kind === Kind.FIELD) names.push(fragment.name.value);
      else if (fragment) selectionSets.add(fragment.selectionSet);
    }
  }
  return names;
}

function parseOrNot(query: unknown): DocumentNode | undefined {
  try {
    return typeof query === 'string' ? parse(query, { noLocation: true }) : undefined;
  } catch {
    return undefined;
  }
}
