import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** A file that asks `inject('isThorough')` has a longer form. */
const withLongerForm = readdirSync('test', { recursive: true })
  .map((path) => `test/${path.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts') && !path.includes('node_modules'))
  .filter((path) => readFileSync(path, 'utf8').includes('isThorough'));

const project = (name, include, { isThorough = false, setupFiles = [] } = {}) => ({
  extends: true,
  test: { name, include, setupFiles, provide: { isThorough } },
});

export default defineConfig({
  // Without this Vitest loads graphql twice, once as ESM and once as CommonJS.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { interval: 10, timeout: 20_000 } },
    // A worker loads the gateway once for all of its files, so a test has to undo what it changes in the process.
    isolate: false,
    // One worker more than cores fills the time in which a test waits. Each further one has to load the gateway.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    globalSetup: 'test/setup.ts',
    // `npm test` runs the first, and `npm run test:all` all three.
    projects: [
      project('jit', ['test/**/*.test.ts']),
      // Compiled operations have to make no difference.
      project('compiled', ['test/end-to-end/*.test.ts', 'test/typed/{catalogs,cells,agreement}.test.ts'], {
        setupFiles: ['test/server/always-compile.ts'],
      }),
      project('thorough', withLongerForm, { isThorough: true }),
    ],
  },
});
