import { localIdOf } from '../../model/ids.js';
import type { Bound } from '../../model/stream.js';
import type { Row } from '../order.js';
import type { Axis } from './axis.js';
import type { Rung } from './position.js';

/**
 * The values of a sample in order, each once, together with those that `earlier` samples of the range gave.
 * Where the source cannot cut at a value, the bounds near it stand in, and count as seen in no row.
 */
export function rungsOf(axis: Axis, sample: readonly Row[], earlier: readonly Bound[], end: Bound | undefined): Rung[] {
  const sampled = sample.flatMap((row) => {
    const value = axis.valueOf(row);
    const bounds = value === undefined ? [] : axis.boundsFor(value);
    return bounds.map((bound) => ({ value: bound, seen: Number(bounds.length === 1 && bound === value) }));
  });
  // The sort is steady, so an earlier value comes after its like, and then is not counted again.
  const all = [...sampled, ...earlier.map((value) => ({ value, seen: undefined }))];
  const rungs: Rung[] = [];
  for (const { value, seen } of all.sort((a, b) => axis.compare(a.value, b.value))) {
    const last = rungs.at(-1);
    const isEnd = end !== undefined && axis.compare(value, end) === 0;
    if (last && axis.compare(last.value, value) === 0) last.seen += seen ?? 0;
    else rungs.push({ value: isEnd ? end : value, seen: seen ?? 1, rows: 0 });
  }
  return rungs;
}

/** From 1, where later values have higher ids, to -1, where they have lower ones. */
export function trendOf(axis: Axis, sample: readonly Row[]): number {
  const idOf = ({ id }: Row): number => Number(localIdOf(id));
  const values = sample.toSorted((a, b) => idOf(a) - idOf(b)).flatMap((row) => axis.valueOf(row) ?? []);
  const half = Math.floor(values.length / 2);
  const signs = values
    .slice(0, half)
    .map((value, index) => Math.sign(axis.compare(values[half + index] ?? value, value)));
  return signs.reduce((sum, sign) => sum + sign, 0) / Math.max(half, 1);
}
