import {
  getNamedType,
  isAbstractType,
  isObjectType,
  type FieldNode,
  type GraphQLField,
  type GraphQLSchema,
} from 'graphql';
import { remember } from '../../model/collections.js';
import type { Field } from '../../model/entry.js';
import { asError } from '../../model/errors.js';
import { andThen } from '../../model/maybe-promise.js';
import { errorIn } from '../../model/unreadable.js';
import { fieldOf, isFilled } from '../../query/tables/cells.js';
import type { Context } from '../context.js';
import { Selection } from '../look-ahead.js';
import { resolverOf } from '../metered-resolvers.js';
import type { ResultMeter } from '../result-meter.js';
import type { TypedCatalog, TypedColumn } from './model.js';
import { TypedRow, type Resolver } from './rows.js';

interface SelectedColumn {
  column: TypedColumn;
  /** Under how many names the result has it. */
  copies: number;
}

/** Whether it has one value, which is no entry. */
export function isPlain({ isMultiValue, type }: TypedColumn): boolean {
  return !isMultiValue && type !== 'REFERENCE';
}

/**
 * A plain column has no resolver, since calling one costs more than all else that is done for a cell. Instead, every
 * field that can give a typed row sets the selected columns as the row's properties: each to its value, or its error.
 */
export function withPlainCells(schema: GraphQLSchema, catalogs: readonly TypedCatalog[]): GraphQLSchema {
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values<GraphQLField<unknown, Context>>(type.getFields())) {
      const result = getNamedType(field.type);
      const possible = isAbstractType(result) ? schema.getPossibleTypes(result) : [result];
      const given = catalogs.filter(({ typeName }) => possible.some(({ name }) => name === typeName));
      if (given.length === 0) continue;
      field.resolve = settingCells(resolverOf(field), given);
    }
  }
  return schema;
}

function settingCells(resolve: Resolver, catalogs: readonly TypedCatalog[]): Resolver {
  // Executions share field nodes only when compiled, and then no variable can change the selection.
  const selected = new WeakMap<readonly FieldNode[], Map<string, SelectedColumn[]>>();
  return (parent, args, context, info) =>
    andThen(resolve(parent, args, context, info), (result) => {
      const byType = remember(selected, info.fieldNodes, () => columnsIn(new Selection(info), catalogs));
      const reads: Promise<void>[] = [];
      for (const row of Array.isArray(result) ? result : [result]) {
        if (row instanceof TypedRow) setCells(row, byType.get(row.__typename) ?? [], context, reads);
      }
      return reads.length > 0 ? Promise.all(reads).then(() => result) : result;
    });
}

function columnsIn(selection: Selection, catalogs: readonly TypedCatalog[]): Map<string, SelectedColumn[]> {
  const selected = (column: TypedColumn): SelectedColumn[] => {
    const keys = new Set(selection.named(column.field).map(({ alias, name }) => (alias ?? name).value));
    return keys.size > 0 ? [{ column, copies: keys.size }] : [];
  };
  return new Map(catalogs.map(({ typeName, columns }) => [typeName, columns.filter(isPlain).flatMap(selected)]));
}

/** A cell that takes a call is added to `reads`. */
function setCells(row: TypedRow, columns: readonly SelectedColumn[], context: Context, reads: Promise<void>[]): void {
  for (const selected of columns) {
    const field = fieldOf(context.lookups, row.__item, selected.column);
    if (field instanceof Promise) reads.push(setLater(row, selected, field, context.result));
    else setCell(row, selected, cellIn(field, row), context.result);
  }
}

async function setLater(
  row: TypedRow,
  selected: SelectedColumn,
  read: Promise<Field | undefined>,
  meter: ResultMeter,
): Promise<void> {
  setCell(row, selected, await read.then((field) => cellIn(field, row), asError), meter);
}

function cellIn(field: Field | undefined, { entry }: TypedRow): unknown {
  return field && (errorIn(field, entry.id) ?? field.cells.find(isFilled));
}

function setCell(row: TypedRow, { column, copies }: SelectedColumn, cell: unknown, meter: ResultMeter): void {
  row[column.field] = cell ?? null;
  if (typeof cell === 'string') meter.count(0, copies * cell.length);
  else if (cell instanceof Error) for (let copy = 0; copy < copies; copy++) meter.countError(cell);
}
