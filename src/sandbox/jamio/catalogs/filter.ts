import { Decimal } from 'decimal.js';
import { z } from 'zod';
import { compare, type Comparable } from '../../common/ordering.js';
import { invalid } from '../errors.js';
import type { JamioFieldType, Reference, Scalar } from '../model.js';
import type { JamioDeviations } from '../settings.js';
import { isNumeric, readScalar, scalarsOf } from '../values.js';
import type { Column, Table } from './tables.js';

interface Condition {
  Subject: string;
  Predicate: string;
  NegatePredicate?: boolean | null;
  Complement?: unknown;
}

export type Filter = Condition | { Filters: Filter[]; Operator?: 'AND' | 'OR' | null };

export const filterSchema: z.ZodType<Filter> = z.union([
  z.object({ Filters: z.array(z.lazy(() => filterSchema)), Operator: z.enum(['AND', 'OR']).nullish() }),
  z.object({
    Subject: z.string(),
    Predicate: z.string(),
    NegatePredicate: z.boolean().nullish(),
    Complement: z.unknown().optional(),
  }),
]);

const TEXT_PREDICATES = new Map<string, (text: string, complement: string) => boolean>([
  ['EqualsTo', (text, complement) => text === complement],
  ['Contains', (text, complement) => text.includes(complement)],
  ['BeginsWith', (text, complement) => text.startsWith(complement)],
]);

const ORDER_PREDICATES = new Map<string, (order: number) => boolean>([
  ['EqualsTo', (order) => order === 0],
  ['IsGreaterThan', (order) => order > 0],
  ['GreatherThanOrEqual', (order) => order >= 0],
  ['IsLessThan', (order) => order < 0],
  ['LessThanOrEqual', (order) => order <= 0],
]);

export function rowTest(filter: Filter, table: Table, deviations: JamioDeviations): (row: object) => boolean {
  if ('Filters' in filter) {
    if (filter.Filters.length === 0) invalid('A FilterGroup needs at least one filter');
    const tests = filter.Filters.map((member) => rowTest(member, table, deviations));
    return (row) => (filter.Operator === 'OR' ? tests.some((test) => test(row)) : tests.every((test) => test(row)));
  }
  const column = subjectOf(filter, table);
  const test = valueTest(filter, column.type, deviations);
  return (row) => {
    const values = scalarsOf(column.of(row));
    if (!filter.NegatePredicate) return values.some(test);
    return values.length === 0 ? !deviations.negationDropsBlanks : !values.some(test);
  };
}

export function testedColumns(filter: Filter, table: Table): Column<object>[] {
  return 'Filters' in filter
    ? filter.Filters.flatMap((member) => testedColumns(member, table))
    : [subjectOf(filter, table)];
}

/** A row's own name can be tested, though it is no column. */
function subjectOf({ Subject }: Condition, table: Table): Column<object> {
  const column = table.columns.get(Subject);
  if (!column && Subject !== 'Name') invalid(`${Subject} is not a column of ${table.name}`);
  return column ?? { type: 'String', of: (row) => table.nameOf(row) };
}

export function comparable(value: Scalar, type: JamioFieldType): Comparable {
  if (typeof value === 'object') return value.Name;
  return typeof value === 'string' && isNumeric(type) ? new Decimal(value) : value;
}

function valueTest(
  condition: Condition,
  type: JamioFieldType,
  deviations: JamioDeviations,
): (value: Scalar) => boolean {
  const { Subject, Predicate, Complement } = condition;
  const complementAs = (expected: JamioFieldType): Scalar =>
    readScalar(Complement, expected, `Complement of ${Subject}`);
  const unsupported = (): never => invalid(`${Predicate} is not a predicate for ${Subject}, of type ${type}`);

  if (type === 'Reference' && Predicate === 'IsReferenceOf') {
    const { Url } = complementAs('Reference') as Reference;
    return (value) => (value as Reference).Url === Url;
  }
  if (type === 'String' || type === 'Memo' || type === 'Reference') {
    const holds = TEXT_PREDICATES.get(Predicate) ?? unsupported();
    const fold = (text: string): string => (deviations.caseSensitiveText ? text : text.toLowerCase());
    const complement = fold(complementAs('String') as string);
    return (value) => holds(fold(comparable(value, type) as string), complement);
  }
  if (type === 'Boolean' && Predicate !== 'EqualsTo') unsupported();
  const holds = ORDER_PREDICATES.get(Predicate) ?? unsupported();
  const complement = comparable(complementAs(isNumeric(type) ? 'Decimal' : type), type);
  return (value) => holds(compare(comparable(value, type), complement));
}
