import { columnsOf, type Catalog, type CatalogPart } from '../model/catalog.js';
import { allOf, leaf, leavesOf, type Condition } from '../model/condition.js';
import { badInput, GatewayError, quote, unsupported } from '../model/errors.js';
import type { SortKey, Test } from '../model/filter.js';
import { sourceIdOf } from '../model/ids.js';
import { lacks, type OnlyParent, type Source } from '../model/source.js';
import type { PreparedQuery, Sorting, Stream } from '../model/stream.js';
import { isNumeric, type FieldType } from '../model/values.js';
import { Binder } from './bind.js';
import type { AskedTest, Filter } from './filter.js';
import type { Lookups } from './lookups.js';
import type { AskedOrder, Ordering } from './order.js';
import { onlySourceCanAnswer } from './recheck.js';
import { split, type Split } from './split.js';
import { catalogScope } from './catalog-scope.js';
import { checkNames, checkOperands } from './checks.js';

/** A list as the caller asks for it: of everything in some sources, or of a catalog's rows. */
export interface ListQuery {
  filter: Filter;
  order: AskedOrder[];
  sources: Source[];
  catalog?: Catalog;
}

export interface StreamPlan {
  /** Its name in a cursor. */
  id: string;
  source: Source;
  stream: Stream;
  part?: CatalogPart;
  /** One for each key of the order; undefined where no row of this stream has it. */
  sortKeys: (SortKey | undefined)[];
  /** Absent when no row can match, or the source refuses. */
  work?: Work;
  refusal?: GatewayError;
}

export interface Work extends Pick<Split, 'send' | 'sure' | 'recheck'> {
  /** The keys that can tell its rows apart. */
  keys: LeveledKey[];
  sorting: Sorting;
  query: PreparedQuery;
}

export interface LeveledKey extends SortKey {
  /** Its index in the order. */
  level: number;
}

export interface ListPlan {
  keys: Ordering['keys'];
  sources: { source: Source; streams: StreamPlan[]; failure?: GatewayError }[];
}

interface Bound {
  id: string;
  source: Source;
  stream: Stream;
  part?: CatalogPart;
  /** The catalog's own condition. */
  scope: Condition<AskedTest>;
  binder: Binder;
}

export async function planList(query: ListQuery, lookups: Lookups): Promise<ListPlan> {
  const { filter, order, catalog } = query;
  for (const test of filter.tests) {
    if (test.kind === 'inFolder') lookups.sourceOfEntry(test.id);
  }
  const names = [...filter.fieldNames, ...order.flatMap(({ target }) => target.field ?? [])];
  if (catalog) checkNames('column', names, catalog.columns);

  const bySource = await Promise.all(
    query.sources.map((source) => orFailure(bindStreams(source, query, names, lookups))),
  );
  const bound = bySource.flatMap((streams) => (streams instanceof GatewayError ? [] : streams));
  // A source that failed may be the one that knows a name.
  const isComplete = !bySource.some((streams) => streams instanceof GatewayError);
  if (!catalog && isComplete) {
    checkNames(
      'field',
      names,
      bound.flatMap(({ binder }) => binder.fields),
    );
  }
  checkOperands(
    filter.tests,
    bound.map(({ binder }) => binder),
  );

  const sources = query.sources.map(async (source, index) => {
    const streams = bySource[index] ?? [];
    const plans =
      streams instanceof GatewayError
        ? streams
        : await orFailure(Promise.all(streams.map((one) => planStream(one, query))));
    return plans instanceof GatewayError ? { source, streams: [], failure: plans } : { source, streams: plans };
  });
  const planned = await Promise.all(sources);
  return {
    sources: planned,
    keys: keysOf(
      order,
      planned.flatMap(({ streams }) => streams),
    ),
  };
}

/** What went wrong with one source, as a value. The caller's own mistakes are still thrown. */
export async function orFailure<T>(work: Promise<T>): Promise<T | GatewayError> {
  try {
    return await work;
  } catch (error) {
    const isSourceFailure =
      error instanceof GatewayError && (error.code !== 'BAD_USER_INPUT' || error.extensions.upstream);
    if (isSourceFailure) return error;
    throw error;
  }
}

async function bindStreams(source: Source, query: ListQuery, names: string[], lookups: Lookups): Promise<Bound[]> {
  const { filter, catalog } = query;
  const bind = async (
    id: string,
    stream: Stream,
    expected: string[],
    within?: { catalog: Catalog; part: CatalogPart },
  ): Promise<Bound> => {
    const fields = expected.length > 0 ? await stream.fields(expected) : [];
    const scope = within ? catalogScope(within.part, within.catalog, source.kind) : true;
    return {
      id,
      source,
      stream,
      part: within?.part,
      scope,
      binder: new Binder(lookups, source.id, fields, within, listedFolderOf(query)),
    };
  };
  if (!catalog) {
    const streams = lookups.client(source.id).streams(parentIn(filter.condition, source));
    return Promise.all(streams.map((stream) => bind(`${source.id}/${stream.name}`, stream, names)));
  }

  const parts = catalog.parts.flatMap((part, index) => {
    if (part.sourceId !== source.id) return [];
    const columns = columnsOf(part, catalog);
    const stream = lookups.catalogStream(part, columns);
    return bind(
      String(index),
      stream,
      columns.map(({ name }) => name),
      { catalog, part },
    );
  });
  return Promise.all(parts);
}

/** The folder whose children are the whole list, if that is all that is asked. */
export function listedFolderOf({ filter, sources, catalog }: ListQuery): string | undefined {
  const parents = catalog ? [] : sources.flatMap((source) => parentIn(filter.condition, source) ?? []);
  return parents.find(({ isOnlyTest }) => isOnlyTest)?.folderId;
}

/** The folder that every wanted row is directly in, if the filter names one of this source. */
function parentIn(condition: Condition<AskedTest>, source: Source): OnlyParent | undefined {
  if (typeof condition === 'boolean' || condition.kind === 'or') return undefined;
  for (const operand of condition.kind === 'leaf' ? [condition] : condition.operands) {
    const test = operand.kind === 'leaf' && !operand.negated ? operand.leaf : undefined;
    if (test?.kind === 'inFolder' && !test.recursive && sourceIdOf(test.id) === source.id) {
      return { folderId: test.id, isOnlyTest: operand === condition };
    }
  }
  return undefined;
}

async function planStream(
  { id, source, stream, part, scope, binder }: Bound,
  { filter, order, catalog }: ListQuery,
): Promise<StreamPlan> {
  const sortKeys = order.map(({ target, descending }) => {
    const subject = binder.subjectOf(target);
    return subject && { subject, descending };
  });
  const plan = { id, source, stream, part, sortKeys };
  if (part?.template && (await split(leaf({ kind: 'template', name: part.template }), stream, binder)).send === false) {
    const message = `The catalog "${catalog?.id}" lists the template ${quote(part.template)}, which source "${source.id}" does not have.`;
    throw new GatewayError('SOURCE_ERROR', message, { source: source.id });
  }

  const { send, sure, recheck, refusal } = await split(allOf([scope, filter.condition]), stream, binder);
  if (refusal?.code === 'BAD_USER_INPUT') throw refusal;
  if (refusal || send === false) return { ...plan, refusal };
  const unanswered = stream.probe ? undefined : leavesOf(recheck).find(onlySourceCanAnswer);
  if (unanswered) return { ...plan, refusal: cannotAnswer(source, unanswered) };
  const own = sortKeys.flatMap((key, level) => (key ? { level, ...key } : []));
  const keys = own.filter(({ subject }) => !stream.isConstant?.(subject));
  // Rows that tie on every key go by id, which the source's own order need not.
  const sorting = own.length > 0 && keys.length === 0 ? 'none' : stream.sorting(keys);
  const query = stream.prepare(send, sorting === 'none' ? [] : keys);
  return { id, source, stream, part, sortKeys, work: { send, sure, recheck, keys, sorting, query } };
}

function cannotAnswer({ id, capabilities }: Source, test: Test): GatewayError {
  if (test.kind === 'text' && !capabilities.includes('FULL_TEXT')) return lacks(id, 'FULL_TEXT');
  const name = test.kind === 'native' ? test.sourceKind : test.kind;
  return unsupported(id, `cannot answer \`${name}\` at this place in a filter. Search for it by itself.`);
}

function keysOf(order: readonly AskedOrder[], streams: readonly StreamPlan[]): Ordering['keys'] {
  const comparable = (type: FieldType): FieldType =>
    isNumeric(type) ? 'DECIMAL' : type === 'REFERENCE' ? 'TEXT' : type;
  return order.map(({ target, descending }, index) => {
    const types = streams.flatMap(({ sortKeys, work }) => (work && sortKeys[index]?.subject.type) ?? []);
    const [type = 'TEXT', otherType] = new Set(types.map(comparable));
    if (!otherType) return { type, descending };
    throw badInput(
      `The field ${quote(target.field)} is ${type} in one place and ${otherType} in another, so it has no one order. ` +
        'Search fewer sources or one template, or give it one type in a catalog.',
    );
  });
}
