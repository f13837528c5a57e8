import { createHash } from 'node:crypto';
import { z } from 'zod';
import { badInput } from '../model/errors.js';
import { toValue } from '../model/values.js';
import type { Mark, Ordering } from './order.js';
import type { ListQuery } from './plan.js';

/** How far a walk has come in one stream. */
export interface Position {
  last?: Mark;
  /** How many rows the source found last time, which decides how to ask it next time. */
  found?: number;
  isDone?: boolean;
}

export type Positions = ReadonlyMap<string, Position>;

const count = z
  .int()
  .min(0)
  .max(2 ** 31);
const key = z.array(z.union([z.string(), z.number(), z.boolean(), z.null()]));
const mark = z.tuple([z.string(), key, count]).nullable();
const content = z.tuple([z.string(), z.array(z.tuple([z.string(), count.nullable(), z.boolean(), mark]))]);

export function digestOf({ filter, order, sources, catalog }: ListQuery): string {
  const query = JSON.stringify([filter.condition, order, sources.map(({ id }) => id), catalog?.id]);
  return createHash('sha256').update(query).digest('base64url').slice(0, 12);
}

/** A cursor holds all that is needed to go on, so any replica can. It holds nothing that its caller has not seen. */
export function encodeCursor(digest: string, positions: Positions): string {
  const streams = [...positions].map(([id, { last, found, isDone }]) => [
    id,
    found ?? null,
    isDone ?? false,
    last ? [last.id, last.key, last.offset] : null,
  ]);
  return Buffer.from(JSON.stringify([digest, streams])).toString('base64url');
}

export function decodeCursor(cursor: string, digest: string): Positions {
  const [madeFor, streams] = parse(cursor);
  if (madeFor !== digest) {
    throw badInput(
      'The cursor in `after` belongs to another query. Keep the filter, order and sources, or start without it.',
    );
  }
  return new Map(
    streams.map(([id, found, isDone, last]) => [
      id,
      { found: found ?? undefined, isDone, last: last ? { id: last[0], key: last[1], offset: last[2] } : undefined },
    ]),
  );
}

/** A cursor can be edited, and a field's type can change, so its values are checked before they are compared. */
export function checkPosition({ last }: Position, { keys }: Ordering): void {
  const fits = (value: unknown, index: number): boolean =>
    value === null || toValue(value, keys[index]?.type ?? 'TEXT') !== undefined;
  if (last && !(last.key.length === keys.length && last.key.every(fits))) throw notACursor();
}

function parse(cursor: string): z.infer<typeof content> {
  try {
    return content.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw notACursor();
  }
}

function notACursor(): Error {
  return badInput('`after` expects a cursor from an earlier page of this query, but got something else.');
}
