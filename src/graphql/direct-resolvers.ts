import { isInterfaceType, type GraphQLFieldResolver, type GraphQLObjectType, type GraphQLSchema } from 'graphql';
import { getMetadataStorage } from 'type-graphql';

type Resolver = GraphQLFieldResolver<unknown, unknown, Record<string, unknown>>;
type Method = (...parameters: unknown[]) => unknown;
type Metadata = ReturnType<typeof getMetadataStorage>;
type Declared = Metadata['queries' | 'fieldResolvers'][number];
type Parameter = Metadata['params'][number];

const NOTHING: Resolver = () => undefined;

/**
 * Calls each `@Query` and `@FieldResolver` method without type-graphql's wrapper, which sorts its parameters and copies
 * its inputs on every call, with a promise for each. A list pays that for each field of each row. Such a method
 * gets no `this`, and its inputs are plain objects. One that has middleware, of its own or its class's, keeps the wrapper.
 */
export function callResolversDirectly(schema: GraphQLSchema, resolvers: readonly object[]): void {
  const { queries, fieldResolvers, objectTypes, interfaceTypes } = getMetadataStorage();
  refuseIgnoredGuards(schema, resolvers);
  const resolveDirectly = (typeName: string | undefined, declared: Declared): void => {
    const type = typeName && schema.getType(typeName);
    const resolve = resolverOf(declared);
    if (!type || !resolve || !resolvers.includes(declared.target)) return;
    for (const object of isInterfaceType(type) ? schema.getPossibleTypes(type) : [type as GraphQLObjectType]) {
      const field = object.getFields()[declared.schemaName];
      if (field) field.resolve = resolve;
    }
  };
  for (const query of queries) resolveDirectly('Query', query);
  for (const field of fieldResolvers) {
    const owner = [...objectTypes, ...interfaceTypes].find(({ target }) => target === field.getObjectType?.());
    resolveDirectly(owner?.name, field);
  }
}

/** type-graphql would pass over these without a word: a plain property has no resolver, and the schema no `authChecker`. */
function refuseIgnoredGuards(schema: GraphQLSchema, resolvers: readonly object[]): void {
  const metadata = getMetadataStorage();
  const { objectTypes, interfaceTypes, middlewares, resolverMiddlewares, authorizedFields, authorizedResolver } =
    metadata;
  const types = [...objectTypes, ...interfaceTypes]
    .filter(({ name }) => schema.getType(name))
    .map(({ target }) => target);
  const [ignored] = [
    ...[...middlewares, ...resolverMiddlewares].filter(({ target }) => types.includes(target)),
    ...[...authorizedFields, ...authorizedResolver].filter(({ target }) => [...types, ...resolvers].includes(target)),
  ];
  if (ignored) throw new Error(`A guard on ${ignored.target.name} would not run. Put @UseMiddleware on a resolver.`);
}

/** Undefined for a method that needs the wrapper. */
function resolverOf({ target, methodName }: Declared): Resolver | undefined {
  const { middlewares, resolverMiddlewares } = getMetadataStorage();
  const own = middlewares.filter(({ fieldName }) => fieldName === methodName);
  if ([...own, ...resolverMiddlewares].some((middleware) => middleware.target === target)) return undefined;

  const pickers = getMetadataStorage()
    .params.filter((parameter) => parameter.target === target && parameter.methodName === methodName)
    .sort((a, b) => a.index - b.index)
    .map(pickerOf);
  const [a = NOTHING, b = NOTHING, c = NOTHING, d = NOTHING, ...more] = pickers;
  const method = (target.prototype as Record<string, Method>)[methodName];
  if (!method || more.length > 0 || pickers.includes(undefined)) return undefined;
  return (root, args, context, info) =>
    method(
      a(root, args, context, info),
      b(root, args, context, info),
      c(root, args, context, info),
      d(root, args, context, info),
    );
}

function pickerOf(parameter: Parameter): Resolver | undefined {
  switch (parameter.kind) {
    case 'root':
      return (root) => root;
    case 'arg':
      return (_root, args) => args[parameter.name];
    case 'args':
      return (_root, args) => args;
    case 'context':
      return (_root, _args, context) => context;
    case 'info':
      return (_root, _args, _context, info) => info;
    default:
      return undefined;
  }
}
