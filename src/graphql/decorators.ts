import 'reflect-metadata';
import { Arg, Directive, Field, ObjectType, registerEnumType } from 'type-graphql';

// Shorter forms of type-graphql's decorators that make a description hard to forget.

export type TypeThunk = NonNullable<Parameters<typeof Arg>[1] & (() => unknown)>;

export type ParameterDecorator = ReturnType<typeof Arg>;

export function Required(type: TypeThunk, description: string, defaultValue?: unknown): PropertyDecorator {
  return Field(type, { description, defaultValue });
}

export function Optional(type: TypeThunk, description: string): PropertyDecorator {
  return Field(type, { description, nullable: true });
}

export function RequiredArg(
  name: string,
  type: TypeThunk,
  description: string,
  defaultValue?: unknown,
): ParameterDecorator {
  return Arg(name, type, { description, defaultValue });
}

export function OptionalArg(name: string, type: TypeThunk, description: string): ParameterDecorator {
  return Arg(name, type, { description, nullable: true });
}

/** A type that other subgraphs may define too. */
export function ValueType(name: string, description: string): ClassDecorator {
  return (target) => {
    Directive('@shareable')(target);
    ObjectType(name, { description, simpleResolvers: true })(target);
  };
}

/** A type that other subgraphs can point to by its id. */
export function EntityType(name: string, description: string, implemented?: abstract new () => object): ClassDecorator {
  return (target) => {
    Directive('@key(fields: "id")')(target);
    ObjectType(name, { description, simpleResolvers: true, implements: implemented })(target);
  };
}

export function enumOf<Value extends string>(name: string, description: string, values: Record<Value, string>): object {
  const entries = Object.entries<string>(values);
  const members = Object.fromEntries(entries.map(([value]) => [value, value]));
  const valuesConfig = Object.fromEntries(entries.map(([value, meaning]) => [value, { description: meaning }]));
  registerEnumType(members, { name, description, valuesConfig });
  return members;
}
