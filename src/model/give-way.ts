/** How long work may hold the event loop before other requests get a turn. */
const SLICE_MS = 10;

let heldSince: number | undefined;
/** A queue in two stacks, as `shift` is slow on a long array. */
let arrived: (() => void)[] = [];
let due: (() => void)[] = [];

/**
 * Call between the steps of long work: `await giveWay()`. Undefined while the event loop has not been held for long, so
 * a hot loop can also test the result, and save the `await`.
 *
 * Those who wait are woken one at a time, each once the one before has run as far as it can, until the slice is used
 * up. Waking them together would hold the loop for a step of each.
 */
export function giveWay(): Promise<void> | undefined {
  return isSliceOver() ? nextTurn() : undefined;
}

/** Waits behind all who gave way earlier. */
export function nextTurn(): Promise<void> {
  isSliceOver();
  return new Promise((resolve) => arrived.push(resolve));
}

function isSliceOver(): boolean {
  const now = performance.now();
  if (heldSince === undefined) {
    heldSince = now;
    setImmediate(startSlice);
  }
  return now - heldSince > SLICE_MS;
}

function startSlice(): void {
  heldSince = undefined;
  wakeNext();
}

function wakeNext(): void {
  if (due.length === 0) [due, arrived] = [arrived.reverse(), []];
  if (due.length === 0 || isSliceOver()) return;
  due.pop()?.();
  // A tick that a microtask asks for runs when no microtask is left.
  queueMicrotask(() => process.nextTick(wakeNext));
}
