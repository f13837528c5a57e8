import type { Bound } from '../../model/stream.js';
import type { Mark } from '../order.js';
import { fingerprint } from './fingerprint.js';

/** Where a cursor stands in one stream. */
export interface Position {
  /** Without a mark, `before` is the start of the list and `after` its end. `on` is for the cursor's own row. */
  side: 'before' | 'on' | 'after';
  mark?: Bookmark;
  /** The stream has no more rows in the direction in which the cursor was made. */
  isDone?: boolean;
  hints?: Hints;
}

/** A row, and all that is needed to go on from it in the order that it came in. */
export interface Bookmark extends Mark {
  /** Where the source had the row, or its run of ties, and how long that list was. Both may have changed since. */
  offset: number;
  total?: number;
  /** Whether the source, and not the gateway, put the row among its neighbours. */
  isSourceOrder: boolean;
  /** The `signatureOf` the row that came next. */
  neighbour?: number;
  /** For each key of the order, the band that held the row, where the row's value alone does not lead back there. */
  bands: readonly (Band | undefined)[];
}

/** A place between the values of a key: just below `value`, or just above it. */
export interface Cut {
  value: Bound;
  isAbove: boolean;
}

/** The rows between two cuts. A run is those of one value. */
export interface Band {
  low?: Cut;
  high?: Cut;
  isRun?: boolean;
}

/** A value that lies ahead, the rows expected between the one before and it, and how many were seen to have it. */
export interface Rung {
  value: Bound;
  rows: number;
  seen: number;
}

/** What has been learnt of the values of one key. It only ever saves calls. */
export interface Hint {
  rungs: Rung[];
  /** How far a number or a date moves in one row. */
  stride?: number;
  /** The next rows are likely to be among those with the highest ids. */
  isAtHighIds?: boolean;
  /** The source's glances were seen to miss the next rows. */
  isBiased?: boolean;
}

/** One for each key of the order, and one more for the id. */
export type Hints = readonly (Hint | undefined)[];

export function signatureOf({ id, key }: Mark): number {
  return fingerprint(JSON.stringify([id, key]));
}
