import { z } from 'zod';
import { badInput } from '../../model/errors.js';
import type { Mark, Row } from '../order.js';
import { checkPosition, digestOf } from '../paging/cursor.js';
import type { ListQuery, StreamPlan } from '../plan.js';
import type { ListPage } from '../list.js';
import type { Item } from './cells.js';
import type { WholePlan } from './scan.js';

/** No other cursor has a dot. */
const PREFIX = 'joined.';
const content = z.tuple([
  z.string(),
  z.int(),
  z.string(),
  z.array(z.union([z.string(), z.number(), z.boolean(), z.null()])),
]);

/** A row's place in a joined list. As in any list, a tie goes to the earlier stream, and then by id. */
export interface JoinMark extends Mark {
  stream: number;
}

/** Keeps one page of the rows that a join deals to one key. */
export class JoinedPage {
  total = 0;
  private rows: (JoinMark & Item)[] = [];
  private readonly streams: StreamPlan[];

  constructor(
    private readonly plan: WholePlan,
    private readonly size: number,
    private readonly after?: JoinMark,
  ) {
    this.streams = plan.sources.flat().map((lane) => lane.plan);
    const mark = after && { ...after, offset: 0, isSourceOrder: false, bands: [] };
    checkPosition({ side: 'after', mark }, plan.ordering, 'after');
  }

  add({ id, key, entry }: Row, stream: StreamPlan): void {
    const row = { id, key, entry, part: stream.part, stream: this.streams.indexOf(stream) };
    this.total++;
    if (this.after && this.compare(row, this.after) <= 0) return;
    if (this.rows.push(row) > 2 * (this.size + 1)) this.trim();
  }

  /** `query` is this key's own list, to which the cursors belong. */
  toListPage(query: ListQuery): ListPage {
    this.trim();
    const items = this.rows.slice(0, this.size);
    let digest: string | undefined;
    return {
      items,
      cursorAt(index = items.length - 1) {
        const { stream, id, key } = items[index] ?? {};
        return (
          PREFIX + Buffer.from(JSON.stringify([(digest ??= digestOf(query)), stream, id, key])).toString('base64url')
        );
      },
      hasNextPage: this.rows.length > this.size,
      hasPreviousPage: this.after !== undefined,
      totalCount: this.total,
      failures: [],
    };
  }

  private trim(): void {
    this.rows = this.rows.sort((a, b) => this.compare(a, b)).slice(0, this.size + 1);
  }

  private compare(a: JoinMark, b: JoinMark): number {
    const { ordering } = this.plan;
    return ordering.compareKeys(a, b) || a.stream - b.stream || ordering.compare(a, b);
  }
}

/** Undefined for the cursor of an ordinary list. */
export function joinMarkOf(cursor: string, query: ListQuery): JoinMark | undefined {
  if (!cursor.startsWith(PREFIX)) return undefined;
  try {
    const json = Buffer.from(cursor.slice(PREFIX.length), 'base64url').toString();
    const [digest, stream, id, key] = content.parse(JSON.parse(json));
    if (digest === digestOf(query)) return { stream, id, key };
  } catch {
    // It is as wrong as another list's.
  }
  throw notACursor();
}

function notACursor(): Error {
  return badInput("`after` expects a cursor from an earlier page of this row's list, with the same where and order.");
}
