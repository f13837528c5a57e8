import { readFileSync } from 'node:fs';
import {
  buildSchema,
  findBreakingChanges,
  isEnumType,
  isIntrospectionType,
  printSchema,
  validateSchema,
} from 'graphql';
import { expect, it } from 'vitest';
import { api, served } from './schemas.js';

it('is valid', () => {
  expect(validateSchema(served)).toEqual([]);
});

it('describes every type, field, argument and enum value', () => {
  const types = Object.values(api.getTypeMap()).filter((type) => !isIntrospectionType(type));
  const parts = types.flatMap((type) => {
    const members: any[] = isEnumType(type)
      ? [...type.getValues()]
      : 'getFields' in type
        ? Object.values(type.getFields())
        : [];
    return [type, ...members, ...members.flatMap(({ args = [] }) => args)].map(({ name, description }) => ({
      name: `${type.name} ${name}`,
      description,
    }));
  });
  expect(parts.length).toBeGreaterThan(500);
  expect(parts.filter(({ description }) => !description).map(({ name }) => name)).toEqual([]);
});

it('keeps everything that the first release has', () => {
  const released = buildSchema(readFileSync(new URL('release-0.1.graphql', import.meta.url), 'utf8'));
  expect(findBreakingChanges(released, buildSchema(printSchema(api)))).toEqual([]);
});
