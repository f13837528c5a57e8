import { chunk, remember } from '../../model/collections.js';
import { allOf, anyOf, leaf, type Condition } from '../../model/condition.js';
import { hasCode } from '../../model/errors.js';
import { giveWay } from '../../model/give-way.js';
import { allResolved } from '../../model/maybe-promise.js';
import { isReference, type Value } from '../../model/values.js';
import type { AskedTest } from '../filter.js';
import type { ListQuery } from '../plan.js';
import { identityOf, valuesOf, wantsFor, type TableColumn, type WantsOf } from './cells.js';
import { JoinedPage, type JoinMark } from './joined-page.js';
import { LongList, planWhole, scanWhole, type Reader } from './scan.js';

const KEYS_PER_SEARCH = 100;
/** Reading this many rows takes about as many calls as a page of a list of their own. */
const ROWS_WORTH_A_LIST = 600;
/** So many keys get a list each, rather than a refusal, when their rows together pass the scan limit. */
const FEW_KEYS = 10;

/** For each column of a join, the values of which a row has to have one. */
export type JoinKey = readonly (readonly Value[])[];

export interface Join {
  /** The other catalog's list, before any key narrows it. */
  query: ListQuery;
  columns: readonly TableColumn[];
  wantsOf: WantsOf;
  /** The rows on each key's page. */
  size: number;
  reader: Reader;
}

/** The list of the rows that have one of these keys. */
export function listOf({ query, columns }: Join, keys: readonly JoinKey[]): ListQuery {
  const equals = ({ name, type }: TableColumn, value: Value): Condition<AskedTest> => {
    // Whole numbers can be joined with decimals, of which some are no operand for them.
    if (type === 'INTEGER' && !Number.isSafeInteger(Number(/^-?\d+$/.exec(identityOf(value))?.[0]))) return false;
    const [operator, operand] = isReference(value) ? (['refersTo', value.id] as const) : (['eq', value] as const);
    return leaf({ kind: 'compare', target: { field: name }, operator, operand });
  };
  const has = (key: JoinKey): Condition<AskedTest> =>
    allOf(columns.map((column, index) => anyOf((key[index] ?? []).map((value) => equals(column, value)))));
  return { ...query, filter: { ...query.filter, condition: allOf([query.filter.condition, anyOf(keys.map(has))]) } };
}

/**
 * The first page of each key, from one search for many keys. A key gets undefined where it is better read as a list of
 * its own: it is the only one, it has very many rows, or only the source can say which rows are equal to it.
 */
export async function joinAll(join: Join, keys: readonly JoinKey[]): Promise<(JoinedPage | undefined)[]> {
  const pages: (JoinedPage | undefined)[] = [];
  for (const some of chunk(keys, KEYS_PER_SEARCH)) pages.push(...(await joinSome(join, some)));
  return pages;
}

/** The page that follows a row of an earlier `JoinedPage`. */
export async function joinAfter(join: Join, key: JoinKey, after: JoinMark): Promise<JoinedPage | undefined> {
  return (await scanKeys(join, [key], after))[0]?.page;
}

async function joinSome(join: Join, keys: readonly JoinKey[]): Promise<(JoinedPage | undefined)[]> {
  if (keys.length === 1) return [undefined];
  try {
    const shares = await scanKeys(join, keys);
    // Each later page of a joined list reads all of its rows again.
    const isLong = ({ total }: JoinedPage): boolean => total > Math.max(ROWS_WORTH_A_LIST, join.size);
    return shares.map(({ page, isInDoubt }) => (isInDoubt || isLong(page) ? undefined : page));
  } catch (error) {
    if (hasCode(error, 'TOO_LARGE')) {
      const half = Math.ceil(keys.length / 2);
      return [...(await joinSome(join, keys.slice(0, half))), ...(await joinSome(join, keys.slice(half)))];
    }
    const isDearer = error instanceof LongList && error.rows > keys.length * ROWS_WORTH_A_LIST;
    if (isDearer || (hasCode(error, 'SCAN_LIMIT') && keys.length <= FEW_KEYS)) return keys.map(() => undefined);
    throw error;
  }
}

/** One key's part of a search. */
interface Share {
  exact: Set<string>[];
  loose: Set<string>[];
  page: JoinedPage;
  isInDoubt: boolean;
}

/**
 * Searches for all the keys, and deals out the rows. A source whose collation ignores accents or punctuation sends rows
 * that the gateway does not call equal, and a filter for one key would show them. A row does not say which key brought
 * it, so a key that it nearly equals is in doubt, and all are if it resembles none.
 */
async function scanKeys(join: Join, keys: readonly JoinKey[], after?: JoinMark): Promise<Share[]> {
  const { reader, size } = join;
  // A filter finds a row by any of its values, whatever the column shows.
  const columns = join.columns.map((column) => ({ ...column, isMultiValue: true }));
  const plan = await planWhole(listOf(join, keys), wantsFor(columns, join.wantsOf), reader);
  const formsOf = (key: JoinKey): Pick<Share, 'exact' | 'loose'> => ({
    exact: key.map((values) => new Set(values.map(identityOf))),
    loose: key.map((values, index) => new Set(values.map(columns[index]?.type === 'TEXT' ? lettersOf : identityOf))),
  });
  const meet = (a: Set<string>[], b: Set<string>[]): boolean =>
    a.every((forms, index) => [...forms].some((form) => b[index]?.has(form)));

  const shares = keys.map((key) => ({ ...formsOf(key), page: new JoinedPage(plan, size, after), isInDoubt: false }));
  const byFirstColumn = new Map<string, Share[]>();
  for (const share of shares) {
    for (const form of share.loose[0] ?? []) remember(byFirstColumn, form, () => []).push(share);
  }
  await scanWhole(plan, {
    purpose: 'join them',
    mostRows: after ? undefined : keys.length * ROWS_WORTH_A_LIST,
    async visit(rows, stream) {
      for (const row of rows) {
        await giveWay();
        const item = { entry: row.entry, part: stream.part };
        const { exact, loose } = formsOf(await allResolved(columns.map((one) => valuesOf(reader.lookups, item, one))));
        const candidates = new Set([...(loose[0] ?? [])].flatMap((form) => byFirstColumn.get(form) ?? []));
        const near = [...candidates].filter((share) => meet(loose, share.loose));
        for (const share of near.length > 0 ? near : shares) {
          if (meet(exact, share.exact)) share.page.add(row, stream);
          else share.isInDoubt = true;
        }
      }
    },
  });
  return shares;
}

function lettersOf(value: Value): string {
  return identityOf(value)
    .normalize('NFKD')
    .replace(/[^\p{L}\p{N}]/gu, '');
}
