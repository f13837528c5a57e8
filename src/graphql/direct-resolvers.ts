import { isInterfaceType, type GraphQLFieldResolver, type GraphQLObjectType, type GraphQLSchema } from 'graphql';
import { getMetadataStorage } from 'type-graphql';

type Resolver = GraphQLFieldResolver<unknown, unknown, Record<string, unknown>>;
type Method = (...parameters: unknown[]) => unknown;
type Parameter = ReturnType<typeof getMetadataStorage>['params'][number];

const NOTHING: Resolver = () => undefined;

/**
 * Calls each `@FieldResolver` method without type-graphql's wrapper, which sorts its parameter list on every call
 * and makes a promise for every argument. A list pays that for each field of each row. The gateway uses
 * none of what the wrapper offers: middleware, validation, a container, `this`, or inputs as class instances.
 */
export function callFieldResolversDirectly(schema: GraphQLSchema): void {
  const { fieldResolvers, params, objectTypes, interfaceTypes } = getMetadataStorage();
  for (const { target, methodName, schemaName, getObjectType } of fieldResolvers) {
    const owner = [...objectTypes, ...interfaceTypes].find((type) => type.target === getObjectType?.());
    const type = owner && schema.getType(owner.name);
    const own = params.filter((parameter) => parameter.target === target && parameter.methodName === methodName);
    const pickers = own.sort((a, b) => a.index - b.index).map(pickerOf);
    const [a = NOTHING, b = NOTHING, c = NOTHING, d = NOTHING, ...more] = pickers;
    const method = (target.prototype as Record<string, Method>)[methodName];
    if (!type || !method || more.length > 0 || pickers.includes(undefined)) continue;

    const resolve: Resolver = (root, args, context, info) =>
      method(
        a(root, args, context, info),
        b(root, args, context, info),
        c(root, args, context, info),
        d(root, args, context, info),
      );
    for (const object of isInterfaceType(type) ? schema.getPossibleTypes(type) : [type as GraphQLObjectType]) {
      const field = object.getFields()[schemaName];
      if (field) field.resolve = resolve;
    }
  }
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
