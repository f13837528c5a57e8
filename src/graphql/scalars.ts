import { GraphQLError, GraphQLScalarType, Kind, print, valueFromASTUntyped, type ValueNode } from 'graphql';
import { isSafeNumber } from 'lossless-json';
import { quote } from '../model/errors.js';
import { isDate, toInstant, toTime } from '../model/time.js';
import { isReference, toValue } from '../model/values.js';

/** The model keeps values in their output form, so only input needs any work. */
function scalar(
  name: string,
  description: string,
  expected: string,
  parse: (input: unknown) => unknown,
): GraphQLScalarType {
  const parseValue = (input: unknown, node?: ValueNode): unknown => {
    const value = parse(input);
    if (value !== undefined) return value;
    const message = `${name} expects ${expected}, but got ${node ? print(node) : quote(input)}.`;
    throw new GraphQLError(message, { nodes: node, extensions: { code: 'BAD_USER_INPUT' } });
  };
  return new GraphQLScalarType({
    name,
    description,
    serialize: (value) => value,
    parseValue: (input) => parseValue(input),
    parseLiteral(node, variables) {
      // A number that a double would round keeps its digits.
      const isLong = (node.kind === Kind.INT || node.kind === Kind.FLOAT) && !isSafeNumber(node.value);
      return parseValue(isLong ? node.value : valueFromASTUntyped(node, variables), node);
    },
  });
}

export const ValueScalar = scalar(
  'Value',
  'One field value. On output: TEXT a string; INTEGER a number; DECIMAL an exact string without trailing zeros ' +
    '("1250.5"); BOOLEAN a boolean; DATE "2026-03-31"; DATE_TIME RFC 3339 in UTC; TIME "14:05:00"; REFERENCE ' +
    '{ id, name }. Input takes the same, a number as number or string, a reference as its id.',
  'a string, a number, a boolean or a reference',
  (input) => (typeof input !== 'object' || isReference(input) ? input : undefined),
);

export const DateTimeScalar = scalar(
  'DateTime',
  'RFC 3339 with an offset; UTC on output.',
  'a date-time with an offset, such as "2026-03-31T14:05:00Z"',
  (input) => (typeof input === 'string' ? toInstant(input) : undefined),
);

export const DayScalar = scalar(
  'Day',
  'A calendar date: "2026-03-31".',
  'a date as YYYY-MM-DD, such as "2026-03-31"',
  (input) => (typeof input === 'string' && isDate(input) ? input : undefined),
);

export const SafeIntScalar = scalar(
  'SafeInt',
  'A whole number up to 2^53, for sizes that overflow Int.',
  'a whole number up to 2^53',
  (input) => (Number.isSafeInteger(input) ? input : undefined),
);

export const DecimalScalar = scalar(
  'Decimal',
  'An exact number: a string without trailing zeros on output. Input takes a number too.',
  'a number with a point and no grouping, such as 1234.50',
  (input) => toValue(input, 'DECIMAL'),
);

export const TimeScalar = scalar(
  'Time',
  'A time of day: "14:05:00".',
  'a time as HH:MM:SS, such as "14:05:00"',
  (input) => (typeof input === 'string' ? toTime(input) : undefined),
);

export const JsonScalar = scalar('JSON', 'Any JSON value.', 'JSON', (input) => input);
