import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Without this Vitest loads graphql twice, once as ESM and once as CommonJS.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: [
      { extends: true, test: { name: 'jit', include: ['test/**/*.test.ts'], provide: { executor: 'jit' } } },
      // The end-to-end tests run again without compiled operations, which have to make no difference.
      {
        extends: true,
        test: { name: 'plain', include: ['test/end-to-end/*.test.ts'], provide: { executor: 'plain' } },
      },
    ],
  },
});
