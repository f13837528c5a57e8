import {
  getNamedType,
  isIntrospectionType,
  isLeafType,
  isObjectType,
  Kind,
  type FieldNode,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  type SelectionSetNode,
} from 'graphql';
import { andThen } from '../model/maybe-promise.js';
import type { Context } from './context.js';
import { charactersIn, type ResultMeter } from './result-meter.js';

/** Planning a list takes about as long as resolving this many values, whatever it then finds. */
const VALUES_PER_LIST = 250;
/** What these count for in a turn, where the dear ones matter. */
const TURN_VALUES = { list: 4000, expression: 20 };
const FEWEST_ROWS = 100;
/** A list of more values may be split between turns. */
const UNSPLIT_VALUES = 2000;

type Field = GraphQLField<unknown, Context>;
type Resolver = GraphQLFieldResolver<unknown, Context, Record<string, unknown>>;

/** What is selected on an object. */
interface Shape {
  keys: number;
  characters: number;
  /** Of resolving it and all that is below it, in values. */
  work: number;
}

const shapes = new WeakMap<readonly FieldNode[], Shape>();

/** Has every resolver report to the request's `ResultMeter`. A plain scalar property is counted with its object. */
export function withMeteredResolvers(schema: GraphQLSchema): GraphQLSchema {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    for (const field of Object.values<Field>(type.getFields())) {
      const isLeaf = isLeafType(getNamedType(field.type));
      if (isLeaf && !field.resolve && !String(field.type).includes('[')) continue;
      const own = resolverOf(field);
      const resolve = type === schema.getMutationType() ? noted(own) : rationed(field, own);
      field.resolve = isLeaf ? meteredScalars(resolve) : meteredObjects(resolve);
    }
  }
  return schema;
}

/** Its own, or else one that reads the parent's property. */
export function resolverOf({ name, resolve }: Field): GraphQLFieldResolver<unknown, Context> {
  return resolve ?? ((parent) => (parent as Record<string, unknown>)[name]);
}

// The two wrappers are apart, and hold no closure, so that compiled code can take them in. A scalar's `info` then need
// not be allocated, which a list would do for each cell.

function meteredScalars(resolve: Resolver): Resolver {
  return (parent, args, context, info) => {
    const meter = context.result;
    if (meter.halted) return meter.halted;
    let value: unknown;
    try {
      value = resolve(parent, args, context, info);
    } catch (error) {
      return failed(error, meter);
    }
    return value instanceof Promise ? awaitScalars(value, meter) : countScalars(value, meter);
  };
}

function meteredObjects(resolve: Resolver): Resolver {
  return (parent, args, context, info) => {
    const meter = context.result;
    if (meter.halted) return meter.halted;
    let value: unknown;
    try {
      value = resolve(parent, args, context, info);
    } catch (error) {
      return failed(error, meter);
    }
    const shape = shapes.get(info.fieldNodes) ?? shapeOf(info.fieldNodes, info.fragments);
    return value instanceof Promise ? awaitObjects(value, meter, shape) : countObjects(value, meter, shape, false);
  };
}

function awaitScalars(pending: Promise<unknown>, meter: ResultMeter): Promise<unknown> {
  return pending.then(
    (value) => countScalars(value, meter),
    (error) => failed(error, meter),
  );
}

function awaitObjects(pending: Promise<unknown>, meter: ResultMeter, shape: Shape): Promise<unknown> {
  return pending.then(
    (value) => countObjects(value, meter, shape, true),
    (error) => failed(error, meter),
  );
}

function failed(error: unknown, meter: ResultMeter): Promise<never> {
  meter.countError(error);
  if (meter.halted) return meter.halted;
  throw error;
}

function noted(resolve: Resolver): Resolver {
  return (parent, args, context, info) => {
    context.result.mutations.push(String(info.path.key));
    return resolve(parent, args, context, info);
  };
}

/** A field that reads many rows waits until there is room for them. */
function rationed({ args: declared }: Field, resolve: Resolver): Resolver {
  const takes = (name: string): boolean => declared.some((argument) => argument.name === name);
  const ids = ['ids', 'representations'].find(takes);
  if (!ids && !takes('filter')) return resolve;
  return (parent, args, context, info) => {
    const meter = context.result;
    const rows = ids ? (args[ids] as unknown[]).length : Math.max(Number(args.last ?? args.first ?? 0), FEWEST_ROWS);
    if (!ids) meter.count(VALUES_PER_LIST, 0);
    const read = (): unknown =>
      andThen(meter.turnFor(ids ? rows : TURN_VALUES.list), () => resolve(parent, args, context, info));
    return meter.withRoomFor(rows, read);
  };
}

function countScalars(value: unknown, meter: ResultMeter): unknown {
  if (typeof value === 'string') meter.count(0, value.length);
  else if (typeof value === 'object' && value !== null) {
    if (Array.isArray(value)) countErrorsIn(value, meter);
    meter.count(Array.isArray(value) ? value.length : 0, charactersIn(value));
  }
  return meter.halted ?? value;
}

function countObjects(value: unknown, meter: ResultMeter, shape: Shape, wasAwaited: boolean): unknown {
  if (value === null || value === undefined) return meter.halted ?? value;
  if (Array.isArray(value)) return countList(value, meter, shape);
  meter.count(shape.keys, shape.characters);
  // One that was at hand had its turn with its parent.
  return meter.halted ?? (wasAwaited ? afterTurn(value, meter.turnFor(shape.work)) : value);
}

function countList(items: unknown[], meter: ResultMeter, { keys, characters, work }: Shape): unknown {
  meter.count(items.length * (1 + keys), items.length * characters);
  countErrorsIn(items, meter);
  if (meter.halted) return meter.halted;
  if (items.length * work <= UNSPLIT_VALUES) return afterTurn(items, meter.turnFor(items.length * work));
  return items.map((item) => afterTurn(item, meter.turnFor(work)));
}

function countErrorsIn(items: unknown[], meter: ResultMeter): void {
  for (const item of items) if (item instanceof Error) meter.countError(item);
}

function afterTurn(value: unknown, turn: Promise<void> | undefined): unknown {
  return turn ? turn.then(() => value) : value;
}

function shapeOf(fieldNodes: readonly FieldNode[], fragments: GraphQLResolveInfo['fragments']): Shape {
  const keys = new Set<string>();
  let work = 0;
  const walk = (selectionSet: SelectionSetNode | undefined, isOwn: boolean): void => {
    for (const node of selectionSet?.selections ?? []) {
      if (node.kind === Kind.FIELD) {
        work += ['evaluate', 'render'].includes(node.name.value) ? TURN_VALUES.expression : 1;
        if (isOwn) keys.add((node.alias ?? node.name).value);
        walk(node.selectionSet, false);
      } else walk((node.kind === Kind.INLINE_FRAGMENT ? node : fragments[node.name.value])?.selectionSet, isOwn);
    }
  };
  for (const { selectionSet } of fieldNodes) walk(selectionSet, true);
  const shape = { keys: keys.size, characters: [...keys].reduce((sum, key) => sum + key.length + 4, 0), work };
  shapes.set(fieldNodes, shape);
  return shape;
}
