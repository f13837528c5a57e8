import { onTestFinished, vi } from 'vitest';
import { CompiledQueries } from '../../src/server/execution/compiled-queries.js';

/** For the running test, a gateway compiles a query the first time that it sees it. */
export function compileAtOnce() {
  const isDue = vi.spyOn(CompiledQueries.prototype, 'isDue').mockReturnValue(true);
  onTestFinished(() => isDue.mockRestore());
}
