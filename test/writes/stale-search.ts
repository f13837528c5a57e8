import type { Sandbox } from '../../src/index.js';

/** From now on, searches see each entry as it is at this moment. Returns the function that ends that. */
export function lagSearches({ laserfiche }: Sandbox) {
  const snapshot = () => laserfiche.store.entries().map((entry) => ({ entry, state: { ...entry } }));
  const restore = (all: ReturnType<typeof snapshot>) => all.forEach(({ entry, state }) => Object.assign(entry, state));
  const indexed = snapshot();
  return laserfiche.intercept(({ call, handle }) => {
    if (!call.path.includes('/SimpleSearches')) return undefined;
    const present = snapshot();
    restore(indexed);
    // The body has been read, and a simple search is worked out before `handle` first waits.
    const reply = handle();
    restore(present);
    return reply;
  });
}
