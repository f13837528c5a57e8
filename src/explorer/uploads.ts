import {
  getNamedType,
  getNullableType,
  isInputObjectType,
  isListType,
  typeFromAST,
  type GraphQLSchema,
  type GraphQLType,
  type OperationDefinitionNode,
} from 'graphql';

/** Where an operation's variables take a file, or a list of them. */
export interface UploadPlace {
  path: string[];
  isList: boolean;
}

export interface Attachment extends UploadPlace {
  files: File[];
}

type Members = Record<string, unknown>;

/** Also finds the places inside input objects, but not those in a list of objects. */
export function uploadPlaces(schema: GraphQLSchema, operation: OperationDefinitionNode): UploadPlace[] {
  const placesIn = (type: GraphQLType | undefined, path: string[], seen: Set<GraphQLType>): UploadPlace[] => {
    const nullable = getNullableType(type);
    if (getNamedType(type)?.name === 'Upload') return [{ path, isList: isListType(nullable) }];
    if (!isInputObjectType(nullable) || seen.has(nullable)) return [];
    seen.add(nullable);
    return Object.values(nullable.getFields()).flatMap((field) => placesIn(field.type, [...path, field.name], seen));
  };
  return (operation.variableDefinitions ?? []).flatMap(({ variable, type }) =>
    placesIn(typeFromAST(schema, type), [variable.name.value], new Set()),
  );
}

/** A request in the form of the GraphQL multipart specification. */
export function multipartOf(operation: { variables?: Members }, attachments: readonly Attachment[]): FormData {
  let { variables } = operation;
  const parts: { place: string; file: File }[] = [];
  for (const { path, isList, files } of attachments) {
    variables = withValue(variables, path, isList ? files.map(() => null) : null) as Members;
    const place = ['variables', ...path].join('.');
    parts.push(...files.map((file, index) => ({ file, place: isList ? `${place}.${index}` : place })));
  }
  const form = new FormData();
  form.set('operations', JSON.stringify({ ...operation, variables }));
  form.set('map', JSON.stringify(Object.fromEntries(parts.map(({ place }, index) => [index, [place]]))));
  parts.forEach(({ file }, index) => form.set(String(index), file));
  return form;
}

function withValue(within: unknown, [name, ...rest]: string[], value: unknown): unknown {
  if (name === undefined) return value;
  const members = (within ?? {}) as Members;
  return { ...members, [name]: withValue(members[name], rest, value) };
}
