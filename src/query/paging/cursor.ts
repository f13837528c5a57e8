import { createHash } from 'node:crypto';
import { z } from 'zod';
import { badInput } from '../../model/errors.js';
import { toValue } from '../../model/values.js';
import type { Ordering } from '../order.js';
import type { ListQuery } from '../plan.js';
import type { Bookmark, Position } from './position.js';
import { SHORT_LIST } from './reading.js';

/** All that is needed to go on, so any replica can. It holds only values of rows that its caller may see. */
export interface Cursor {
  positions: ReadonlyMap<string, Position>;
  /** The direction of the page that made it. */
  isBackward: boolean;
  /** No source has failed on the way, so no stream lags behind the others. */
  isLevel: boolean;
}

const count = z
  .int()
  .min(0)
  .max(2 ** 31);
const bound = z.union([z.string(), z.number()]);
const cut = z.object({ value: bound, isAbove: z.boolean() }).optional();
const band = z.object({ low: cut, high: cut, isRun: z.boolean().optional() });
const hint = z.object({
  rungs: z.array(z.tuple([bound, count, count])).max(50),
  stride: z.number().positive().optional(),
  isAtHighIds: z.boolean().optional(),
  isBiased: z.boolean().optional(),
});
const details = z.object({
  side: z.enum(['before', 'on', 'after']),
  bySource: z.boolean().optional(),
  next: z.number().optional(),
  bands: z.array(band.nullable()).optional(),
  hints: z.array(hint.nullable()).optional(),
});
const key = z.array(z.union([z.string(), z.number(), z.boolean(), z.null()]));
const mark = z.tuple([z.string(), key, count]).nullable();
// The cursors of release 0.1 end before the optional members.
const stream = z.tuple([z.string(), count.nullable(), z.boolean(), mark, details.optional()]);
const content = z.tuple([z.string(), z.array(stream), z.boolean().optional(), z.boolean().optional()]);

export function digestOf({ filter, order, sources, catalog }: ListQuery): string {
  const query = JSON.stringify([filter.condition, order, sources.map(({ id }) => id), catalog?.id]);
  return createHash('sha256').update(query).digest('base64url').slice(0, 12);
}

export function encodeCursor(digest: string, { positions, isBackward, isLevel }: Cursor): string {
  const streams = [...positions].map(([id, { side, mark, isDone, hints }]) => [
    id,
    mark?.total ?? null,
    isDone ?? false,
    mark ? [mark.id, mark.key, mark.offset] : null,
    {
      side,
      bySource: mark?.isSourceOrder || undefined,
      next: mark?.neighbour,
      bands: mark?.bands.length ? mark.bands : undefined,
      hints: hints?.map(
        (one) => one && { ...one, rungs: one.rungs.map(({ value, rows, seen }) => [value, rows, seen]) },
      ),
    },
  ]);
  return Buffer.from(JSON.stringify([digest, streams, isBackward, isLevel])).toString('base64url');
}

export function decodeCursor(text: string, digest: string, argument: string): Cursor {
  const [madeFor, streams, isBackward = false, isLevel = false] = parse(text, argument);
  if (madeFor !== digest) {
    throw badInput(
      `The cursor in \`${argument}\` belongs to another query. Keep the filter, order and sources, or start without it.`,
    );
  }
  return { positions: new Map(streams.map((one) => [one[0], positionOf(one)])), isBackward, isLevel };
}

function positionOf([, total, isDone, mark, more]: z.infer<typeof stream>): Position {
  const { side = mark ? 'after' : 'before', bySource = !more && (total ?? Infinity) > SHORT_LIST } = more ?? {};
  const hints = more?.hints?.map((one) =>
    one ? { ...one, rungs: one.rungs.map(([value, rows, seen]) => ({ value, rows, seen })) } : undefined,
  );
  if (!mark) return { side, isDone, hints };
  const [id, key, offset] = mark;
  const bands = more?.bands?.map((one) => one ?? undefined) ?? [];
  const place = { offset, total: total ?? undefined, isSourceOrder: bySource, neighbour: more?.next, bands };
  return { side, isDone, hints, mark: { id, key, ...place } };
}

export function checkPosition({ mark }: Position, ordering: Ordering, argument: string): void {
  if (mark && !fits(mark, ordering)) throw notACursor(argument);
}

/** A cursor can be edited, and a field's type can change, so its values are checked before they are compared. */
function fits({ key, bands }: Bookmark, { keys }: Ordering): boolean {
  const isOfType = (value: unknown, index: number): boolean =>
    value == null || toValue(value, keys[index]?.type ?? 'TEXT') !== undefined;
  const bandsFit = bands.every((one, index) => isOfType(one?.low?.value, index) && isOfType(one?.high?.value, index));
  return key.length === keys.length && key.every(isOfType) && bandsFit;
}

function parse(text: string, argument: string): z.infer<typeof content> {
  try {
    return content.parse(JSON.parse(Buffer.from(text, 'base64url').toString()));
  } catch {
    throw notACursor(argument);
  }
}

function notACursor(argument: string): Error {
  return badInput(`\`${argument}\` expects a cursor from an earlier page of this query, but got something else.`);
}
